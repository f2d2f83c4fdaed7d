//! block_compression with upload and readback. Like dxtc, it keeps its buffers between images.

use std::collections::HashMap;

use anyhow::Result;
use block_compression::{CompressionVariant, GpuBlockCompressor};
use dxtc::Format;
use dxtc::wgpu::{self, BufferUsages, TextureUsages};

use crate::corpus::Image;

pub struct GpuPeer {
    device: wgpu::Device,
    queue: wgpu::Queue,
    compressor: GpuBlockCompressor,
    by_size: HashMap<(u32, u32), Resources>,
}

struct Resources {
    texture: wgpu::Texture,
    view: wgpu::TextureView,
    blocks: wgpu::Buffer,
    readback: wgpu::Buffer,
}

impl GpuPeer {
    pub fn new(adapter: &wgpu::Adapter) -> Result<Self> {
        let wanted = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..<_>::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted))?;
        let compressor = GpuBlockCompressor::new(device.clone(), queue.clone());
        Ok(Self { device, queue, compressor, by_size: HashMap::new() })
    }

    /// Its name for a format. Its BC6H and BC7 take minutes to compile, and are left out.
    pub fn variant(format: Format) -> Option<CompressionVariant> {
        Some(match format {
            Format::Dxt1 => CompressionVariant::BC1,
            Format::Dxt3 => CompressionVariant::BC2,
            Format::Dxt5 => CompressionVariant::BC3,
            Format::Bc4 => CompressionVariant::BC4,
            Format::Bc5 => CompressionVariant::BC5,
            _ => return None,
        })
    }

    pub fn encode(
        &mut self,
        variant: CompressionVariant,
        image: &Image,
        out: &mut [u8],
    ) -> Result<()> {
        let Image { width, height, .. } = *image;
        let Resources { texture, view, blocks, readback } = self
            .by_size
            .entry((width, height))
            .or_insert_with(|| Resources::new(&self.device, width, height));
        let rows = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * width), ..<_>::default() };
        self.queue.write_texture(texture.as_image_copy(), &image.rgba, rows, texture.size());

        self.compressor.add_compression_task(variant, view, width, height, blocks, None, None);
        let mut encoder = self.device.create_command_encoder(&<_>::default());
        self.compressor.compress(&mut encoder.begin_compute_pass(&<_>::default()));
        encoder.copy_buffer_to_buffer(blocks, 0, readback, 0, out.len() as u64);
        self.queue.submit([encoder.finish()]);

        // A failure to map shows in `get_mapped_range`.
        readback.map_async(wgpu::MapMode::Read, .., drop);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        out.copy_from_slice(&readback.get_mapped_range(..out.len() as u64)?);
        readback.unmap();
        Ok(())
    }
}

impl Resources {
    fn new(device: &wgpu::Device, width: u32, height: u32) -> Self {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let size = u64::from(width) * u64::from(height);
        let buffer = |usage| {
            let wanted =
                wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
            device.create_buffer(&wanted)
        };
        Self {
            view: texture.create_view(&<_>::default()),
            texture,
            blocks: buffer(BufferUsages::STORAGE | BufferUsages::COPY_SRC),
            readback: buffer(BufferUsages::COPY_DST | BufferUsages::MAP_READ),
        }
    }
}
