//! Converts uncompressed texels to RGBA8 in place, so that no image is ever in memory twice.

use crate::format::Format;
use crate::texture::Shape;

/// How a container stores its images.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    Blocks(Format),
    Texels(Packing),
}

/// Little-endian texels of 1 to 4 bytes, with a mask for each of red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    pub bytes: usize,
    pub masks: [u32; 4],
}

impl Storage {
    pub const RGBA: Self = Self::texels(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]);
    pub const BGRA: Self = Self::texels(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]);
    pub const BGRX: Self = Self::texels(4, [0xff_0000, 0xff00, 0xff, 0]);
    pub const RGB: Self = Self::texels(3, [0xff, 0xff00, 0xff_0000, 0]);
    pub const BGR: Self = Self::texels(3, [0xff_0000, 0xff00, 0xff, 0]);
    pub const RG: Self = Self::texels(2, [0xff, 0xff00, 0, 0]);
    pub const R: Self = Self::texels(1, [0xff, 0, 0, 0]);

    pub const fn texels(bytes: usize, masks: [u32; 4]) -> Self {
        Self::Texels(Packing { bytes, masks })
    }

    pub const fn format(self) -> Option<Format> {
        if let Self::Blocks(format) = self { Some(format) } else { None }
    }

    /// The bytes of a level in the file.
    pub fn level_len(self, shape: Shape, level: u32) -> u64 {
        match self {
            Self::Blocks(format) => shape.level_len(format, level),
            Self::Texels(packing) => shape.level(level).texels() * packing.bytes as u64,
        }
    }

    /// Converts a level that was read into the start of `bytes`. Afterwards its blocks or its RGBA8
    /// texels fill `bytes`.
    pub fn unpack(self, bytes: &mut [u8]) {
        match self {
            Self::Blocks(_) | Self::RGBA => {}
            Self::BGRA => widen(bytes, |[b, g, r, a]| [r, g, b, a]),
            Self::BGRX => widen(bytes, |[b, g, r, _]| [r, g, b, 255]),
            Self::RGB => widen(bytes, |[r, g, b]| [r, g, b, 255]),
            Self::BGR => widen(bytes, |[b, g, r]| [r, g, b, 255]),
            Self::Texels(packing) => match packing.bytes {
                1 => widen(bytes, |[a]| packing.texel([a, 0, 0, 0])),
                2 => widen(bytes, |[a, b]| packing.texel([a, b, 0, 0])),
                3 => widen(bytes, |[a, b, c]| packing.texel([a, b, c, 0])),
                _ => widen(bytes, |stored| packing.texel(stored)),
            },
        }
    }
}

impl Packing {
    fn texel(self, stored: [u8; 4]) -> [u8; 4] {
        std::array::from_fn(|channel| match self.masks[channel] {
            0 => [0, 0, 0, 255][channel],
            mask => {
                let (value, most) = (u64::from(u32::from_le_bytes(stored) & mask), u64::from(mask));
                ((255 * value + most / 2) / most) as u8
            }
        })
    }
}

/// The texels that are converted at a time. They are copied first, so input and output may overlap.
const RUN: usize = 1024;

/// Expands the texels of at most 4 bytes at the start of `bytes` to RGBA8, working from the end.
pub(super) fn widen<const N: usize>(bytes: &mut [u8], texel: impl Fn([u8; N]) -> [u8; 4]) {
    let count = bytes.len() / 4;
    for start in (0..count).step_by(RUN).rev() {
        convert(bytes, start..count.min(start + RUN), &texel);
    }
}

/// Turns texels of more than 4 bytes into RGBA8, and frees the rest.
pub(super) fn narrow<const N: usize>(bytes: &mut Vec<u8>, texel: impl Fn([u8; N]) -> [u8; 4]) {
    let count = bytes.len() / N;
    for start in (0..count).step_by(RUN) {
        convert(bytes, start..count.min(start + RUN), &texel);
    }
    bytes.truncate(4 * count);
    bytes.shrink_to_fit();
}

fn convert<const N: usize>(
    bytes: &mut [u8],
    run: std::ops::Range<usize>,
    texel: &impl Fn([u8; N]) -> [u8; 4],
) {
    let copy = &mut [[0; N]; RUN][..run.len()];
    copy.copy_from_slice(&bytes.as_chunks().0[run.clone()]);
    for (to, &from) in bytes.as_chunks_mut().0[run].iter_mut().zip(&*copy) {
        *to = texel(from);
    }
}
