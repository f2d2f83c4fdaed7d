//! Draws a texture with the adapter's own sampler and blending, a texel to a pixel.

use dxtc::wgpu::{self, TextureFormat, TextureUsages, TextureViewDimension as View};

use crate::rig::Rig;

/// The instance is `16 × image + level`, where an image is a layer, a face or a slice.
const WGSL: &str = "
@group(0) @binding(0) var source: TYPE<f32>;
@group(0) @binding(1) var nearest: sampler;

struct Corner {
    @builtin(position) position: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) @interpolate(flat) instance: u32,
}

@vertex fn corner(@builtin(vertex_index) i: u32, @builtin(instance_index) instance: u32) -> Corner {
    let uv = 2.0 * vec2(f32(i & 1u), f32(i >> 1u));
    return Corner(vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv, instance);
}

fn toward(face: u32, uv: vec2<f32>) -> vec3<f32> {
    let s = 2.0 * uv.x - 1.0;
    let t = 2.0 * uv.y - 1.0;
    return array(vec3(1, -t, -s), vec3(-1, -t, s), vec3(s, 1, t), vec3(s, -1, -t), vec3(s, -t, 1), vec3(-s, -t, -1))[face];
}

@fragment fn pixel(in: Corner) -> @location(0) vec4<f32> {
    let image = in.instance / 16u;
    let level = in.instance % 16u;
    return textureSampleLevel(source, nearest, PLACE, f32(level));
}";

pub struct Painter<'a> {
    rig: &'a Rig,
    source: &'a wgpu::Texture,
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    format: TextureFormat,
}

impl<'a> Painter<'a> {
    pub fn new(
        rig: &'a Rig,
        source: &'a wgpu::Texture,
        view: View,
        blend: Option<wgpu::BlendState>,
    ) -> Self {
        // An sRGB target undoes what the sampler does to an sRGB source.
        let format = [TextureFormat::Rgba8Unorm, TextureFormat::Rgba8UnormSrgb]
            [usize::from(source.format().is_srgb())];
        Self::with_target(rig, source, view, (format, blend))
    }

    /// A painter whose results are half floats.
    pub fn of_halves(rig: &'a Rig, source: &'a wgpu::Texture, view: View) -> Self {
        Self::with_target(rig, source, view, (TextureFormat::Rgba16Float, None))
    }

    fn with_target(
        rig: &'a Rig,
        source: &'a wgpu::Texture,
        view: View,
        (format, blend): (TextureFormat, Option<wgpu::BlendState>),
    ) -> Self {
        let slice = format!(
            "vec3(in.uv, (f32(image) + 0.5) / f32(max({}u >> level, 1u)))",
            source.depth_or_array_layers()
        );
        let (name, place) = match view {
            View::D1 | View::D2 => ("texture_2d", "in.uv"),
            View::D2Array => ("texture_2d_array", "in.uv, image"),
            View::Cube => ("texture_cube", "toward(image, in.uv)"),
            View::CubeArray => ("texture_cube_array", "toward(image % 6u, in.uv), image / 6u"),
            View::D3 => ("texture_3d", slice.as_str()),
        };
        let module = &rig.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: None,
            source: wgpu::ShaderSource::Wgsl(
                WGSL.replace("TYPE", name).replace("PLACE", place).into(),
            ),
        });
        let pipeline = rig.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let view = source.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(view),
            ..Default::default()
        });
        let sampler = rig.device.create_sampler(&Default::default());
        let group = rig.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[
                wgpu::BindGroupEntry {
                    binding: 0,
                    resource: wgpu::BindingResource::TextureView(&view),
                },
                wgpu::BindGroupEntry {
                    binding: 1,
                    resource: wgpu::BindingResource::Sampler(&sampler),
                },
            ],
        });
        Self { rig, source, pipeline, group, format }
    }

    /// What the sampler reads of one image.
    pub fn sample(&self, level: u32, image: u32) -> Vec<u8> {
        self.draw(level, image, None, wgpu::Color::WHITE)
    }

    pub fn draw(
        &self,
        level: u32,
        image: u32,
        background: Option<&[u8]>,
        constant: wgpu::Color,
    ) -> Vec<u8> {
        let size = self.source.size().mip_level_size(level, self.source.dimension());
        let usage =
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC | TextureUsages::COPY_DST;
        let target = self.rig.texture(self.format, [size.width, size.height, 1, 1], usage);
        if let Some(background) = background {
            self.rig.write(&target, 0, 0, background);
        }
        self.rig.run(|encoder| {
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                    view: &target.create_view(&Default::default()),
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store },
                })],
                ..Default::default()
            });
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, &self.group, &[]);
            pass.set_blend_constant(constant);
            pass.draw(0..3, 16 * image + level..16 * image + level + 1);
        });
        self.rig.read_texture(&target, 0, 0)
    }
}

/// How far an adapter's BC decoder may be from the formulas in each channel.
pub fn tolerance(rig: &Rig, format: dxtc::Format) -> [u8; 4] {
    const NVIDIA: u32 = 0x10de;
    match (rig.device.adapter_info().vendor, format) {
        (_, dxtc::Format::Bc7) => [0; 4],
        (NVIDIA, dxtc::Format::Bc4 | dxtc::Format::Bc5) => [7; 4],
        (NVIDIA, _) => [1, 5, 1, 7],
        _ => [2; 4],
    }
}
