//! The device that the tests share, and plain ways to put data on it and get it back.

use dxtc::Codec;
use dxtc::wgpu::util::DeviceExt;
use dxtc::wgpu::{self, BufferUsages, Features, TextureFormat, TextureUsages};

pub struct Rig {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// On `device`, which cannot map storage buffers: the path of a discrete GPU.
    pub codec: Codec,
}

impl Rig {
    /// With BC and ASTC textures if the adapter has them.
    pub fn new() -> Option<Self> {
        let bc = Features::TEXTURE_COMPRESSION_BC | Features::TEXTURE_COMPRESSION_BC_SLICED_3D;
        let wanted = bc | Features::TEXTURE_COMPRESSION_ASTC;
        Some(Self::open(find_adapter()?.features() & wanted, Self::least_limits()))
    }

    /// The least that a device with compute shaders offers.
    pub fn least_limits() -> wgpu::Limits {
        wgpu::Limits::downlevel_defaults()
    }

    pub fn open(required_features: Features, required_limits: wgpu::Limits) -> Self {
        let descriptor =
            wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        let device = find_adapter().unwrap().request_device(&descriptor);
        let (device, queue) = pollster::block_on(device).unwrap();
        Self { codec: Codec::from_device(&device, &queue), device, queue }
    }

    /// Another device like this one.
    pub fn fresh(&self) -> Self {
        Self::open(self.device.features(), Self::least_limits())
    }

    /// Devices on which a small image takes many tiles: by its bindings, and by its dispatches.
    pub fn cramped(&self) -> [Self; 2] {
        [
            wgpu::Limits { max_storage_buffer_binding_size: 40_000, ..Self::least_limits() },
            wgpu::Limits { max_compute_workgroups_per_dimension: 3, ..Self::least_limits() },
        ]
        .map(|limits| Self::open(self.device.features(), limits))
    }

    pub fn samples_bc(&self) -> bool {
        self.device.features().contains(Features::TEXTURE_COMPRESSION_BC)
    }

    pub fn samples_astc(&self) -> bool {
        self.device.features().contains(Features::TEXTURE_COMPRESSION_ASTC)
    }

    pub fn is_gl(&self) -> bool {
        self.device.adapter_info().backend == wgpu::Backend::Gl
    }

    /// Submits what `record` records.
    pub fn run<T>(&self, record: impl FnOnce(&mut wgpu::CommandEncoder) -> T) -> T {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let value = record(&mut encoder);
        self.queue.submit([encoder.finish()]);
        value
    }

    pub fn storage(&self, contents: &[u8]) -> wgpu::Buffer {
        let usage = BufferUsages::STORAGE | BufferUsages::COPY_SRC;
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    }

    /// `size` is the width, the height, the layers and the levels.
    pub fn texture(
        &self,
        format: TextureFormat,
        size: [u32; 4],
        usage: TextureUsages,
    ) -> wgpu::Texture {
        let [width, height, depth_or_array_layers, mip_level_count] = size;
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers },
            mip_level_count,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }

    /// Fills one image of an uncompressed texture.
    pub fn write(&self, texture: &wgpu::Texture, level: u32, layer: u32, bytes: &[u8]) {
        let (image, extent) = image_of(texture, level, layer);
        let bytes_per_row = Some(bytes.len() as u32 / extent.height);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
        self.queue.write_texture(image, bytes, layout, extent);
    }

    pub fn read_buffer(&self, buffer: &wgpu::Buffer) -> Vec<u8> {
        self.read(buffer.size(), |encoder, to| {
            encoder.copy_buffer_to_buffer(buffer, 0, to, 0, None)
        })
    }

    /// One image, in tightly packed rows.
    pub fn read_texture(&self, texture: &wgpu::Texture, level: u32, layer: u32) -> Vec<u8> {
        let (image, extent) = image_of(texture, level, layer);
        let (side, _) = texture.format().block_dimensions();
        let row = extent.width / side * texture.format().block_copy_size(None).unwrap();
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let padded = self.read((stride * extent.height / side).into(), |encoder, buffer| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(stride), ..Default::default() };
            encoder.copy_texture_to_buffer(
                image,
                wgpu::TexelCopyBufferInfo { buffer, layout },
                extent,
            );
        });
        padded.chunks(stride as usize).flat_map(|line| &line[..row as usize]).copied().collect()
    }

    fn read(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Vec<u8> {
        let usage = BufferUsages::MAP_READ | BufferUsages::COPY_DST;
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let buffer = self.device.create_buffer(&descriptor);
        self.run(|encoder| copy(encoder, &buffer));
        buffer.map_async(wgpu::MapMode::Read, .., Result::unwrap);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        buffer.get_mapped_range(..).unwrap().to_vec()
    }
}

/// The adapter that [`Codec::gpu`] takes, from a new instance: on OpenGL the devices of one
/// instance share a context, and dropping one stops the others from drawing.
pub fn find_adapter() -> Option<wgpu::Adapter> {
    static BEST: std::sync::OnceLock<Vec<dxtc::AdapterInfo>> = std::sync::OnceLock::new();
    let best = BEST.get_or_init(Codec::adapters).first()?;
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends = wgpu::Backends::from_comma_list(best.api);
    let adapters = wgpu::Instance::new(descriptor).enumerate_adapters(wgpu::Backends::all());
    pollster::block_on(adapters).into_iter().find(|adapter| adapter.get_info().name == best.name)
}

pub fn has_lavapipe() -> bool {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.backends = wgpu::Backends::VULKAN;
    let adapters = wgpu::Instance::new(descriptor).enumerate_adapters(wgpu::Backends::VULKAN);
    cfg!(target_os = "linux")
        && pollster::block_on(adapters)
            .iter()
            .any(|adapter| adapter.get_info().name.contains("llvmpipe"))
}

fn image_of(
    texture: &wgpu::Texture,
    mip_level: u32,
    z: u32,
) -> (wgpu::TexelCopyTextureInfo<'_>, wgpu::Extent3d) {
    let extent = texture
        .size()
        .mip_level_size(mip_level, texture.dimension())
        .physical_size(texture.format());
    let origin = wgpu::Origin3d { x: 0, y: 0, z };
    (
        wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() },
        wgpu::Extent3d { depth_or_array_layers: 1, ..extent },
    )
}
