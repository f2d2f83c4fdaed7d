//! How the pictures are shown. Nothing here changes the blocks.

use dxtc::{Blend, BlendFactor};

#[derive(Clone, Copy, PartialEq)]
pub enum Layout {
    Split,
    SideBySide,
    Difference,
    Source,
    Compressed,
}

impl Layout {
    pub const ALL: [(Self, &str); 5] = [
        (Self::Split, "Split"),
        (Self::SideBySide, "Side by side"),
        (Self::Difference, "Difference"),
        (Self::Source, "Source"),
        (Self::Compressed, "Compressed"),
    ];
}

/// Numbered as in canvas.wgsl.
#[derive(Clone, Copy, PartialEq)]
pub enum Channels {
    Red,
    Green,
    Blue,
    Alpha,
    Rgb,
    Rgba,
}

impl Channels {
    pub const ALL: [(Self, &str); 6] = [
        (Self::Rgba, "RGBA"),
        (Self::Rgb, "RGB"),
        (Self::Red, "R"),
        (Self::Green, "G"),
        (Self::Blue, "B"),
        (Self::Alpha, "A"),
    ];
}

pub struct View {
    pub layout: Layout,
    /// The divider's place, as a share of the canvas's width.
    pub split: f32,
    /// What differences are multiplied by.
    pub gain: f32,
    /// The stops by which BC6H is shown brighter.
    pub exposure: f32,
    pub channels: Channels,
    pub linear: bool,
    pub grid: bool,
    pub level: u32,
    /// The image of that level, counted as `Texture::image` does.
    pub image: u32,
    pub decode_in_shader: bool,
    pub checker: bool,
    pub background: [u8; 3],
    /// `None` follows the texture.
    pub source_factor: Option<BlendFactor>,
    pub dest_factor: Option<BlendFactor>,
    pub blend_constant: [u8; 3],
}

impl Default for View {
    fn default() -> Self {
        Self {
            layout: Layout::Split,
            split: 0.5,
            gain: 8.0,
            exposure: 0.0,
            channels: Channels::Rgba,
            linear: false,
            grid: true,
            level: 0,
            image: 0,
            decode_in_shader: false,
            checker: true,
            background: [70, 110, 160],
            source_factor: None,
            dest_factor: None,
            blend_constant: [255; 3],
        }
    }
}

impl View {
    /// The chosen factors, or where none is chosen those of `usual`.
    pub fn blend(&self, usual: Blend) -> Blend {
        let [r, g, b] = self.blend_constant;
        let source = self.source_factor.unwrap_or(usual.source());
        Blend::new(source, self.dest_factor.unwrap_or(usual.dest())).constant([r, g, b, 255])
    }
}
