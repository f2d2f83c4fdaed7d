//! Reads BMP with run-length encoding, of 4 or 8 bits a texel. Texels that a jump or an early end of
//! a row skips have the palette's first colour.
//! See <https://learn.microsoft.com/en-us/windows/win32/gdi/bitmap-compression>.

use image::metadata::Orientation;

use super::picture::{Header, Reader};
use crate::container::input::{HEAD, Input};
use crate::error::Result;
use crate::texture::{Limits, widen};

/// The second bytes of the commands that start with 0.
const END_OF_ROW: u8 = 0;
const END_OF_IMAGE: u8 = 1;
const JUMP: u8 = 2;

pub(super) fn has_runs(head: &[u8; HEAD]) -> bool {
    head[14] >= 40 && matches!((head[28], head[30]), (8, 1) | (4, 2))
}

pub(super) struct RunBmp<'a> {
    input: Input<'a>,
    header: Header,
    /// Blue, green, red and a spare byte.
    palette: Vec<[u8; 4]>,
    has_nibbles: bool,
    /// Where the commands start.
    start: u64,
}

impl<'a> RunBmp<'a> {
    pub fn open(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        let [start, header_len, width, height, planes_and_bits, .., used] =
            input.words::<10>(10)?;
        let (height, bits) = (height.cast_signed(), planes_and_bits >> 16 & 0xff);
        let mut header = Header::new(width, height.unsigned_abs(), limits)?;
        if height > 0 {
            header.orientation = Orientation::FlipVertical;
        }
        let entries = if used == 0 { 1 << bits } else { used.min(1 << bits) };
        let mut palette = vec![[0; 4]; 256];
        input
            .read_at(14 + u64::from(header_len), palette[..entries as usize].as_flattened_mut())?;
        Ok(Self { input, header, palette, has_nibbles: bits == 4, start: start.into() })
    }
}

impl Reader for RunBmp<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn read(self: Box<Self>) -> Result<Vec<u8>> {
        let Self { mut input, header, palette, has_nibbles, start } = *self;
        let (width, height) = (header.width as usize, header.height as usize);
        let mut rgba = header.allocate()?;
        input.read_at(start, &mut [])?;
        let (mut x, mut y, mut stored) = (0, 0, [0; 256]);
        // Some writers leave out the last commands.
        while y < height && (y + 1 < height || x < width) {
            let count = match input.next_bytes()? {
                [0, END_OF_IMAGE] => break,
                [0, END_OF_ROW] => {
                    (x, y) = (0, y + 1);
                    continue;
                }
                [0, JUMP] => {
                    let [across, up] = input.next_bytes()?.map(usize::from);
                    (x, y) = (x + across, y + up);
                    continue;
                }
                [0, count] => {
                    let len = usize::from(count).div_ceil(1 + usize::from(has_nibbles));
                    input.read_next(&mut stored[..len.next_multiple_of(2)])?;
                    count
                }
                [count, value] => {
                    stored.fill(value);
                    count
                }
            };
            // A run may reach into the row's padding.
            let run = rgba[y * width..][..width].iter_mut().skip(x).take(count.into());
            for (i, index) in run.enumerate() {
                *index =
                    if has_nibbles { stored[i / 2] >> (4 - i % 2 * 4) & 15 } else { stored[i] };
            }
            x += usize::from(count);
        }
        widen(&mut rgba, |[index]| {
            let [b, g, r, _] = palette[usize::from(index)];
            [r, g, b, 255]
        });
        Ok(rgba)
    }
}
