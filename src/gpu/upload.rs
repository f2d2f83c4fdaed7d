//! Makes a wgpu texture from a [`Texture`].

use std::borrow::Cow;

use wgpu::{Features, TextureFormat, TextureUsages};

use super::run::{Device, buffer};
use crate::cpu::uastc::to_astc;
use crate::error::{Error, Result};
use crate::format::{Format, TexelType};
use crate::texture::{Swizzle, Texture, Transfer};

/// All images of a texture, in a format that the device can sample.
pub(crate) struct Upload<'a> {
    descriptor: wgpu::TextureDescriptor<'static>,
    levels: Vec<Cow<'a, [u8]>>,
}

impl<'a> Upload<'a> {
    /// Unless the device can sample the blocks, `decode` is asked for each level as some type of
    /// texel.
    pub fn new(
        device: &Device,
        texture: &'a Texture,
        decode: impl Fn(u32, TexelType) -> Result<Cow<'a, [u8]>>,
    ) -> Result<Self> {
        let shape = texture.shape;
        let dimension = texture.wgpu_view_dimension().compatible_texture_dimension();
        let size = wgpu::Extent3d {
            width: shape.width,
            height: shape.height,
            depth_or_array_layers: shape.images(0),
        };
        check_limits(size, dimension, &device.limits)?;

        // wgpu claims to support BC volumes on OpenGL, but the upload silently fails:
        // <https://docs.rs/crate/wgpu-hal/30.0.2/source/src/gles/adapter.rs>
        let refused = shape.depth > 1 && device.is_gl();
        let compressed = texture.format.filter(|&format| {
            device.handle.features().contains(needs(format, shape.depth > 1))
                && !refused
                && format.footprint().divides(shape.level_size(0))
                && !texture.encoding.opaque_black
                && texture.encoding.swizzle == Swizzle::IDENTITY
        });
        let (texel_type, plain) = uncompressed(texture, device.handle.features());
        let format = compressed.map_or(plain, TextureFormat::from);
        let format =
            if texture.encoding.is_sampled_as_srgb() { format.add_srgb_suffix() } else { format };
        let levels = (0..shape.levels).map(|level| match compressed {
            Some(Format::Uastc) => {
                let blocks = texture.level(level)?.as_chunks().0;
                Ok(blocks.iter().flat_map(|&block| to_astc(block)).collect())
            }
            Some(_) => texture.level(level).map(Cow::Borrowed),
            None => decode(level, texel_type),
        });
        let descriptor = wgpu::TextureDescriptor {
            label: Some("dxtc texture"),
            size,
            mip_level_count: shape.levels,
            sample_count: 1,
            dimension,
            format,
            usage: TextureUsages::TEXTURE_BINDING
                | TextureUsages::COPY_SRC
                | TextureUsages::COPY_DST,
            view_formats: &[],
        };
        Ok(Self { descriptor, levels: levels.collect::<Result<_>>()? })
    }

    /// This belongs inside [`Device::guard`].
    pub fn create(&self, device: &Device) -> Result<wgpu::Texture> {
        let wgpu::TextureDescriptor { size, dimension, format, .. } = self.descriptor;
        let uploaded = device.handle.create_texture(&self.descriptor);
        for (mip_level, bytes) in (0..).zip(&self.levels) {
            let extent = size.mip_level_size(mip_level, dimension).physical_size(format);
            let rows = extent.height / format.block_dimensions().1;
            let row_bytes = bytes.len() / rows as usize / extent.depth_or_array_layers as usize;
            let layout = wgpu::TexelCopyBufferLayout {
                offset: 0,
                bytes_per_row: Some(row_bytes as u32),
                rows_per_image: Some(rows),
            };
            let target = wgpu::TexelCopyTextureInfo { mip_level, ..uploaded.as_image_copy() };
            device.queue.write_texture(target, bytes, layout, extent);
        }
        // A lost device accepts all of the above without an error, but fails to map this buffer.
        buffer::create_with(&device.handle, "dxtc probe", &[0; 4], wgpu::BufferUsages::MAP_WRITE)?;
        Ok(uploaded)
    }
}

/// The features with which a device samples a format.
fn needs(format: Format, is_volume: bool) -> Features {
    let for_volume = match format.to_wgpu() {
        TextureFormat::Astc { .. } => Features::TEXTURE_COMPRESSION_ASTC_SLICED_3D,
        _ => Features::TEXTURE_COMPRESSION_BC_SLICED_3D,
    };
    format.to_wgpu().required_features() | if is_volume { for_volume } else { Features::empty() }
}

/// The texels that keep a texture's values best, of those that a device can filter.
fn uncompressed(texture: &Texture, features: Features) -> (TexelType, TextureFormat) {
    let has_norm = features.contains(Features::TEXTURE_FORMAT_16BIT_NORM);
    match texture.texel_type {
        TexelType::Rgba8 if !texture.unit().is_signed() => {
            (TexelType::Rgba8, TextureFormat::Rgba8Unorm)
        }
        // Only formats of 8 bits can be sRGB.
        TexelType::Rgba16 if texture.encoding.transfer == Transfer::Srgb => {
            (TexelType::Rgba8, TextureFormat::Rgba8Unorm)
        }
        TexelType::Rgba16 if has_norm => (TexelType::Rgba16, TextureFormat::Rgba16Unorm),
        TexelType::Rgba16Signed if has_norm => {
            (TexelType::Rgba16Signed, TextureFormat::Rgba16Snorm)
        }
        TexelType::Rgba16 | TexelType::Rgba16Signed | TexelType::Rgba32Float
            if features.contains(Features::FLOAT32_FILTERABLE) =>
        {
            (TexelType::Rgba32Float, TextureFormat::Rgba32Float)
        }
        _ => (TexelType::Rgba16Float, TextureFormat::Rgba16Float),
    }
}

fn check_limits(
    size: wgpu::Extent3d,
    dimension: wgpu::TextureDimension,
    limits: &wgpu::Limits,
) -> Result<()> {
    let [side, images] = match dimension {
        wgpu::TextureDimension::D3 => [limits.max_texture_dimension_3d; 2],
        _ => [limits.max_texture_dimension_2d, limits.max_texture_array_layers],
    };
    let wgpu::Extent3d { width, height, depth_or_array_layers: count } = size;
    if width.max(height) > side || count > images {
        let reason =
            format!("{width}x{height}x{count} is past the device's {side}x{side}x{images}");
        return Err(Error::GpuResource { what: "texture", reason });
    }
    Ok(())
}
