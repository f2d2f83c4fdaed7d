//! Combines layers of settings, and turns them into the options that the codec takes.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::role_choice::RoleChoice;
use super::table::{SettingKey, Settings};
use crate::container::{Container, WriteOptions};
use crate::error::{Error, Result};
use crate::format::{
    AlphaMode, ColorSpace, ENCODER_REVISION, Edge, Fit, Footprint, Format, FormatChoice, Options,
    Role,
};
use crate::process::{BlockFit, Packing, TextureOptions};
use crate::texture::Texture;

/// The final settings of a target, with all defaults applied.
pub(in crate::pipeline) struct ResolvedSettings {
    pub options: TextureOptions,
    pub container: Container,
    pub write_options: WriteOptions,
    pub pack: Option<Packing>,
    /// Whether DDS gets the DX10 header if its source has tags that only that header can hold.
    keeps_tags: bool,
    is_in_model: bool,
    /// A hash that differs whenever the bytes that are made from one source might differ.
    pub key: u64,
}

impl ResolvedSettings {
    /// The texture that is to be written. In a model the material says what alpha is, and Khronos's
    /// validator would warn of our key for that.
    pub fn finish(&self, encoded: Texture) -> Texture {
        if self.is_in_model { encoded.with_alpha_mode(AlphaMode::Straight) } else { encoded }
    }

    /// The options for writing one output, given whether its source has tags that need DX10.
    pub fn write_options_for(&self, has_dx10_tags: bool) -> WriteOptions {
        let options = self.write_options;
        if self.keeps_tags && has_dx10_tags { options.dx10(true) } else { options }
    }
}

fn is_on(switch: Option<bool>) -> bool {
    switch == Some(true)
}

impl Settings {
    /// The options for [`Codec::encode_texture`](crate::Codec::encode_texture). They leave out what
    /// `target` chooses for each source, which [`Encoded`](crate::pipeline::Encoded) and a
    /// [`Build`](crate::pipeline::Build) add.
    ///
    /// # Errors
    /// [`Error::InvalidRequest`] if two settings contradict each other, and
    /// [`Error::InvalidValue`] if one is out of range.
    pub fn texture_options(&self) -> Result<TextureOptions> {
        if self.like.is_some() {
            return self.with_like_read()?.texture_options();
        }
        self.check_exclusive()?;
        self.check_field("rdo")?;
        self.check_field("max-loss")?;
        let fit = match (is_on(self.pad), is_on(self.resize)) {
            (true, _) => BlockFit::Pad,
            (_, true) => BlockFit::Resize,
            _ => BlockFit::Keep,
        };
        let least = self.named_format().map_or(Footprint::BC, Format::footprint).width;
        if fit != BlockFit::Keep && self.max_size.is_some_and(|size| size < least) {
            let reason = format!("max-size must be at least {least} with {fit}");
            return Err(Error::invalid_request(reason));
        }
        let mut options = TextureOptions::default()
            .max_loss(self.loss_limit())
            .swizzle(self.swizzle.unwrap_or_default())
            .invert(self.invert.unwrap_or_default())
            .bleed(is_on(self.bleed))
            .size(self.size)
            .cube_from_panorama(self.cube_from_panorama)
            .pow2(self.pow2)
            .edge(if is_on(self.wrap) { Edge::Wrap } else { Edge::Clamp })
            .keep_coverage(self.keep_coverage)
            .role(self.role.and_then(RoleChoice::role))
            .premultiply(is_on(self.premultiply))
            .ignore_profile(is_on(self.ignore_profile))
            .block_fit(fit)
            .max_size(self.max_size)
            .flip_vertically(is_on(self.flip));
        (options.format, options.fit) = (self.format, self.fit());
        (options.mips, options.mip_filter) = (self.mips, self.mip_filter);
        (options.normal_map, options.is_like_another) = (self.normal_map, self.likeness.is_some());
        options.role_reason = self.implied.role_reason;
        options.color_space = self.color_space.or(self.named_color_space());
        options.check().map(|()| options)
    }

    /// The options for [`Codec::encode`](crate::Codec::encode), which takes the settings of the
    /// group `Blocks` but `max-loss`, `alpha`, and the `color-space` that ASTC is fitted for.
    ///
    /// # Errors
    /// As for [`texture_options`](Self::texture_options), and if there is any other setting or
    /// `format` is not one block format.
    pub fn block_options(&self) -> Result<Options> {
        let applies = |key: &SettingKey| {
            key.group == "Blocks" && key.name != "max-loss"
                || ["alpha", "color-space"].contains(&key.name.as_str())
        };
        self.allow_only(applies, "the blocks of one image")?;
        let format = self.format.map_or(Ok(Format::Dxt5), FormatChoice::block_format)?;
        let fit = Fit { color_space: self.color_space, ..self.texture_options()?.fit };
        Ok(Options { format, fit })
    }

