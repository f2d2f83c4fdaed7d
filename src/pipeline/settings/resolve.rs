//! Combines layers of settings, and turns them into the options that the codec takes.

use xxhash_rust::xxh3::xxh3_64;

use super::syntax::FormatChoice;
use super::table::Settings;
use crate::container::{Container, WriteOptions};
use crate::error::{Error, Result};
use crate::format::{ENCODER_REVISION, Format, Options};
use crate::process::{BlockFit, Edge, TextureOptions};

/// The final settings of a target, with all defaults applied.
pub(in crate::pipeline) struct ResolvedSettings {
    pub options: TextureOptions,
    pub container: Container,
    pub write_options: WriteOptions,
    /// A hash that differs whenever the bytes that are made from one source might differ.
    pub key: u64,
}

fn is_on(switch: Option<bool>) -> bool {
    switch == Some(true)
}

impl Settings {
    /// The options for [`Codec::encode_texture`](crate::Codec::encode_texture).
    ///
    /// # Errors
    /// [`Error::InvalidRequest`] if two settings contradict each other.
    pub fn texture_options(&self) -> Result<TextureOptions> {
        self.check_exclusive()?;
        let fit = match (is_on(self.pad), is_on(self.resize)) {
            (true, _) => BlockFit::Pad,
            (_, true) => BlockFit::Resize,
            _ => BlockFit::Keep,
        };
        if fit != BlockFit::Keep && self.max_size.is_some_and(|size| size < 4) {
            return Err(Error::invalid_request(format!("max-size must be at least 4 with {fit}")));
        }
        let mut options = TextureOptions::new(self.block_options())
            .auto_format(self.format == Some(FormatChoice::Auto))
            .mip_filter(self.mip_filter.unwrap_or_default())
            .edge(if is_on(self.wrap) { Edge::Wrap } else { Edge::Clamp })
            .keep_coverage(self.keep_coverage)
            .normal_map(is_on(self.normal_map))
            .block_fit(fit)
            .max_size(self.max_size)
            .flip_vertically(is_on(self.flip));
        if let Some(mips) = self.mips {
            options = options.mips(mips);
        }
        if let Some(color_space) = self.color_space {
            options = options.color_space(color_space);
        }
        Ok(options)
    }

    /// The options for [`Texture::save`](crate::Texture::save). `dx10` is ignored for KTX2, and
    /// `zstd` for DDS.
    pub fn write_options(&self) -> WriteOptions {
        let container = self.chosen_container();
        WriteOptions::new(container)
            .dx10(is_on(self.dx10) && container == Container::Dds)
            .zstd(is_on(self.zstd) && container == Container::Ktx2)
    }

    pub(in crate::pipeline) fn resolve(&self) -> Result<ResolvedSettings> {
        let (options, write_options) = (self.texture_options()?, self.write_options());
        // The derived `Debug` shows every field, so no new option can be left out of the key.
        let version = env!("CARGO_PKG_VERSION");
        let text = format!("{version} {ENCODER_REVISION} {options:?} {write_options:?}");
        let (container, key) = (self.chosen_container(), xxh3_64(text.as_bytes()));
        Ok(ResolvedSettings { options, container, write_options, key })
    }

    /// Lays these settings over those of `below`, which hold wherever these are not set.
    pub(in crate::pipeline) fn over(&self, below: &Self) -> Self {
        let mut merged = self.or(below);
        // Each of these pairs is two ways to make one choice, so the upper layer's way displaces
        // the other.
        if self.perceptual.is_some() || self.channel_weights.is_some() {
            (merged.perceptual, merged.channel_weights) = (self.perceptual, self.channel_weights);
        }
        if is_on(self.pad) {
            merged.resize = None;
        }
        if is_on(self.resize) {
            merged.pad = None;
        }
        merged
    }

    /// Fails if one choice is made in two ways.
    pub(in crate::pipeline) fn check_exclusive(&self) -> Result<()> {
        let pair = if is_on(self.pad) && is_on(self.resize) {
            "`pad` and `resize`"
        } else if is_on(self.perceptual) && self.channel_weights.is_some() {
            "`perceptual` and `channel-weights`"
        } else {
            return Ok(());
        };
        Err(Error::invalid_request(format!("{pair} cannot both be given")))
    }

    fn chosen_container(&self) -> Container {
        self.container.unwrap_or(if is_on(self.zstd) { Container::Ktx2 } else { Container::Dds })
    }

    fn block_options(&self) -> Options {
        let format = match self.format {
            Some(FormatChoice::Fixed(format)) => format,
            _ => Format::Dxt5,
        };
        let mut options = Options::new(format)
            .quality(self.quality.unwrap_or_default())
            .weight_by_alpha(is_on(self.weight_by_alpha))
            .perceptual(is_on(self.perceptual))
            .alpha_rounding(self.alpha_rounding.unwrap_or_default())
            .alpha_mode(self.alpha.unwrap_or_default());
        if let Some(weights) = self.channel_weights {
            options = options.channel_weights(weights);
        }
        if let Some(cutoff) = self.alpha_cutoff {
            options = options.alpha_cutoff(cutoff);
        }
        options
    }
}
