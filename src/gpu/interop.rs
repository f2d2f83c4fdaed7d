//! Converts this crate's types to wgpu's, for use in a renderer.

use wgpu::{TextureFormat, TextureViewDimension as View};

use crate::format::{Blend, BlendFactor, Format};
use crate::texture::Texture;

impl Format {
    /// The format of a wgpu texture that holds these blocks. Its `add_srgb_suffix` gives the
    /// sRGB one. For either, a device needs [`wgpu::Features::TEXTURE_COMPRESSION_BC`], or for ASTC
    /// [`wgpu::Features::TEXTURE_COMPRESSION_ASTC`].
    ///
    /// No texture holds UASTC's blocks as they are. It gives ASTC 4×4, to which
    /// [`Codec::create_texture`](crate::Codec::create_texture) converts them.
    ///
    /// ```
    /// use dxtc::{Format, wgpu::TextureFormat};
    ///
    /// assert_eq!(Format::Dxt5.to_wgpu().add_srgb_suffix(), TextureFormat::Bc3RgbaUnormSrgb);
    /// ```
    pub const fn to_wgpu(self) -> TextureFormat {
        self.info().wgpu
    }
}

impl From<Format> for TextureFormat {
    fn from(format: Format) -> Self {
        format.to_wgpu()
    }
}

impl Texture {
    /// The dimension of a view of all of the result of
    /// [`Codec::create_texture`](crate::Codec::create_texture).
    pub const fn wgpu_view_dimension(&self) -> View {
        match (self.shape.depth, self.shape.faces, self.shape.layers) {
            (2.., _, _) => View::D3,
            (_, 1, 1) => View::D2,
            (_, 1, _) => View::D2Array,
            (_, _, 1) => View::Cube,
            _ => View::CubeArray,
        }
    }
}

impl Blend {
    /// The colour to give [`wgpu::RenderPass::set_blend_constant`] with this blend.
    pub fn wgpu_constant(&self) -> wgpu::Color {
        let [r, g, b, a] = self.constant.map(|value| f64::from(value) / 255.0);
        wgpu::Color { r, g, b, a }
    }
}

impl From<Blend> for wgpu::BlendState {
    fn from(blend: Blend) -> Self {
        let [color, alpha] =
            [blend.color, blend.alpha].map(|[source, dest]| wgpu::BlendComponent {
                src_factor: factor(source),
                dst_factor: factor(dest),
                operation: wgpu::BlendOperation::Add,
            });
        Self { color, alpha }
    }
}

fn factor(factor: BlendFactor) -> wgpu::BlendFactor {
    use wgpu::BlendFactor as To;
    match factor {
        BlendFactor::Zero => To::Zero,
        BlendFactor::One => To::One,
        BlendFactor::SrcColor => To::Src,
        BlendFactor::InvSrcColor => To::OneMinusSrc,
        BlendFactor::SrcAlpha | BlendFactor::BothSrcAlpha => To::SrcAlpha,
        BlendFactor::InvSrcAlpha | BlendFactor::BothInvSrcAlpha => To::OneMinusSrcAlpha,
        BlendFactor::DestAlpha => To::DstAlpha,
        BlendFactor::InvDestAlpha => To::OneMinusDstAlpha,
        BlendFactor::DestColor => To::Dst,
        BlendFactor::InvDestColor => To::OneMinusDst,
        BlendFactor::SrcAlphaSat => To::SrcAlphaSaturated,
        BlendFactor::Constant => To::Constant,
        BlendFactor::InvConstant => To::OneMinusConstant,
    }
}
