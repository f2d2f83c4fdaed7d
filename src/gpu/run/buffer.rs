//! Creates buffers, and the textures that shaders read. Each has a label for graphics debuggers.

use wgpu::{Buffer, BufferUsages, Device};

use super::fault;
use crate::error::Result;

pub fn create(device: &Device, label: &str, size: u64, usage: BufferUsages) -> Buffer {
    let label = Some(label);
    device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
}

pub fn create_mapped(device: &Device, label: &str, size: u64, usage: BufferUsages) -> Buffer {
    let label = Some(label);
    device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: true })
}

/// A size with up to a quarter to spare, so that a buffer which grows is seldom replaced.
pub fn roomy(size: u64) -> u64 {
    size.next_multiple_of((size.next_power_of_two() / 8).max(16))
}

/// Returns the kept buffer, after replacing it if it is missing or too small.
pub fn at_least(
    device: &Device,
    label: &str,
    kept: &mut Option<Buffer>,
    size: u64,
    usage: BufferUsages,
) -> Buffer {
    kept.take_if(|buffer| buffer.size() < size);
    kept.get_or_insert_with(|| create(device, label, size, usage)).clone()
}

/// Creates a buffer that holds `bytes`. wgpu's `create_buffer_init` panics on a lost device:
/// <https://docs.rs/crate/wgpu/30.0.2/source/src/util/device.rs>
pub fn create_with(
    device: &Device,
    label: &str,
    bytes: &[u8],
    usage: BufferUsages,
) -> Result<Buffer> {
    let buffer = create_mapped(device, label, bytes.len() as u64, usage);
    buffer.get_mapped_range_mut(..).map_err(fault::failed)?.copy_from_slice(bytes);
    buffer.unmap();
    Ok(buffer)
}

/// Creates a 2D texture of one level, which is filled by a copy and read by a shader.
pub fn create_texture(
    device: &Device,
    label: &str,
    size: wgpu::Extent3d,
    format: wgpu::TextureFormat,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some(label),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    })
}
