//! Chooses how a conversion's texels are filtered, for resizing and for mips alike.

use super::conversion::Conversion;
use crate::format::Edge;
use crate::format::mips::{Filter, FilterSpace};

impl Conversion<'_> {
    pub fn edge(&self) -> Edge {
        if self.shape.faces > 1 { Edge::Clamp } else { self.options.edge }
    }

    /// The space in which to filter these texels, and all levels that are made from them.
    pub fn filter_space(&self, rgba: &[u8]) -> FilterSpace {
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
}
