//! Unsigned integers under a mask for each channel.

use crate::format::TexelType;
use crate::texture::in_place::{widen, widen_words};

/// Little-endian texels of 1 to 4 bytes, with a mask for each of red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Masked {
    pub bytes: usize,
    pub masks: [u32; 4],
}

impl Masked {
    /// The narrowest type that tells all its values apart.
    pub fn texel_type(self) -> TexelType {
        let is_deep = self.masks.iter().any(|mask| mask.count_ones() > 8);
        if is_deep { TexelType::Rgba16 } else { TexelType::Rgba8 }
    }

    pub(super) fn unpack(self, bytes: &mut [u8]) {
        let narrow = |stored| self.values(u32::from_le_bytes(stored), 255).map(|it| it as u8);
        let deep = |word| self.values(word, 65_535);
        match (self.texel_type(), self.bytes) {
            (TexelType::Rgba8, 1) => widen(bytes, |[a]| narrow([a, 0, 0, 0])),
            (TexelType::Rgba8, 2) => widen(bytes, |[a, b]| narrow([a, b, 0, 0])),
            (TexelType::Rgba8, 3) => widen(bytes, |[a, b, c]| narrow([a, b, c, 0])),
            (TexelType::Rgba8, _) => widen(bytes, narrow),
            (_, 2) => widen_words::<2>(bytes, deep),
            (_, 3) => widen_words::<3>(bytes, deep),
            (..) => widen_words::<4>(bytes, deep),
        }
    }

    pub(super) fn pack(self, level: &[u8]) -> Vec<u8> {
        let stored =
            |values, one| self.word(values, one).to_le_bytes().into_iter().take(self.bytes);
        if self.texel_type() == TexelType::Rgba8 {
            return level
                .as_chunks()
                .0
                .iter()
                .flat_map(|it| stored(it.map(u16::from), 255))
                .collect();
        }
        let texels = level.as_chunks::<2>().0.as_chunks().0.iter();
        texels.flat_map(|it| stored(it.map(u16::from_le_bytes), 65_535)).collect()
    }

    /// Luminance has one mask for all three colours, and takes red as BC4 does.
    fn word(self, values: [u16; 4], one: u64) -> u32 {
        let channels = self.masks.into_iter().zip(values).rev().filter(|&(mask, _)| mask != 0);
        channels.fold(0, |word, (mask, value)| {
            let most = u64::from(mask >> mask.trailing_zeros());
            let scaled = ((u64::from(value) * most + one / 2) / one) as u32;
            word & !mask | scaled << mask.trailing_zeros() & mask
        })
    }

    fn values(self, word: u32, one: u64) -> [u16; 4] {
        std::array::from_fn(|channel| match u64::from(self.masks[channel]) {
            0 => [0, 0, 0, one as u16][channel],
            mask => ((one * (u64::from(word) & mask) + mask / 2) / mask) as u16,
        })
    }
}
