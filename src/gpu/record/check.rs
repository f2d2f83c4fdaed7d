//! Checks the caller's resources, and pairs each image of texels with its blocks.
//!
//! wgpu would report a mistake only when the caller finishes the encoder, and would then discard
//! every command in it.

use wgpu::{TextureFormat, TextureUsages};

use super::resource::{Blocks, GpuTexels, Images, Texels};
use crate::error::{Error, Result};
use crate::format::{Format, TexelType};
use crate::gpu::kernel::{Loading, Source};
use crate::texture::{check_len, check_size};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Encode,
    Decode,
}

/// How a shader reaches one image.
#[derive(Clone)]
pub(super) enum Access<'a> {
    /// In a buffer, from byte `start`.
    Rows { buffer: wgpu::Buffer, start: u64, stride: u64 },
    /// Through a copy in a staging buffer.
    Copied(Image<'a>),
    /// Bound as a texture.
    Loaded(Image<'a>),
}

impl Access<'_> {
    pub fn kind(&self) -> Source {
        if matches!(self, Self::Loaded(_)) { Source::Texture } else { Source::Buffer }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    pub texture: &'a wgpu::Texture,
    pub level: u32,
    pub layer: u32,
}

pub(super) struct ImagePair<'a> {
    pub size: [u32; 2],
    /// `None` for a level that is filtered from the pair before.
    pub texels: Option<Access<'a>>,
    pub blocks: Access<'a>,
}

#[derive(Clone, Copy)]
struct Extent {
    size: [u32; 2],
    levels: u32,
    layers: u32,
}

pub(super) fn require(
    holds: bool,
    what: &'static str,
    reason: impl FnOnce() -> String,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::GpuResource { what, reason: reason() }) }
}

/// Returns the levels of each layer in turn.
pub(super) fn pairs<'a>(
    on_gl: bool,
    direction: Direction,
    format: Format,
    GpuTexels { texels, mips }: &GpuTexels<'a>,
    blocks: &Blocks<'a>,
) -> Result<Vec<ImagePair<'a>>> {
    let (mut extent, copied) = match texels {
        Texels::Texture(images) => (
            extent_of(images, "texture of texels")?,
            is_copied(images.texture, direction, format, on_gl)?,
        ),
        &Texels::Buffer { slice, texel_type, size, stride } => {
            require(texel_type == format.texel_type(), TEXELS.0, || {
                format!("it holds {texel_type}, but {format} needs {}", format.texel_type())
            })?;
            check_rows(slice, texel_type, size, stride)?;
            (Extent { size, levels: 1, layers: 1 }, false)
        }
    };
    let given_levels = extent.levels;
    match blocks {
        Blocks::Texture(images) => {
            let of_blocks = extent_of(images, "texture of blocks")?;
            extent = match direction {
                Direction::Encode => common(Extent { levels: u32::MAX, ..extent }, of_blocks)?,
                Direction::Decode => common(of_blocks, extent)?,
            };
            check_block_texture(images.texture, extent, direction, format, on_gl)?;
        }
        Blocks::Buffer(slice) => {
            if let Some(levels) = mips.levels.filter(|_| direction == Direction::Encode) {
                require(levels > 0, "buffer of blocks", || "it is asked to hold 0 levels".into())?;
                extent.levels = levels.min(extent.size[0].max(extent.size[1]).ilog2() + 1);
            }
            let shared =
                matches!(texels, Texels::Buffer { slice: s, .. } if s.buffer() == slice.buffer());
            require(!shared, "buffer of blocks", || "it is the buffer of texels too".into())?;
            let bytes = (0..extent.levels).map(|level| encoded_len(format, extent.at(level)));
            check_buffer(*slice, BLOCKS, 8, bytes.sum::<u128>() * u128::from(extent.layers))?;
        }
    }

    let mut pairs = Vec::new();
    for (layer, level) in (0..extent.layers).flat_map(|i| (0..extent.levels).map(move |j| (i, j))) {
        let size = extent.at(level);
        let above: u128 = (0..level).map(|level| encoded_len(format, extent.at(level))).sum();
        let packed = (above * u128::from(extent.layers)
            + u128::from(layer) * encoded_len(format, size)) as u64;
        let image = |images: &Images<'a>| Image {
            texture: images.texture,
            level: images.levels.start + level,
            layer: images.layers.start + layer,
        };
        let texels = match texels {
            Texels::Texture(images) if copied => Access::Copied(image(images)),
            Texels::Texture(images) => Access::Loaded(image(images)),
            &Texels::Buffer { slice, stride, .. } => Access::Rows {
                buffer: slice.buffer().clone(),
                start: slice.offset(),
                stride: stride.into(),
            },
        };
        let blocks = match blocks {
            Blocks::Texture(images) => Access::Copied(image(images)),
            Blocks::Buffer(slice) => Access::Rows {
                buffer: slice.buffer().clone(),
                start: slice.offset() + packed,
                stride: encoded_len(format, [size[0], 1]) as u64,
            },
        };
        pairs.push(ImagePair { size, texels: (level < given_levels).then_some(texels), blocks });
    }
    Ok(pairs)
}

