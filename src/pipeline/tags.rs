//! Follows a source's tags to its output: whether they need the DX10 header, and which are lost.

use super::loss::Loss;
use crate::container::WriteOptions;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, Format};
use crate::process::{Clipping, TextureOptions, loses_alpha_unasked};
use crate::texture::{Swizzle, Texture};

/// What must be remembered of a source until its output is written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SourceTags {
    color_space: Option<ColorSpace>,
    alpha_mode: AlphaMode,
    clipping: Option<Clipping>,
    loses_alpha: bool,
}

impl SourceTags {
    pub fn of(source: &Texture, options: &TextureOptions) -> Result<Self> {
        Ok(Self {
            color_space: source.color_space,
            alpha_mode: source.alpha_mode,
            clipping: Clipping::of(source, options)?,
            loses_alpha: loses_alpha_unasked(source, options)?,
        })
    }

    /// Whether the source says more than the legacy DDS header can.
    pub fn needs_dx10(self, output: &Texture) -> bool {
        let by_four_cc = output.format.is_some_and(Format::is_premultiplied);
        self.color_space.is_some() || self.alpha_mode != AlphaMode::Straight && !by_four_cc
    }

    pub fn losses(
        self,
        output: &Texture,
        (options, write_options): (&TextureOptions, WriteOptions),
    ) -> impl Iterator<Item = Loss> + use<> {
        // An untagged source is sRGB too, but only a file with tags would have said so.
        let is_srgb = match self.color_space {
            Some(tag) => tag == ColorSpace::Srgb,
            None => write_options.has_tags() && self.alpha_mode != AlphaMode::Premultiplied,
        };
        let loses_tag = is_srgb && options.color_space.is_none() && !options.normal_map;
        let is_premultiplied = output.format.is_some_and(Format::is_premultiplied);
        let tag = (loses_tag && is_premultiplied && !output.is_srgb()).then_some(Loss::SrgbTag);
        // BC4 is read as grey anyway.
        let has_swizzle = ![Swizzle::IDENTITY, Swizzle::GREY].contains(&output.swizzle);
        let swizzle =
            (write_options.is_dds() && has_swizzle).then_some(Loss::Swizzle(output.swizzle));
        let alpha = self.loses_alpha.then_some(Loss::Alpha);
        [tag, swizzle, self.clipping.map(Loss::Clipped), alpha].into_iter().flatten()
    }
}