    /// The options for [`Texture::save`](crate::Texture::save). `dx10` counts only in DDS, and
    /// `zstd` only in KTX2.
    pub fn write_options(&self) -> WriteOptions {
        // A file that cannot be read is an error of `texture_options`.
        if let Some(Ok(settings)) = self.like.is_some().then(|| self.with_like_read()) {
            return settings.write_options();
        }
        let container = self.chosen_container();
        let is_usual = self.zstd.is_none() && self.target.is_some_and(|it| it.profile().zstd);
        let zstd = (self.asks_for_zstd() || is_usual) && container == Container::Ktx2;
        let mut options = WriteOptions::new(container).dx10(self.has_dx10(container));
        options.pixel_format = self.likeness.and_then(|it| it.pixel_format);
        // RDO's packed size is measured at the level too. A level that nothing uses is left out,
        // so that changing it rebuilds nothing.
        let has_rdo = self.rdo.is_some_and(|it| it > 0) || self.loss_limit().is_some();
        if let Some(level) = self.zstd_level.filter(|_| zstd || has_rdo) {
            options = options.zstd_level(level).zstd(zstd);
        }
        // Only UASTC has Zstandard by default, so to turn it off rebuilds nothing else.
        let may_be_uastc =
            self.format == Some(FormatChoice::Keep) || self.named_format() == Some(Format::Uastc);
        if zstd || self.zstd.is_some() && may_be_uastc { options.zstd(zstd) } else { options }
    }

    /// Whether the DX10 header is asked for.
    pub(super) fn has_dx10(&self, container: Container) -> bool {
        let is_implied = self.named_color_space() == Some(ColorSpace::Srgb)
            || self.target.is_some_and(|it| it.profile().dx10);
        self.dx10.unwrap_or(is_implied) && container == Container::Dds
    }

    /// Under a target these are only likely, unless they are [`for_source`](Self::for_source).
    pub(in crate::pipeline) fn resolve(&self) -> Result<ResolvedSettings> {
        self.check_field("zstd-level")?;
        let (write_options, pack) = (self.write_options(), self.pack);
        let mut options = self.texture_options()?;
        write_options.prepare(&mut options);
        let container = write_options.container();
        if let Some(recipe) = self.recipe()? {
            // No engine reads a KTX2 file's orientation, swizzle or primaries.
            options.for_dds = true;
            match self.named_storage() {
                Some(it) => recipe.profile.check_format(it, container, self.has_dx10(container))?,
                None => recipe.profile.check_container(container)?,
            }
            if self.named_storage().is_none() && self.format != Some(FormatChoice::Keep) {
                options.format = recipe.likely_format(container).map(Into::into);
            }
        }
        container.check_options(&options).map_err(Error::into_request)?;
        options.finds_losses = true;
        let keeps_tags =
            self.format == Some(FormatChoice::Keep) && self.dx10.is_none() && self.target.is_none();
        // The derived `Debug` shows every field, so no new option can be left out of the key.
        let (version, zstd) = (env!("CARGO_PKG_VERSION"), zstd::zstd_safe::version_number());
        // What is left to each source also depends on which settings are not set.
        let open = self.depends_on_source().then_some(self);
        let text = format!(
            "{version} {ENCODER_REVISION} {zstd} {options:?} {write_options:?} {pack:?} {keeps_tags} \
             {open:?}"
        );
        let key = xxh3_64(text.as_bytes());
        let is_in_model = self.implied.is_in_model;
        Ok(ResolvedSettings {
            options,
            container,
            write_options,
            pack,
            keeps_tags,
            is_in_model,
            key,
        })
    }

    /// Whether they are final only once they are [`for_source`](Self::for_source).
    pub(in crate::pipeline) const fn depends_on_source(&self) -> bool {
        self.target.is_some() || self.implied.is_in_model
    }

    /// These settings, with the container that the output's name or the other settings imply, and
    /// with what `like` stands for.
    pub(in crate::pipeline) fn for_output(&self, output: Option<&Path>) -> Result<Self> {
        let mut settings = self.clone();
        settings.check_exclusive()?;
        if let Some(path) = output
            && let Some(named) = Container::from_path(path)
            && *settings.container.get_or_insert(named) != named
        {
            let reason = format!("`container` differs from the extension of {}", path.display());
            return Err(Error::invalid_request(reason));
        }
        // In a rule, `zstd` or `dx10` is simply unused in the other container. Here it is meant for
        // every output, so it chooses the container.
        let zstd_key = if settings.zstd.is_some() { "zstd" } else { "zstd-level" };
        for (on, key, needed) in [
            (settings.asks_for_zstd(), zstd_key, Container::Ktx2),
            (settings.dx10 == Some(true), "dx10", Container::Dds),
        ] {
            if on && *settings.container.get_or_insert(needed) != needed {
                let chosen = settings.container.unwrap_or_default();
                let reason =
                    format!("`{key}` needs the container {needed}, but the output is {chosen}");
                return Err(Error::invalid_request(reason));
            }
        }
        settings.with_like_read()
    }