impl Extent {
    fn at(self, level: u32) -> [u32; 2] {
        self.size.map(|side| (side >> level).max(1))
    }
}

fn encoded_len(format: Format, [width, height]: [u32; 2]) -> u128 {
    format.encoded_len(width, height) as u128
}

fn extent_of(images: &Images<'_>, what: &'static str) -> Result<Extent> {
    let Images { texture, levels, layers } = images;
    let dimension = texture.dimension();
    require(dimension == wgpu::TextureDimension::D2, what, || {
        format!("its dimension is {dimension:?}, not D2")
    })?;
    require(texture.sample_count() == 1, what, || "it is multisampled: resolve it first".into())?;
    for (name, first, count) in [
        ("level", levels.start, texture.mip_level_count()),
        ("layer", layers.start, texture.depth_or_array_layers()),
    ] {
        require(first < count, what, || format!("it has no {name} {first}, only {count} in all"))?;
    }
    let size = [texture.width(), texture.height()];
    let whole = Extent { size, levels: levels.len() as u32, layers: layers.len() as u32 };
    Ok(Extent { size: whole.at(levels.start), ..whole })
}

/// Returns the target's extent, after checking that the source has every image that it needs.
fn common(source: Extent, target: Extent) -> Result<Extent> {
    if source.size != target.size {
        return Err(Error::SizeMismatch { first: source.size.into(), second: target.size.into() });
    }
    require(source.layers == target.layers, "source", || {
        format!("it has {} layers, but the target has {}", source.layers, target.layers)
    })?;
    require(source.levels >= target.levels, "source", || {
        let (has, needs) = (source.levels, target.levels);
        format!("it has {has} of the target's {needs} mip levels: take a subresource")
    })?;
    Ok(target)
}

fn check_usage(texture: &wgpu::Texture, what: &'static str, usage: TextureUsages) -> Result<()> {
    require(texture.usage().contains(usage), what, || {
        let names: Vec<_> = usage.iter_names().map(|(name, _)| name).collect();
        format!("it lacks the usage {}", names.join(" and "))
    })
}

/// Whether a texture's texels go through a buffer, or are loaded by the shader.
fn is_copied(
    texture: &wgpu::Texture,
    direction: Direction,
    target: Format,
    on_gl: bool,
) -> Result<bool> {
    let (what, format) = ("texture of texels", texture.format());
    let is_hdr = target.texel_type().is_float();
    // These are the formats whose bytes the shaders read and write as they are.
    let (own, names): (&[_], _) = match is_hdr {
        true => (&[TextureFormat::Rgba16Float], "Rgba16Float"),
        false => (&[TextureFormat::Rgba8Unorm, TextureFormat::Bgra8Unorm], "RGBA8 or BGRA8"),
    };
    let bytes = own.contains(&format.remove_srgb_suffix());
    if direction == Direction::Decode {
        require(bytes, what, || format!("its format is {format:?}, not {names}"))?;
        return check_usage(texture, what, TextureUsages::COPY_DST).map(|()| true);
    }
    let floats =
        matches!(format.sample_type(None, None), Some(wgpu::TextureSampleType::Float { .. }));
    require(floats, what, || format!("its format, {format:?}, does not hold colours"))?;
    // GPUs differ in the floats that they make of integers, so the blocks would differ too.
    require(!is_hdr || stores_floats(format), what, || {
        format!("its format is {format:?}, but {target} needs a float format such as Rgba16Float")
    })?;
    let can_copy = bytes && texture.usage().contains(TextureUsages::COPY_SRC);
    let layers = texture.depth_or_array_layers();
    if on_gl && layers > 1 {
        let cube = layers.is_multiple_of(6) && texture.width() == texture.height();
        require(!cube, what, || "wgpu cannot read the faces of a cube on OpenGL".into())?;
        require(can_copy, what, || format!("on OpenGL an array must be {names}, with COPY_SRC"))?;
        return Ok(true);
    }
    // A copy of sRGB bytes is exact by construction, and cheaper than undoing the sampler's curve.
    if can_copy && (format.is_srgb() || !texture.usage().contains(TextureUsages::TEXTURE_BINDING)) {
        return Ok(true);
    }
    check_usage(texture, what, TextureUsages::TEXTURE_BINDING).map(|()| false)
}

