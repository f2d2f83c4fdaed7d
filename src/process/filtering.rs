//! Filters a conversion's texels, for resizing, panoramas and mips alike.

use super::conversion::Conversion;
use super::step::Step;
use super::values::Values;
use crate::cpu::Resampler;
use crate::error::Result;
use crate::format::mips::{Filter, FilterSpace};
use crate::format::{AlphaMode, Edge, TexelType};
use crate::texture::Shape;

impl Conversion<'_> {
    pub fn edge(&self) -> Edge {
        if self.shape.faces > 1 { Edge::Clamp } else { self.options.edge }
    }

    /// The space in which to filter these texels, and all levels that are made from them.
    pub fn filter_space(&self, rgba: &[u8]) -> FilterSpace {
        if self.texel_type != TexelType::Rgba8 {
            return FilterSpace::HALF;
        }
        if !self.normal_map {
            return FilterSpace::color(
                self.color_space,
                self.alpha_mode,
                self.multiplied_in_linear,
            );
        }
        // A blue of 0 points straight into the surface, so if all blue is 0 it is only a filler.
        let omits_z = || rgba.as_chunks::<4>().0.iter().all(|texel| texel[2] == 0);
        FilterSpace::normals(self.format, self.alpha_mode, omits_z)
    }

    /// The filter that makes each mip from the level above, starting from these texels.
    pub fn mip_filter(&self, rgba: &[u8]) -> Filter {
        let kernel = self.options.mip_filter.unwrap_or_default();
        Filter { space: self.filter_space(rgba), kernel, edge: self.edge() }
    }

    /// Filters a level to another size.
    pub fn resample(&self, rgba: &[u8], [from, to]: [Shape; 2], filter: Filter) -> Result<Vec<u8>> {
        let resampler = Resampler::new(from, to, filter);
        if self.texel_type == TexelType::Rgba8 {
            return resampler.apply(rgba);
        }
        self.in_halves(rgba, |halves| resampler.apply(halves))
    }

    /// Runs a filter that takes and gives half floats, and that treats each channel alone. It is
    /// given linear light, weighted by straight alpha.
    pub fn in_halves(
        &self,
        rgba: &[u8],
        filter: impl FnOnce(&[u8]) -> Result<Vec<u8>>,
    ) -> Result<Vec<u8>> {
        let is_light = self.texel_type.is_float();
        let weighs =
            self.alpha_mode == AlphaMode::Straight && !self.normal_map && self.settling().is_none();
        let values = Values::new(self.texel_type, rgba);
        let values = if is_light { values } else { self.to_light(values) };
        let halves = values.then_if(weighs, Step::Weigh).into_texels(TexelType::Rgba16Float)?;

        let values = Values::new(TexelType::Rgba16Float, filter(&halves)?);
        let values = values.signed(self.signs.result).then_if(weighs, Step::Unweigh);
        let values = if self.normal_map { values.on_vectors(Step::Normalize) } else { values };
        let values = if is_light { values } else { self.to_curve(values) };
        Ok(values.into_texels(self.texel_type)?.into_owned())
    }
}
