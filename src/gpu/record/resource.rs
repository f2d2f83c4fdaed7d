//! The caller's buffers and textures, as the source and the target of a recorded encode or decode.

use std::ops::Range;

/// Texels on the device: what [`Codec::record_encode`](crate::Codec::record_encode) reads and
/// [`Codec::record_decode`](crate::Codec::record_decode) writes.
///
/// A `&wgpu::Texture` converts to this with all its levels and layers.
///
/// | Use | Formats | Usage needed |
/// |---|---|---|
/// | Texture, read | any that a shader loads as floats | `TEXTURE_BINDING` |
/// | Texture, read | RGBA8 and BGRA8, sRGB or not | `COPY_SRC` or `TEXTURE_BINDING` |
/// | Texture, written | RGBA8 and BGRA8, sRGB or not | `COPY_DST` |
/// | Buffer | RGBA8 | `STORAGE` |
#[derive(Clone, Debug)]
pub struct GpuTexels<'a>(pub(super) Texels<'a>);

/// Blocks on the device: what [`Codec::record_encode`](crate::Codec::record_encode) writes and
/// [`Codec::record_decode`](crate::Codec::record_decode) reads.
///
/// A `&wgpu::Texture` of a BC format converts to this with all its levels and layers. It needs
/// `COPY_DST` to be written and `COPY_SRC` to be read.
///
/// A `&wgpu::Buffer` or a `wgpu::BufferSlice` converts too. It needs `STORAGE`, and starts at a
/// multiple of 8 bytes. It holds every level of the texels, largest first, and within a level every
/// layer, with no padding.
#[derive(Clone, Debug)]
pub struct GpuBlocks<'a>(pub(super) Blocks<'a>);

#[derive(Clone, Debug)]
pub(super) enum Texels<'a> {
    Texture(Images<'a>),
    Buffer { slice: wgpu::BufferSlice<'a>, size: [u32; 2], stride: u32 },
}

#[derive(Clone, Debug)]
pub(super) enum Blocks<'a> {
    Texture(Images<'a>),
    Buffer(wgpu::BufferSlice<'a>),
}

/// A range of levels and layers of a texture. `check.rs` verifies that they exist.
#[derive(Clone, Debug)]
pub(super) struct Images<'a> {
    pub texture: &'a wgpu::Texture,
    pub levels: Range<u32>,
    pub layers: Range<u32>,
}

impl<'a> Images<'a> {
    fn all(texture: &'a wgpu::Texture) -> Self {
        let (levels, layers) = (texture.mip_level_count(), texture.depth_or_array_layers());
        Self { texture, levels: 0..levels, layers: 0..layers }
    }

    fn one(texture: &'a wgpu::Texture, level: u32, layer: u32) -> Self {
        let [levels, layers] = [level, layer].map(|first| first..first.saturating_add(1));
        Self { texture, levels, layers }
    }
}

impl<'a> GpuTexels<'a> {
    /// One level of one layer of a texture.
    pub fn subresource(texture: &'a wgpu::Texture, level: u32, layer: u32) -> Self {
        Self(Texels::Texture(Images::one(texture, level, layer)))
    }

    /// One RGBA8 image whose rows start `stride` bytes apart. The slice's offset and the stride
    /// are multiples of 4.
    pub fn buffer(slice: wgpu::BufferSlice<'a>, width: u32, height: u32, stride: u32) -> Self {
        Self(Texels::Buffer { slice, size: [width, height], stride })
    }
}

impl<'a> From<&'a wgpu::Texture> for GpuTexels<'a> {
    fn from(texture: &'a wgpu::Texture) -> Self {
        Self(Texels::Texture(Images::all(texture)))
    }
}

impl<'a> GpuBlocks<'a> {
    /// One level of one layer of a BC texture.
    pub fn subresource(texture: &'a wgpu::Texture, level: u32, layer: u32) -> Self {
        Self(Blocks::Texture(Images::one(texture, level, layer)))
    }
}

impl<'a> From<&'a wgpu::Texture> for GpuBlocks<'a> {
    fn from(texture: &'a wgpu::Texture) -> Self {
        Self(Blocks::Texture(Images::all(texture)))
    }
}

impl<'a> From<wgpu::BufferSlice<'a>> for GpuBlocks<'a> {
    fn from(slice: wgpu::BufferSlice<'a>) -> Self {
        Self(Blocks::Buffer(slice))
    }
}

impl<'a> From<&'a wgpu::Buffer> for GpuBlocks<'a> {
    fn from(buffer: &'a wgpu::Buffer) -> Self {
        buffer.slice(..).into()
    }
}