fn stores_floats(format: TextureFormat) -> bool {
    use TextureFormat as F;
    matches!(
        format,
        F::R16Float
            | F::Rg16Float
            | F::Rgba16Float
            | F::R32Float
            | F::Rg32Float
            | F::Rgba32Float
            | F::Rg11b10Ufloat
            | F::Rgb9e5Ufloat
            | F::Bc6hRgbUfloat
            | F::Bc6hRgbFloat
    )
}

/// How the values of a texture become the bytes that an encoder of `target` reads.
pub(super) fn loading(format: TextureFormat, target: Format) -> Loading {
    use TextureFormat as F;
    let is_snorm = matches!(
        format,
        F::R8Snorm
            | F::Rg8Snorm
            | F::Rgba8Snorm
            | F::R16Snorm
            | F::Rg16Snorm
            | F::Rgba16Snorm
            | F::Bc4RSnorm
            | F::Bc5RgSnorm
            | F::EacR11Snorm
            | F::EacRg11Snorm
    );
    if target.info().is_signed && (is_snorm || stores_floats(format)) {
        Loading::Signed
    } else if format.is_srgb() {
        Loading::Srgb
    } else {
        Loading::Plain
    }
}

fn check_block_texture(
    texture: &wgpu::Texture,
    extent: Extent,
    direction: Direction,
    format: Format,
    on_gl: bool,
) -> Result<()> {
    let (what, actual, expected) = ("texture of blocks", texture.format(), format.to_wgpu());
    require(format != Format::Uastc, what, || "no texture holds UASTC, so use a buffer".into())?;
    require(actual.remove_srgb_suffix() == expected, what, || {
        format!("its format is {actual:?}, but {format} needs {expected:?}")
    })?;
    // On OpenGL, the copies that are refused below would silently do nothing:
    // <https://github.com/gfx-rs/wgpu/issues/8614>
    if direction == Direction::Decode {
        check_usage(texture, what, TextureUsages::COPY_SRC)?;
        return require(!on_gl, what, || {
            "wgpu cannot copy out of a compressed texture on OpenGL".into()
        });
    }
    check_usage(texture, what, TextureUsages::COPY_DST)?;
    (0..extent.levels).try_for_each(|level| {
        let row = encoded_len(format, [extent.at(level)[0], 1]);
        require(!on_gl || row.is_multiple_of(256), what, || {
            format!(
                "level {level} has rows of {row} bytes, and wgpu on OpenGL needs multiples of 256"
            )
        })
    })
}

/// What errors call each kind of buffer, and its contents.
const TEXELS: (&str, &str) = ("buffer of texels", "texels");
const BLOCKS: (&str, &str) = ("buffer of blocks", "blocks");

fn check_rows(
    slice: wgpu::BufferSlice<'_>,
    texel_type: TexelType,
    [width, height]: [u32; 2],
    stride: u32,
) -> Result<()> {
    check_size(width, height)?;
    let row = texel_type.bytes() as u64 * u64::from(width);
    if u64::from(stride) < row {
        return Err(Error::Stride { stride: stride as usize, row });
    }
    require(stride.is_multiple_of(4), "buffer of texels", || {
        format!("its stride, {stride}, is not a multiple of 4")
    })?;
    check_buffer(slice, TEXELS, 4, u128::from(stride) * u128::from(height - 1) + u128::from(row))
}

fn check_buffer(
    slice: wgpu::BufferSlice<'_>,
    (what, holds): (&'static str, &'static str),
    align: u64,
    bytes: u128,
) -> Result<()> {
    let storage = slice.buffer().usage().contains(wgpu::BufferUsages::STORAGE);
    require(storage, what, || "it lacks the usage STORAGE".into())?;
    require(slice.offset().is_multiple_of(align), what, || {
        format!("its offset, {}, is not a multiple of {align}", slice.offset())
    })?;
    if u128::from(slice.size()) < bytes {
        check_len(holds, bytes, slice.size() as usize)?;
    }
    Ok(())
}
