//! Decides whether a texture's first levels are filtered and encoded together, band by band.

use super::chain::Levels;
use super::conversion::Conversion;
use crate::codec::Codec;
use crate::cpu::Chain;
use crate::error::Result;
use crate::format::{EncodeParams, Options, TexelType};
use crate::texture::zeroed;

impl<'a> Conversion<'a> {
    /// How many of the first levels are to be encoded by bands.
    pub fn banded_levels(&self, codec: &Codec) -> u32 {
        // The chunks of rate-distortion optimisation are taller than the bands of smaller levels.
        let suits = self.texel_type == TexelType::Rgba8
            && self.options.keep_coverage.is_none()
            && !self.options.optimizes(self.format)
            && !self.premultiplies_first()
            && (self.source_levels(), self.copied_levels) == (1, 0);
        let kernel = self.options.mip_filter.unwrap_or_default();
        if suits {
            codec.chain_depth(self.shape, kernel, EncodeParams::new(&self.options.blocks))
        } else {
            0
        }
    }

    /// Fills the first levels' `blocks`, and returns the RGBA8 levels after those.
    pub fn encode_bands(
        &self,
        codec: &Codec,
        options: &Options,
        blocks: &mut [Vec<u8>],
    ) -> Result<Levels<'a>> {
        let depth = blocks.len() as u32;
        let base = self.source_level(codec, 0)?;
        let filter = self.mip_filter(&base);
        let mut last = zeroed(self.shape.level_len(TexelType::Rgba8, depth).into())?;
        let mut results: Vec<_> =
            blocks.iter_mut().chain([&mut last]).map(Vec::as_mut_slice).collect();
        codec.encode_chain(
            &Chain::new(&base, self.shape, depth, filter, EncodeParams::new(options)),
            &mut results,
        )?;

        let mut levels = vec![last.into()];
        self.extend(&mut levels, depth + 1, filter)?;
        Ok(levels)
    }
}
