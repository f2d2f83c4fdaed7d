//! Compiles a kernel when it is first needed, keeps it, and dispatches it.

use std::collections::HashMap;
use std::sync::Arc;

use wgpu::BufferUsages as Usage;

use super::buffer;
use crate::error::Result;
use crate::gpu::kernel::{self, Groups, HEADER_WORDS, Kernel, Load, Source};

/// Channel weights and cutoffs allow very many kernels, so the cache is emptied at this size.
const MOST_PROGRAMS: usize = 256;

#[derive(Default)]
pub(super) struct Pipelines {
    tables: Option<wgpu::Buffer>,
    /// Keyed by the source, and by whether there is a scratch buffer.
    layouts: HashMap<(Source, bool), wgpu::BindGroupLayout>,
    programs: HashMap<Kernel, Arc<Program>>,
    /// Keyed by their source and WGSL, since different kernels can have a pass in common.
    pipelines: HashMap<(Source, String), wgpu::ComputePipeline>,
}

/// A compiled kernel.
pub(in crate::gpu) struct Program {
    kernel: Kernel,
    label: String,
    tables: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    passes: Vec<CompiledPass>,
}

struct CompiledPass {
    label: String,
    pipeline: wgpu::ComputePipeline,
    groups: Groups,
}

/// A program with the resources of one dispatch.
pub(in crate::gpu) struct Bindings {
    program: Arc<Program>,
    group: wgpu::BindGroup,
    scratch: Option<wgpu::Buffer>,
    load: Load,
}

impl Pipelines {
    pub fn program(&mut self, device: &wgpu::Device, kernel: Kernel) -> Result<Arc<Program>> {
        if let Some(program) = self.programs.get(&kernel) {
            return Ok(program.clone());
        }
        if self.programs.len() >= MOST_PROGRAMS {
            *self = Self::default();
        }
        let upload = |words: &[u32]| {
            buffer::create_with(device, "dxtc tables", bytemuck::cast_slice(words), Usage::STORAGE)
        };
        let tables = match (kernel.own_tables(), &self.tables) {
            (Some(words), _) => upload(&words)?,
            (None, Some(shared)) => shared.clone(),
            (None, None) => self.tables.insert(upload(kernel::tables())?).clone(),
        };
        let (source, has_scratch) = (kernel.source(), kernel.scratch_bytes(0).is_some());
        let layout = self.layouts.entry((source, has_scratch));
        let layout = layout.or_insert_with(|| create_layout(device, source, has_scratch)).clone();
        let (label, mut passes) = (kernel.label(), Vec::new());
        for (number, pass) in kernel.passes().into_iter().enumerate() {
            let label = format!("{label}, pass {number}: {}", pass.entry);
            let pipeline = (self.pipelines.entry((source, pass.wgsl)))
                .or_insert_with_key(|(_, wgsl)| compile(device, &label, wgsl, &layout));
            passes.push(CompiledPass { label, pipeline: pipeline.clone(), groups: pass.groups });
        }
        let program = Arc::new(Program { kernel, label, tables, layout, passes });
        self.programs.insert(kernel, program.clone());
        Ok(program)
    }
}

fn compile(
    device: &wgpu::Device,
    label: &str,
    wgsl: &str,
    layout: &wgpu::BindGroupLayout,
) -> wgpu::ComputePipeline {
    let label = Some(label);
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label,
        bind_group_layouts: &[Some(layout)],
        immediate_size: 0,
    });
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label,
        layout: Some(&layout),
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
        entry_point: Some("main"),
        // The shaders with workgroup memory write all that they read, and clearing it is slow to
        // compile: <https://github.com/gfx-rs/wgpu/issues/4592>
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: false,
            ..Default::default()
        },
        cache: None,
    })
}

fn create_layout(
    device: &wgpu::Device,
    source: Source,
    has_scratch: bool,
) -> wgpu::BindGroupLayout {
    let buffer =
        |ty| wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    let storage = |read_only| buffer(wgpu::BufferBindingType::Storage { read_only });
    let texture = |sample_type| wgpu::BindingType::Texture {
        sample_type,
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let source = match source {
        Source::Strip => texture(wgpu::TextureSampleType::Uint),
        Source::Buffer => storage(true),
        Source::Texture => texture(wgpu::TextureSampleType::Float { filterable: false }),
    };
    let types = [storage(true), source, storage(false), buffer(wgpu::BufferBindingType::Uniform)];
    let visibility = wgpu::ShaderStages::COMPUTE;
    let entries: Vec<_> = (0..)
        .zip(types.into_iter().chain(has_scratch.then(|| storage(false))))
        .map(|(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("dxtc bindings"),
        entries: &entries,
    })
}

impl Program {
    /// Binds a source, a sink and a uniform, with the encoder's tables unless others are given. A
    /// kernel that has a scratch buffer uses the `kept` one, or replaces it with a larger.
    pub fn bind(
        self: Arc<Self>,
        device: &wgpu::Device,
        tables: Option<&wgpu::Buffer>,
        resources: [wgpu::BindingResource<'_>; 3],
        kept: &mut Option<wgpu::Buffer>,
        load: Load,
    ) -> Bindings {
        let scratch = self.kernel.scratch_bytes(load.blocks.into()).map(|size| {
            buffer::at_least(device, "dxtc scratch", kept, size, Usage::STORAGE | Usage::COPY_DST)
        });
        let tables = tables.unwrap_or(&self.tables).as_entire_binding();
        let last = scratch.as_ref().map(wgpu::Buffer::as_entire_binding);
        let entries: Vec<_> = (0..)
            .zip([tables].into_iter().chain(resources).chain(last))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(&self.label),
            layout: &self.layout,
            entries: &entries,
        });
        Bindings { program: self, group, scratch, load }
    }
}

impl Bindings {
    /// The two `queries` get the times at which the first pass began and the last ended.
    pub fn dispatch(&self, encoder: &mut wgpu::CommandEncoder, queries: Option<&wgpu::QuerySet>) {
        if let Some(scratch) = &self.scratch {
            encoder.clear_buffer(scratch, 0, Some(4 * HEADER_WORDS));
        }
        let descriptor = wgpu::ComputePassDescriptor {
            label: Some(&self.program.label),
            timestamp_writes: queries.map(|query_set| wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(0),
                end_of_pass_write_index: Some(1),
            }),
        };
        let mut compute = encoder.begin_compute_pass(&descriptor);
        compute.set_bind_group(0, &self.group, &[]);
        for pass in &self.program.passes {
            compute.insert_debug_marker(&pass.label);
            compute.set_pipeline(&pass.pipeline);
            compute.dispatch_workgroups(pass.groups.count(self.load), pass.groups.layers(), 1);
        }
    }
}
