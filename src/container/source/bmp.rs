//! Reads BMP of 16 and 32 bits a texel, which may have alpha whether or not its header says so.
//! See <https://docs.rs/crate/image/0.25.10/source/src/codecs/bmp/decoder.rs>.

use image::metadata::Orientation;

use super::picture::{Header, Reader, make_opaque_if_invisible};
use crate::container::input::{HEAD, Input};
use crate::error::{Error, Result};
use crate::texture::{Limits, Storage};

/// The values of the header's compression field that mean none.
const RGB: u32 = 0;
const BITFIELDS: u32 = 3;
const ALPHA_BITFIELDS: u32 = 6;

/// Whether a BMP's texels are words with a mask for each channel.
pub(super) fn has_masks(head: &[u8; HEAD]) -> bool {
    head[14] >= 40
        && matches!(head[28], 16 | 32)
        && matches!(head[30].into(), RGB | BITFIELDS | ALPHA_BITFIELDS)
}

/// Names a kind of BMP that nothing here reads.
pub(super) fn unsupported(head: &[u8; HEAD]) -> Option<Error> {
    let what = match (head[14], head[28], head[30]) {
        (..40, ..) => return None,
        (_, 64, _) => "64 bits a texel",
        (64, 1, 3) => "OS/2's Huffman compression",
        (64, 24, 4) => "OS/2's 24-bit run-length compression",
        (.., 4) => "a JPEG inside",
        (.., 5) => "a PNG inside",
        (.., 11..=13) => "CMYK colour",
        _ => return None,
    };
    Some(Error::unsupported(format!("BMP with {what}")))
}

pub(super) struct MaskedBmp<'a> {
    input: Input<'a>,
    header: Header,
    storage: Storage,
    declares_alpha: bool,
    /// Where the rows start.
    start: u64,
    /// The bytes of a row, without the padding that takes it to a multiple of 4.
    row_len: u64,
}

impl<'a> MaskedBmp<'a> {
    pub fn open(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        let [start, header_len, width, height, planes_and_bits, compression] = input.words(10)?;
        let (height, bits) = (height.cast_signed(), planes_and_bits >> 16 & 0xff);
        let mut header = Header::new(width, height.unsigned_abs(), limits)?;
        if height > 0 {
            header.orientation = Orientation::FlipVertical;
        }

        let [r, g, b] = match (compression, bits) {
            (RGB, 16) => [0x7c00, 0x3e0, 0x1f],
            (RGB, _) => [0xff_0000, 0xff00, 0xff],
            _ => input.words(54)?,
        };
        let has_alpha_field = header_len >= 56 || compression == ALPHA_BITFIELDS;
        let [declared] = if has_alpha_field { input.words(66)? } else { [0] };
        let (all, spare) = (u32::MAX >> (32 - bits), !(r | g | b));
        let declares_alpha = compression != RGB && has_alpha_field;
        let alpha = match () {
            () if declares_alpha => declared,
            // The header has no say, so a whole spare byte is taken as alpha.
            () if bits == 32 && matches!(spare, 0xff | 0xff00_0000) => spare,
            () if bits == 16 && declared == spare & all => declared,
            () => 0,
        };
        if [r, g, b].contains(&0) || (r | g | b | alpha) > all {
            return Err(Error::corrupt("BMP", "its channel masks do not fit its texels"));
        }

        let (start, row_len) = (u64::from(start), u64::from(width) * u64::from(bits / 8));
        input.need(start + row_len.next_multiple_of(4) * u64::from(header.height - 1) + row_len)?;
        let storage = Storage::texels(bits as usize / 8, [r, g, b, alpha]);
        header.texel_type = storage.texel_type();
        Ok(Self { input, header, storage, declares_alpha, start, row_len })
    }
}

impl Reader for MaskedBmp<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn read(mut self: Box<Self>) -> Result<Vec<u8>> {
        let mut rgba = self.header.allocate()?;
        let stored = &mut rgba[..(self.row_len * u64::from(self.header.height)) as usize];
        self.input.read_at(self.start, &mut [])?;
        self.input.read_rows(stored, self.row_len, self.row_len.next_multiple_of(4))?;
        self.storage.unpack(&mut rgba);
        if !self.declares_alpha {
            make_opaque_if_invisible(self.header.texel_type, &mut rgba);
        }
        Ok(rgba)
    }
}
