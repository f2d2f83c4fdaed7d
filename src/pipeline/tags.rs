//! Follows a source's tags to its output: whether they need the DX10 header, and which are lost.

use super::loss::Loss;
use crate::container::{Container, WriteOptions};
use crate::format::{AlphaMode, Format, Role};
use crate::process::TextureOptions;
use crate::texture::{Encoding, Findings, Swizzle, Texture};

/// What must be remembered of a source until its output is written.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SourceTags {
    encoding: Option<Encoding>,
}

impl SourceTags {
    pub fn of(source: &Texture) -> Self {
        Self { encoding: Some(source.encoding) }
    }

    /// Whether the source says more than the legacy DDS header can.
    pub fn needs_dx10(self, output: &Texture) -> bool {
        let by_four_cc = output.format.is_some_and(Format::is_premultiplied);
        self.encoding
            .is_some_and(|it| it.tag().is_some() || it.alpha != AlphaMode::Straight && !by_four_cc)
    }

    pub fn losses(
        self,
        output: &Texture,
        (options, write_options): (&TextureOptions, WriteOptions),
    ) -> impl Iterator<Item = Loss> + use<> {
        // An untagged source is sRGB too, but only a file with tags would have said so.
        let is_srgb = self.encoding.is_some_and(|source| {
            source.is_sampled_as_srgb() && (source.tag().is_some() || write_options.has_tags())
        });
        let loses_tag =
            is_srgb && options.color_space.is_none() && output.role().is_none_or(Role::is_color);
        let is_premultiplied = output.format.is_some_and(Format::is_premultiplied)
            || options.premultiply && output.encoding.alpha == AlphaMode::Premultiplied;
        let tag = (loses_tag && is_premultiplied && !output.encoding.is_sampled_as_srgb())
            .then_some(Loss::SrgbTag);
        // BC4 is read as grey anyway.
        let has_swizzle = ![Swizzle::IDENTITY, Swizzle::GREY].contains(&output.encoding.swizzle);
        let swizzle = (write_options.container() == Container::Dds && has_swizzle)
            .then_some(Loss::Swizzle(output.encoding.swizzle));
        let Findings { clipping, loses_alpha, .. } = output.findings;
        [tag, swizzle, clipping.map(Loss::Clipped), loses_alpha.then_some(Loss::Alpha)]
            .into_iter()
            .flatten()
    }
}
