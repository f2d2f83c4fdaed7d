//! The plain wgpu that an engine would have already.

use dxtc::wgpu::{self, CommandEncoder, Device, Texture};

pub const SIDE: u32 = 512;

pub fn texture(
    device: &Device,
    format: wgpu::TextureFormat,
    levels: u32,
    usage: wgpu::TextureUsages,
) -> Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        size: wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 },
        dimension: wgpu::TextureDimension::D2,
        mip_level_count: levels,
        format,
        usage,
        sample_count: 1,
        view_formats: &[],
        label: None,
    })
}

fn view((texture, base_mip_level): (&Texture, u32)) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        base_mip_level,
        mip_level_count: Some(1),
        ..Default::default()
    })
}

pub fn draw_scene(device: &Device, encoder: &mut CommandEncoder, target: &Texture) {
    let module = &device.create_shader_module(wgpu::include_wgsl!("scene.wgsl"));
    let (entry_point, targets) = (None, &[Some(target.format().into())]);
    let vertex = wgpu::VertexState {
        module,
        entry_point,
        buffers: &[],
        compilation_options: Default::default(),
    };
    let fragment = wgpu::FragmentState {
        module,
        entry_point,
        targets,
        compilation_options: Default::default(),
    };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("scene"),
        vertex,
        fragment: Some(fragment),
        layout: None,
        cache: None,
        depth_stencil: None,
        multiview_mask: None,
        multisample: Default::default(),
        primitive: Default::default(),
    });
    let view = &view((target, 0));
    let color = wgpu::RenderPassColorAttachment {
        view,
        ops: Default::default(),
        depth_slice: None,
        resolve_target: None,
    };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(color)],
        ..Default::default()
    });
    pass.set_pipeline(&pipeline);
    pass.draw(0..3, 0..1);
}

/// Samples a level of one texture over a level of another.
pub fn blit(
    device: &Device,
    encoder: &mut CommandEncoder,
    blitter: &wgpu::util::TextureBlitter,
    from: (&Texture, u32),
    to: (&Texture, u32),
) {
    blitter.copy(device, encoder, &view(from), &view(to));
}

/// A level's texels.
pub fn read(
    device: &Device,
    queue: &wgpu::Queue,
    texture: &Texture,
    mip_level: u32,
) -> crate::Result<Vec<u8>> {
    let extent = texture.size().mip_level_size(mip_level, texture.dimension());
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: (4 * SIDE * extent.height).into(),
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let layout =
        wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() };
    let level = wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(level, wgpu::TexelCopyBufferInfo { buffer, layout }, extent);
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    let rows = buffer.get_mapped_range(..)?;
    Ok(rows
        .chunks(4 * SIDE as usize)
        .flat_map(|row| &row[..4 * extent.width as usize])
        .copied()
        .collect())
}
