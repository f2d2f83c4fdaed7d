//! The choices that decide the file's bytes.

use dxtc::{
    AlphaMode, AlphaRounding, BlockFit, ColorSpace, Container, Edge, Format, MipFilter, Mips,
    Options, Quality, Role, TextureOptions, WriteOptions,
};

const USUAL_CUTOFF: u8 = 128;

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    /// `None` chooses by the source.
    pub format: Option<Format>,
    pub quality: Quality,
    pub rdo: u8,
    pub alpha_mode: AlphaMode,
    pub alpha_rounding: AlphaRounding,
    /// For DXT1's transparency and for keeping coverage.
    pub cutoff: u8,
    pub weight_by_alpha: bool,
    pub perceptual: bool,
    pub normal_map: bool,
    pub linear: bool,
    /// `None` keeps those of a texture file, and gives an image a full chain.
    pub mips: Option<Mips>,
    pub mip_filter: MipFilter,
    pub wrap: bool,
    pub keep_coverage: bool,
    pub block_fit: BlockFit,
    pub max_size: Option<u32>,
    pub flip: bool,
    pub container: Container,
    /// `None` leaves it to the format, as in the command.
    pub zstd: Option<bool>,
}

impl Settings {
    pub fn new(format: Format, quality: Quality) -> Self {
        Self {
            format: Some(format),
            quality,
            rdo: 0,
            alpha_mode: AlphaMode::default(),
            alpha_rounding: AlphaRounding::default(),
            cutoff: USUAL_CUTOFF,
            weight_by_alpha: false,
            perceptual: false,
            normal_map: false,
            linear: false,
            mips: None,
            mip_filter: MipFilter::default(),
            wrap: false,
            keep_coverage: false,
            block_fit: BlockFit::default(),
            max_size: None,
            flip: false,
            container: Container::default(),
            zstd: None,
        }
    }

    /// Every format, then `None`.
    pub fn formats() -> Vec<Option<Format>> {
        Format::ALL.iter().copied().map(Some).chain([None]).collect()
    }

    pub fn texture_options(&self) -> TextureOptions {
        let blocks = Options::new(self.format.unwrap_or(Format::Dxt5))
            .quality(self.quality)
            .rdo(self.rdo)
            .alpha_rounding(self.alpha_rounding)
            .weight_by_alpha(self.weight_by_alpha)
            .perceptual(self.perceptual);
        // What is left at its default is left to the source's role, as in the command.
        let is_straight = self.alpha_mode == AlphaMode::Straight;
        let blocks = if is_straight { blocks } else { blocks.alpha_mode(self.alpha_mode) };
        // Until the slider is moved, DXT1 cuts out only what the command would.
        let blocks =
            if self.cutoff == USUAL_CUTOFF { blocks } else { blocks.alpha_cutoff(self.cutoff) };
        let mut options = TextureOptions::new(blocks)
            .auto_format(self.format.is_none())
            .role(self.normal_map.then_some(Role::Normal))
            .mip_filter(self.mip_filter)
            .edge(if self.wrap { Edge::Wrap } else { Edge::Clamp })
            .keep_coverage(self.keep_coverage.then_some(self.cutoff))
            .block_fit(self.block_fit)
            .max_size(self.max_size)
            .flip_vertically(self.flip)
            // The canvas draws stored texels, so a source's swizzle and orientation are applied.
            .for_dds(true);
        if let Some(mips) = self.mips {
            options = options.mips(mips);
        }
        if self.linear { options.color_space(ColorSpace::Linear) } else { options }
    }

    pub fn write_options(&self) -> WriteOptions {
        self.write_options_for(self.usable_container())
    }

    pub fn write_options_for(&self, container: Container) -> WriteOptions {
        WriteOptions::new(container).zstd(self.has_zstd() && container == Container::Ktx2)
    }

    pub fn has_zstd(&self) -> bool {
        self.zstd.unwrap_or(self.format == Some(Format::Uastc))
    }

    /// Whether the format is ASTC, or its subset UASTC.
    pub fn is_astc(&self) -> bool {
        self.format.is_some_and(|format| format.is_astc() || format == Format::Uastc)
    }

    /// DDS if that was chosen and can hold the format, and otherwise KTX2, which holds anything.
    pub fn usable_container(&self) -> Container {
        if self.container == Container::Dds && !self.is_astc() {
            Container::Dds
        } else {
            Container::Ktx2
        }
    }
}

/// A format's name as people write it.
pub fn format_label(format: Option<Format>) -> String {
    format.map_or("auto".into(), |format| match format.name().strip_prefix("astc") {
        Some(footprint) => format!("ASTC {}", footprint.replace('x', "×")),
        None => format.name().to_uppercase().replace("NM", "nm"),
    })
}
