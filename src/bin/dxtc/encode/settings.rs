//! All that decides an output's bytes. Each setting is both a flag and a key of `dxtc.toml`.

use dxtc::{
    AlphaMode, AlphaRounding, BlockFit, ColorSpace, Container, Edge, Format, MipFilter, Mips,
    Options, Quality, TextureOptions, WriteOptions,
};
use xxhash_rust::xxh3::xxh3_64;

use crate::failure::{Result, refuse};
use crate::values::{self, FormatChoice, one_of};

/// Makes a flag that is on when given alone, and that `=false` turns off over a rule.
trait Switch {
    fn switch(self) -> Self;
}

impl Switch for clap::Arg {
    fn switch(self) -> Self {
        self.num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true")
            .value_name("BOOL")
            .value_parser(values::switch)
    }
}

// `None` leaves a setting to the layer below.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Settings {
    /// The block format; bc1, bc2 and bc3 are accepted too. `auto` is bc5 for a normal map, dxt1
    /// for an opaque image, and otherwise dxt5 [default: dxt5]
    #[arg(short, long, value_parser = values::format_choice(), help_heading = "Blocks")]
    format: Option<FormatChoice>,
    /// How hard the encoder searches [default: balanced]
    #[arg(short, long, value_parser = one_of(Quality::ALL, Quality::name), help_heading = "Blocks")]
    quality: Option<Quality>,
    /// Spend colour precision where alpha lets it be seen
    #[arg(long, switch(), help_heading = "Blocks")]
    weight_by_alpha: Option<bool>,
    /// Weight red, green and blue by their share of luminance
    #[arg(long, switch(), help_heading = "Blocks")]
    perceptual: Option<bool>,
    /// How much the errors of red, green and blue count [default: 1,1,1]
    #[arg(long, value_name = "R,G,B", value_parser = values::weights, help_heading = "Blocks")]
    channel_weights: Option<[u8; 3]>,
    /// How DXT2 and DXT3 reduce alpha to 4 bits [default: nearest]
    #[arg(long, value_name = "HOW", help_heading = "Blocks")]
    #[arg(value_parser = one_of(AlphaRounding::ALL, AlphaRounding::name))]
    alpha_rounding: Option<AlphaRounding>,
    /// The alpha below which a DXT1 texel is transparent: a fraction, or 0 to 255 [default: 128]
    #[arg(long, value_name = "CUTOFF", value_parser = values::cutoff, help_heading = "Blocks")]
    alpha_cutoff: Option<u8>,

    /// What the input's colour means [default: its own tag, or srgb; linear for BC4 and BC5]
    #[arg(long, value_name = "SPACE", help_heading = "Source")]
    #[arg(value_parser = one_of(ColorSpace::ALL, ColorSpace::name))]
    color_space: Option<ColorSpace>,
    /// What the input's alpha means [default: straight]
    #[arg(long, value_name = "MEANING", help_heading = "Source")]
    #[arg(value_parser = one_of(AlphaMode::ALL, AlphaMode::name))]
    alpha: Option<AlphaMode>,
    /// Take colour as a unit vector: linear, and renormalised in each level
    #[arg(long, switch(), help_heading = "Source")]
    normal_map: Option<bool>,
    /// Put the bottom row first
    #[arg(long, switch(), help_heading = "Source")]
    flip: Option<bool>,
    /// Add texels at the right and the bottom, up to a multiple of 4
    #[arg(long, switch(), help_heading = "Source")]
    pad: Option<bool>,
    /// Stretch each side to the next multiple of 4
    #[arg(long, switch(), help_heading = "Source")]
    resize: Option<bool>,
    /// Shrink in proportion until no side is above this
    #[arg(long, value_name = "N", value_parser = values::positive::<u32>, help_heading = "Source")]
    max_size: Option<u32>,

    /// The number of levels; 1 is the base alone [default: full, or what a texture has already]
    #[arg(long, value_name = "full|N", help_heading = "Mips")]
    mips: Option<Mips>,
    /// The filter that makes each level; lanczos is sharper [default: box]
    #[arg(long, value_name = "FILTER", help_heading = "Mips")]
    #[arg(value_parser = one_of(MipFilter::ALL, MipFilter::name))]
    mip_filter: Option<MipFilter>,
    /// Filter across opposite edges, for a texture that tiles
    #[arg(long, switch(), help_heading = "Mips")]
    wrap: Option<bool>,
    /// Keep the share of texels that pass an alpha test at this cutoff: a fraction, or 0 to 255
    #[arg(long, value_name = "CUTOFF", value_parser = values::cutoff, help_heading = "Mips")]
    keep_coverage: Option<u8>,

    /// The file format [default: that of the output's name; or dds, or ktx2 under --zstd]
    #[arg(long, value_parser = one_of(Container::ALL, Container::name), help_heading = "File")]
    pub container: Option<Container>,
    /// Give DDS the DX10 header, which holds the colour space and the alpha mode
    #[arg(long, switch(), help_heading = "File")]
    dx10: Option<bool>,
    /// Compress KTX2 further with Zstandard
    #[arg(long, switch(), help_heading = "File")]
    zstd: Option<bool>,
}

