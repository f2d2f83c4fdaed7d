//! Reads TGA. Writers often misstate the number of alpha bits, so the depth decides the layout of a
//! texel, and that number only helps to tell alpha from padding.
//! See <https://docs.rs/crate/image/0.25.10/source/src/codecs/tga/decoder.rs>.

use image::metadata::Orientation;

use super::picture::{Header, Reader, make_opaque_if_invisible};
use crate::container::input::Input;
use crate::error::{Error, Result};
use crate::format::AlphaMode;
use crate::texture::{Limits, Storage, widen};

const HEADER_LEN: u64 = 18;
/// The bits of the image type.
const KIND: u8 = 7;
const COLOR_MAPPED: u8 = 1;
const GREY: u8 = 3;
const RUN_LENGTH: u8 = 8;
/// Values of the attributes type in the extension area of TGA 2.0. Lower ones mean no alpha.
const STRAIGHT: u8 = 3;
const PREMULTIPLIED: u8 = 4;

pub(super) struct Tga<'a> {
    input: Input<'a>,
    header: Header,
    /// The layout of a texel, or of an entry of the colour map if the texels index one.
    storage: Storage,
    color_map: Option<ColorMap>,
    texel_len: usize,
    is_run_length: bool,
    /// Whether alpha stands even if it is all 0.
    trusts_alpha: bool,
    /// Where the texels start.
    start: u64,
}

#[derive(Clone, Copy)]
struct ColorMap {
    /// The index of its first entry, and the number of entries.
    first: u16,
    entries: u16,
    /// Its place in the file.
    start: u64,
    len: u64,
}

impl<'a> Tga<'a> {
    pub fn open(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        input.need(HEADER_LEN)?;
        let head = input.head()?;
        let short = |at: usize| u16::from_le_bytes([head[at], head[at + 1]]);
        let [id_len, has_map, image_type] = [head[0], head[1], head[2]];
        let [entry_bits, texel_bits, descriptor] = [head[7], head[16], head[17]];

        let mut header = Header::new(short(12).into(), short(14).into(), limits)?;
        header.orientation = match descriptor >> 4 & 3 {
            0 => Orientation::FlipVertical,
            1 => Orientation::Rotate180,
            2 => Orientation::NoTransforms,
            _ => Orientation::FlipHorizontal,
        };
        let map = ColorMap {
            first: short(3),
            entries: short(5),
            start: HEADER_LEN + u64::from(id_len),
            len: u64::from(has_map) * u64::from(short(5)) * u64::from(entry_bits.div_ceil(8)),
        };
        let color_map = (image_type & KIND == COLOR_MAPPED).then_some(map);
        if color_map.is_some() && !matches!(texel_bits, 8 | 16) {
            return Err(Error::corrupt(
                "TGA",
                "the indices of a colour map must have 8 or 16 bits",
            ));
        }

        let bits = if color_map.is_some() { entry_bits } else { texel_bits };
        let attributes = attributes_type(&mut input);
        let declares_alpha = attributes.map_or(descriptor & 15 > 0, |it| it >= STRAIGHT);
        let has_alpha_bit = declares_alpha || descriptor & 15 > 0;
        let storage = match (image_type & KIND == GREY, bits) {
            (_, 8) => Storage::texels(1, [0xff, 0xff, 0xff, 0]),
            (true, 16) => Storage::texels(2, [0xff, 0xff, 0xff, 0xff00]),
            (_, 16) if has_alpha_bit => Storage::texels(2, [0x7c00, 0x3e0, 0x1f, 0x8000]),
            (_, 15 | 16) => Storage::texels(2, [0x7c00, 0x3e0, 0x1f, 0]),
            (_, 24) => Storage::BGR,
            (_, 32) => Storage::BGRA,
            _ => return Err(Error::unsupported(format!("TGA with a depth of {bits}"))),
        };
        if attributes == Some(PREMULTIPLIED) && bits == 32 {
            header.alpha_mode = AlphaMode::Premultiplied;
        }
        // Many writers of 16-bit colour declare the top bit as alpha and then leave it clear.
        let trusts_alpha = declares_alpha && (bits == 32 || image_type & KIND == GREY);

        let (start, texel_len) = (map.start + map.len, usize::from(texel_bits.div_ceil(8)));
        let is_run_length = image_type & RUN_LENGTH != 0;
        // One packet holds at most 128 texels.
        let plain_end = start + header.texels() * texel_len as u64;
        input.need(if is_run_length { header.texels() / 128 } else { plain_end })?;
        Ok(Self {
            input,
            header,
            storage,
            color_map,
            texel_len,
            is_run_length,
            trusts_alpha,
            start,
        })
    }

