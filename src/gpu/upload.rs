//! Makes a wgpu texture from a [`Texture`].

use std::borrow::Cow;

use wgpu::{Features, TextureFormat, TextureUsages, TextureViewDimension as View};

use crate::{Codec, Decoding, Error, Result, Texture};

impl Texture {
    /// The dimension of a view of all of [`Codec::create_texture`]'s result.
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

impl Codec {
    /// Uploads all levels, layers and faces of a texture to the device of [`Codec::from_device`].
    ///
    /// The result has the usages `TEXTURE_BINDING`, `COPY_SRC` and `COPY_DST`. It is sRGB if a file
    /// written from the texture would say so; [`Texture::with_color_space`] overrides that.
    ///
    /// Blocks stay compressed if the device can sample them so. They are decoded to RGBA8 if it
    /// lacks the feature, if the size is no multiple of 4, or for KTX2's BC1 without alpha.
    ///
    /// ```no_run
    /// use dxtc::{Codec, Texture, wgpu};
    ///
    /// fn load(device: &wgpu::Device, queue: &wgpu::Queue) -> dxtc::Result<wgpu::TextureView> {
    ///     let sky = Texture::open("sky.ktx2")?;
    ///     let uploaded = Codec::from_device(device, queue).create_texture(&sky)?;
    ///     let dimension = Some(sky.wgpu_view_dimension());
    ///     Ok(uploaded.create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() }))
    /// }
    /// ```
    ///
    /// # Errors
    /// If the codec is not from [`Codec::from_device`], the texture is past the device's limits,
    /// or the device fails.
    pub fn create_texture(&self, texture: &Texture) -> Result<wgpu::Texture> {
        let gpu = self.callers_gpu()?;
        let shape = texture.shape;
        let dimension = texture.wgpu_view_dimension().compatible_texture_dimension();
        let size = wgpu::Extent3d {
            width: shape.width,
            height: shape.height,
            depth_or_array_layers: shape.images(0),
        };
        check_limits(size, dimension, &gpu.limits)?;

        let mut needs = Features::TEXTURE_COMPRESSION_BC;
        needs.set(Features::TEXTURE_COMPRESSION_BC_SLICED_3D, shape.depth > 1);
        // wgpu claims BC volumes on OpenGL, which refuses them in silence.
        let refused = shape.depth > 1 && gpu.is_gl();
        let compressed = texture.format.filter(|_| {
            gpu.device.features().contains(needs)
                && !refused
                && shape.is_block_aligned()
                && !texture.clear_is_black
        });
        let format = compressed.map_or(TextureFormat::Rgba8Unorm, TextureFormat::from);
        let format = if texture.is_srgb() { format.add_srgb_suffix() } else { format };
        let levels = (0..shape.levels).map(|level| match compressed {
            Some(_) => texture.level(level).map(Cow::Borrowed),
            None => Self::cpu().texels(texture, level, Decoding::Raw),
        });
        let levels = levels.collect::<Result<Vec<_>>>()?;

        gpu.in_lane(|_| {
            let uploaded = gpu.device.create_texture(&wgpu::TextureDescriptor {
                label: Some("dxtc"),
                size,
                mip_level_count: shape.levels,
                sample_count: 1,
                dimension,
                format,
                usage: TextureUsages::TEXTURE_BINDING
                    | TextureUsages::COPY_SRC
                    | TextureUsages::COPY_DST,
                view_formats: &[],
            });
            for (mip_level, bytes) in (0..).zip(&levels) {
                let extent = size.mip_level_size(mip_level, dimension).physical_size(format);
                let rows = extent.height / format.block_dimensions().1;
                let row_bytes = bytes.len() / rows as usize / extent.depth_or_array_layers as usize;
                let layout = wgpu::TexelCopyBufferLayout {
                    offset: 0,
                    bytes_per_row: Some(row_bytes as u32),
                    rows_per_image: Some(rows),
                };
                let target = wgpu::TexelCopyTextureInfo { mip_level, ..uploaded.as_image_copy() };
                gpu.queue.write_texture(target, bytes, layout, extent);
            }
            // A lost device takes all of the above in silence, but cannot map this.
            gpu.buffer_of(&[0; 4], wgpu::BufferUsages::MAP_WRITE)?;
            Ok(uploaded)
        })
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