/// Settings as the library takes them.
pub struct Recipe {
    pub options: TextureOptions,
    pub container: Container,
    pub write_options: WriteOptions,
    /// Differs whenever the bytes made from one source might.
    pub key: u64,
}

impl Settings {
    /// These settings, with those of `below` wherever they are silent.
    pub fn over(&self, below: &Self) -> Self {
        // Each pair is two ways to give one setting, so the upper layer's way decides it.
        let weights = self.perceptual.is_some() || self.channel_weights.is_some();
        let Self { perceptual, channel_weights, .. } = *if weights { self } else { below };
        let fit = |own: Option<bool>, rival, below| match rival {
            Some(true) => None,
            _ => own.or(below),
        };
        let pad = fit(self.pad, self.resize, below.pad);
        let resize = fit(self.resize, self.pad, below.resize);
        macro_rules! layered {
            ($($field:ident)+) => {
                Self { perceptual, channel_weights, pad, resize, $($field: self.$field.or(below.$field)),+ }
            };
        }
        layered! {
            format quality weight_by_alpha alpha_rounding alpha_cutoff color_space alpha normal_map
            flip max_size mips mip_filter wrap keep_coverage container dx10 zstd
        }
    }

    /// Says so if one setting is given in two ways.
    pub fn rivals(&self) -> Option<String> {
        let pair = if self.pad == Some(true) && self.resize == Some(true) {
            "`pad` and `resize`"
        } else if self.perceptual == Some(true) && self.channel_weights.is_some() {
            "`perceptual` and `channel-weights`"
        } else {
            return None;
        };
        Some(format!("{pair} cannot both be given"))
    }

    /// Refuses flags that the container cannot honour, and takes one that only a container can
    /// honour as a choice of it. A rule's `zstd` or `dx10` is merely unused in the other.
    pub fn with_container_decided(mut self) -> Result<Self> {
        for (on, flag, needed) in
            [(self.zstd, "--zstd", Container::Ktx2), (self.dx10, "--dx10", Container::Dds)]
        {
            if on == Some(true) && *self.container.get_or_insert(needed) != needed {
                let chosen = self.container.unwrap_or_default();
                refuse!("{flag} needs the container {needed}, but the output is {chosen}");
            }
        }
        Ok(self)
    }

    pub fn recipe(&self) -> Result<Recipe> {
        let on = |switch: Option<bool>| switch == Some(true);
        let fit = match (on(self.pad), on(self.resize)) {
            (true, _) => BlockFit::Pad,
            (_, true) => BlockFit::Resize,
            _ => BlockFit::Keep,
        };
        if fit != BlockFit::Keep && self.max_size.is_some_and(|size| size < 4) {
            refuse!("max-size must be at least 4 with {fit}");
        }
        let mut options = TextureOptions::new(self.block_options())
            .auto_format(self.format == Some(FormatChoice::Auto))
            .mip_filter(self.mip_filter.unwrap_or_default())
            .edge(if on(self.wrap) { Edge::Wrap } else { Edge::Clamp })
            .keep_coverage(self.keep_coverage)
            .normal_map(on(self.normal_map))
            .block_fit(fit)
            .max_size(self.max_size)
            .flip_vertically(on(self.flip));
        if let Some(mips) = self.mips {
            options = options.mips(mips);
        }
        if let Some(color_space) = self.color_space {
            options = options.color_space(color_space);
        }

        let usual = if on(self.zstd) { Container::Ktx2 } else { Container::Dds };
        let container = self.container.unwrap_or(usual);
        let write_options = WriteOptions::new(container)
            .dx10(on(self.dx10) && container == Container::Dds)
            .zstd(on(self.zstd) && container == Container::Ktx2);

        // The derived `Debug` shows every field, so no new option can be left out of the key.
        let (version, revision) = (env!("CARGO_PKG_VERSION"), dxtc::ENCODER_REVISION);
        let key = xxh3_64(format!("{version} {revision} {options:?} {write_options:?}").as_bytes());
        Ok(Recipe { options, container, write_options, key })
    }

    fn block_options(&self) -> Options {
        let format = match self.format {
            Some(FormatChoice::Fixed(format)) => format,
            _ => Format::Dxt5,
        };
        let mut options = Options::new(format)
            .quality(self.quality.unwrap_or_default())
            .weight_by_alpha(self.weight_by_alpha == Some(true))
            .perceptual(self.perceptual == Some(true))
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
