//! The caller's buffers and textures, as the source and the target of a recorded encode or decode.

use std::ops::Range;

use crate::format::{ColorSpace, Edge, MipFilter, TexelType};
use crate::setters::setters;

/// Texels on the device: what [`Codec::record_encode`](crate::Codec::record_encode) reads and
/// [`Codec::record_decode`](crate::Codec::record_decode) writes.
///
/// A `&wgpu::Texture` converts to this with all its levels and layers.
///
/// | Use | For BC6H | For the other formats | Usage needed |
/// |---|---|---|---|
/// | Texture, read | any float format | any that a shader loads as floats | `TEXTURE_BINDING` |
/// | Texture, read | `Rgba16Float` | RGBA8 and BGRA8, sRGB or not | that or `COPY_SRC` |
/// | Texture, written | `Rgba16Float` | RGBA8 and BGRA8, sRGB or not | `COPY_DST` |
/// | Buffer | RGBA half floats | RGBA8 | `STORAGE` |
///
/// An encode filters the mip levels that its target has and these texels lack. The methods that
/// take `self` say how, with the meanings that they have in
/// [`TextureOptions`](crate::TextureOptions).
#[derive(Clone, Debug)]
pub struct GpuTexels<'a> {
    pub(super) texels: Texels<'a>,
    pub(super) mips: NewMips,
}

/// Blocks on the device: what [`Codec::record_encode`](crate::Codec::record_encode) writes and
/// [`Codec::record_decode`](crate::Codec::record_decode) reads.
///
/// A `&wgpu::Texture` of a BC or ASTC format converts to this with all its levels and layers. It
/// needs `COPY_DST` to be written and `COPY_SRC` to be read.
///
/// A `&wgpu::Buffer` or a `wgpu::BufferSlice` converts too. It needs `STORAGE`, and starts at a
/// multiple of 8 bytes. It holds every level, largest first, and within a level every
/// layer, with no padding.
#[derive(Clone, Debug)]
pub struct GpuBlocks<'a>(pub(super) Blocks<'a>);

/// How the levels that the source lacks are made.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct NewMips {
    /// The levels of a buffer of blocks, which has no count of its own.
    pub levels: Option<u32>,
    pub kernel: MipFilter,
    pub edge: Edge,
    pub color_space: Option<ColorSpace>,
    pub normal_map: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Texels<'a> {
    Texture(Images<'a>),
    Buffer { slice: wgpu::BufferSlice<'a>, texel_type: TexelType, size: [u32; 2], stride: u32 },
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
        Self {
            texels: Texels::Texture(Images::one(texture, level, layer)),
            mips: NewMips::default(),
        }
    }

    /// One RGBA8 image whose rows start `stride` bytes apart. The slice's offset and the stride
    /// are multiples of 4.
    pub fn buffer(slice: wgpu::BufferSlice<'a>, width: u32, height: u32, stride: u32) -> Self {
        Self::buffer_of(TexelType::Rgba8, slice, width, height, stride)
    }

    /// Like [`buffer`](Self::buffer), for texels of another type. That must be
    /// [the format's own](crate::Format::texel_type).
    pub fn buffer_of(
        texel_type: TexelType,
        slice: wgpu::BufferSlice<'a>,
        width: u32,
        height: u32,
        stride: u32,
    ) -> Self {
        Self {
            texels: Texels::Buffer { slice, texel_type, size: [width, height], stride },
            mips: NewMips::default(),
        }
    }

    setters! {
        /// Sets the most levels that a buffer of blocks gets; `u32::MAX` gives a whole chain. By
        /// default it gets those that the texels have. A texture of blocks always gets all of its
        /// own.
        #[must_use]
        fn mip_levels(levels: u32) => mips.levels = Some(levels);
        /// Sets the filter that makes each new level from the one above.
        #[must_use]
        fn mip_filter(kernel: MipFilter) => mips.kernel = kernel;
        /// Sets what the filter reads beyond an edge.
        #[must_use]
        fn edge(edge: Edge) => mips.edge = edge;
        /// Says how the texels relate to light. By default they are sRGB if the texels or the
        /// blocks are an sRGB texture, and otherwise linear. For BC6H they are always linear.
        /// For ASTC in a buffer of blocks, this also says how the blocks are rounded.
        #[must_use]
        fn color_space(space: ColorSpace) => mips.color_space = Some(space);
        /// Filters the texels as unit vectors. DXT5nm and RXGB always do, and BC6H never does.
        #[must_use]
        fn normal_map(normal_map: bool) => mips.normal_map = normal_map;
    }
}

impl<'a> From<&'a wgpu::Texture> for GpuTexels<'a> {
    fn from(texture: &'a wgpu::Texture) -> Self {
        Self { texels: Texels::Texture(Images::all(texture)), mips: NewMips::default() }
    }
}

impl<'a> GpuBlocks<'a> {
    /// One level of one layer of a compressed texture.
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