    /// Fails if a setting is given that does not apply to `subject`.
    pub(in crate::pipeline) fn allow_only(
        &self,
        applies: impl Fn(&SettingKey) -> bool,
        subject: &str,
    ) -> Result<()> {
        match Self::keys().iter().find(|key| !applies(key) && self.get(key).is_some()) {
            Some(SettingKey { name, .. }) => {
                Err(Error::invalid_request(format!("`{name}` does not apply to {subject}")))
            }
            None => Ok(()),
        }
    }

    /// Lays these settings over those of `below`, which hold wherever these are not set.
    pub(in crate::pipeline) fn over(&self, below: &Self) -> Self {
        let mut merged = self.or(below);
        // Each of these pairs is two ways to make one choice, so the upper layer's way displaces
        // the other.
        if self.perceptual.is_some() || self.channel_weights.is_some() {
            (merged.perceptual, merged.channel_weights) = (self.perceptual, self.channel_weights);
        }
        if self.named_color_space().is_some() {
            merged.color_space = self.color_space;
        } else if let (Some(FormatChoice::Dxgi { format, texels, .. }), Some(color_space)) =
            (merged.format, self.color_space)
        {
            merged.format = Some(FormatChoice::Dxgi { format, texels, color_space });
        }
        if self.role.is_some() {
            merged.normal_map = self.normal_map;
        } else if is_on(self.normal_map)
            || self.normal_map.is_some() && merged.role == Some(Role::Normal.into())
        {
            merged.role = None;
        }
        if is_on(self.premultiply) && self.alpha.is_none() && merged.alpha == Some(AlphaMode::Data)
        {
            // What a lower layer knows of this file's alpha spares it.
            merged.premultiply = None;
        } else if self.alpha == Some(AlphaMode::Data) {
            merged.premultiply = self.premultiply;
        }
        if self.cube_from_panorama.is_some() {
            merged.size = self.size;
        }
        if is_on(self.pad) {
            merged.resize = None;
        }
        if is_on(self.resize) {
            merged.pad = None;
        }
        if self.asks_for_zstd() {
            merged.zstd = Some(true);
        }
        merged
    }

    /// Fails if one choice is made in two ways.
    pub(in crate::pipeline) fn check_exclusive(&self) -> Result<()> {
        let pair = if is_on(self.pad) && is_on(self.resize) {
            "`pad` and `resize`"
        } else if is_on(self.perceptual) && self.channel_weights.is_some() {
            "`perceptual` and `channel-weights`"
        } else if self
            .role
            .and_then(RoleChoice::role)
            .zip(self.normal_map)
            .is_some_and(|(role, on)| on != (role == Role::Normal))
        {
            "a `role` and a `normal-map` that contradicts it"
        } else if self.cube_from_panorama.is_some() && self.size.is_some() {
            "`cube-from-panorama` and `size`"
        } else if self.color_space.zip(self.named_color_space()).is_some_and(|(a, b)| a != b) {
            "a DXGI format name and another `color-space`"
        } else {
            return Ok(());
        };
        Err(Error::invalid_request(format!("{pair} cannot both be given")))
    }

    pub(in crate::pipeline) fn chosen_container(&self) -> Container {
        let usual = match self.recipe() {
            Ok(Some(it)) => self.named_storage().map_or(it.container, |own| it.container_for(own)),
            _ if self.asks_for_zstd() => Container::Ktx2,
            _ => Container::usual_for(self.named_format()),
        };
        self.container.unwrap_or(usual)
    }

    pub(super) fn named_format(&self) -> Option<Format> {
        self.format?.block_format().ok()
    }

    /// An `rdo` of 0 turns RDO off, whatever loss would be allowed.
    fn loss_limit(&self) -> Option<f64> {
        self.max_loss.filter(|_| self.rdo != Some(0))
    }

    fn fit(&self) -> Fit {
        let usual = Options::default().perceptual(is_on(self.perceptual)).fit;
        Fit {
            quality: self.quality.unwrap_or_default(),
            weight_by_alpha: is_on(self.weight_by_alpha),
            channel_weights: self.channel_weights.unwrap_or(usual.channel_weights),
            alpha_rounding: self.alpha_rounding.unwrap_or_default(),
            alpha_cutoff: self.alpha_cutoff,
            alpha_mode: self.alpha,
            rdo: self.rdo.unwrap_or(0),
            ..usual
        }
    }
}