    /// Expands run-length packets, which may cross rows.
    fn read_packets(&mut self, mut stored: &mut [u8]) -> Result<()> {
        while !stored.is_empty() {
            let [packet] = self.input.next_bytes()?;
            let len = (usize::from(packet & 0x7f) + 1) * self.texel_len;
            let run;
            (run, stored) = stored.split_at_mut(len.min(stored.len()));
            let literal_len = if packet & 0x80 == 0 { run.len() } else { self.texel_len };
            let (literal, repeats) = run.split_at_mut(literal_len);
            self.input.read_next(literal)?;
            repeats.iter_mut().zip(literal.iter().cycle()).for_each(|(to, from)| *to = *from);
        }
        Ok(())
    }

    /// Replaces the indices at the start of `rgba` with their colours.
    fn look_up(&mut self, map: ColorMap, rgba: &mut [u8]) -> Result<()> {
        let mut colors = vec![0; 4 * usize::from(map.entries)];
        self.input.read_at(map.start, &mut colors[..map.len as usize])?;
        self.storage.unpack(&mut colors);
        let is_valid = std::cell::Cell::new(true);
        let color = |index: u16| -> [u8; 4] {
            let entry = index.checked_sub(map.first);
            let color = entry.and_then(|entry| colors.as_chunks().0.get(usize::from(entry)));
            is_valid.set(is_valid.get() && color.is_some());
            color.copied().unwrap_or_default()
        };
        match self.texel_len {
            1 => widen(rgba, |[index]| color(index.into())),
            _ => widen(rgba, |index| color(u16::from_le_bytes(index))),
        }
        if !is_valid.get() {
            return Err(Error::corrupt("TGA", "an index lies outside its colour map"));
        }
        Ok(())
    }
}

impl Reader for Tga<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn read(mut self: Box<Self>) -> Result<Vec<u8>> {
        let mut rgba = self.header.allocate()?;
        let stored = &mut rgba[..self.header.texels() as usize * self.texel_len];
        self.input.read_at(self.start, &mut [])?;
        match self.is_run_length {
            true => self.read_packets(stored)?,
            false => self.input.read_next(stored)?,
        }
        match self.color_map {
            Some(map) => self.look_up(map, &mut rgba)?,
            None => self.storage.unpack(&mut rgba),
        }
        if !self.trusts_alpha {
            make_opaque_if_invisible(self.header.texel_type, &mut rgba);
        }
        Ok(rgba)
    }
}

/// What the extension area of a TGA 2.0 file says of alpha, if there is one.
fn attributes_type(input: &mut Input<'_>) -> Option<u8> {
    const ATTRIBUTES_TYPE: u64 = 494;
    let (mut footer, mut attributes) = ([0; 26], [0]);
    input.read_at(input.len.checked_sub(26)?, &mut footer).ok()?;
    let area = u32::from_le_bytes(*footer.first_chunk()?);
    if area == 0 || !footer.ends_with(b"TRUEVISION-XFILE.\0") {
        return None;
    }
    input.read_at(u64::from(area) + ATTRIBUTES_TYPE, &mut attributes).ok()?;
    Some(attributes[0])
}
