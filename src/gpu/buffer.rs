//! Creates buffers, and the textures that shaders read.

use super::fault;
use crate::error::Result;

/// The most bytes that a storage binding may have.
pub(super) fn binding_limit(limits: &wgpu::Limits) -> u64 {
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
}

pub(super) fn create(device: &wgpu::Device, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&descriptor(size, usage, false))
}

pub(super) fn create_mapped(
    device: &wgpu::Device,
    size: u64,
    usage: wgpu::BufferUsages,
) -> wgpu::Buffer {
    device.create_buffer(&descriptor(size, usage, true))
}

/// Returns the kept buffer, after replacing it if it is missing or too small.
pub(super) fn at_least<'a>(
    device: &wgpu::Device,
    kept: &'a mut Option<wgpu::Buffer>,
    size: u64,
    usage: wgpu::BufferUsages,
) -> &'a wgpu::Buffer {
    kept.take_if(|buffer| buffer.size() < size);
    kept.get_or_insert_with(|| create(device, size, usage))
}

/// Creates a buffer that holds `bytes`. wgpu's own helper for this panics on a lost device.
pub(super) fn create_with(
    device: &wgpu::Device,
    bytes: &[u8],
    usage: wgpu::BufferUsages,
) -> Result<wgpu::Buffer> {
    let buffer = create_mapped(device, bytes.len() as u64, usage);
    buffer.get_mapped_range_mut(..).map_err(fault::failed)?.copy_from_slice(bytes);
    buffer.unmap();
    Ok(buffer)
}

/// Creates a 2D texture of one level, which is filled by a copy and read by a shader.
pub(super) fn create_texture(
    device: &wgpu::Device,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("dxtc"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

fn descriptor(
    size: u64,
    usage: wgpu::BufferUsages,
    mapped: bool,
) -> wgpu::BufferDescriptor<'static> {
    wgpu::BufferDescriptor { label: Some("dxtc"), size, usage, mapped_at_creation: mapped }
}
