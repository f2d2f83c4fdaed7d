//! Compiles a kernel when it is first needed, keeps it, and dispatches it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::kernel::{self, Groups, HEADER_WORDS, Kernel, Source};
use super::{buffer, fault};
use crate::error::Result;
use crate::sync::lock;

/// Channel weights and cutoffs allow very many kernels, so the cache is emptied at this size.
const MOST_PROGRAMS: usize = 256;

#[derive(Default)]
pub(super) struct Pipelines(Mutex<Option<Cache>>);

struct Cache {
    tables: wgpu::Buffer,
    /// The layout for each kind of `Source`, in its order: without a board, and with one.
    layouts: [[Option<wgpu::BindGroupLayout>; 2]; 3],
    programs: HashMap<Kernel, Arc<Program>>,
    /// Keyed by their source and WGSL, since different kernels can have a pass in common.
    pipelines: HashMap<(Source, String), wgpu::ComputePipeline>,
}

/// A compiled kernel.
pub(super) struct Program {
    kernel: Kernel,
    tables: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    passes: Vec<(wgpu::ComputePipeline, Groups)>,
    /// The most blocks that a dispatch may have, to stay within the device's limits and end soon.
    pub most_blocks: u32,
}

/// The resources of one dispatch.
pub(super) struct Bindings {
    group: wgpu::BindGroup,
    board: Option<wgpu::Buffer>,
}

impl Pipelines {
    pub fn program(&self, device: &wgpu::Device, kernel: Kernel) -> Result<Arc<Program>> {
        let mut cache = lock(&self.0);
        let cache = match &mut *cache {
            Some(cache) => cache,
            empty => empty.insert(fault::guard(device, || Cache::new(device))?),
        };
        if let Some(program) = cache.programs.get(&kernel) {
            return Ok(program.clone());
        }
        if cache.programs.len() >= MOST_PROGRAMS {
            cache.programs.clear();
            cache.pipelines.clear();
        }
        let has_board = kernel.board_bytes(0).is_some();
        let layout = match &mut cache.layouts[kernel.source() as usize][usize::from(has_board)] {
            Some(layout) => layout.clone(),
            empty => {
                let layout = || Ok(create_layout(device, kernel.source(), has_board));
                empty.insert(fault::guard(device, layout)?).clone()
            }
        };
        let limits = device.limits();
        let room = buffer::binding_limit(&limits);
        let mut most_blocks = kernel.blocks_per_submission().min(kernel.blocks_on_board(room));
        let mut passes = Vec::new();
        for pass in kernel.passes() {
            let key = (kernel.source(), pass.wgsl);
            let pipeline = match cache.pipelines.get(&key) {
                Some(pipeline) => pipeline.clone(),
                None => fault::guard(device, || Ok(compile(device, &key.1, &layout)))?,
            };
            if let Groups::Blocks(each) = pass.groups {
                let groups = limits.max_compute_workgroups_per_dimension;
                most_blocks = most_blocks.min(groups.saturating_mul(each));
            }
            passes.push((pipeline.clone(), pass.groups));
            cache.pipelines.insert(key, pipeline);
        }
        let program =
            Arc::new(Program { kernel, tables: cache.tables.clone(), layout, passes, most_blocks });
        cache.programs.insert(kernel, program.clone());
        Ok(program)
    }
}

fn compile(
    device: &wgpu::Device,
    wgsl: &str,
    layout: &wgpu::BindGroupLayout,
) -> wgpu::ComputePipeline {
    let label = Some("dxtc");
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
        // The shaders with workgroup memory write all that they read.
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: false,
            ..Default::default()
        },
        cache: None,
    })
}

fn create_layout(device: &wgpu::Device, source: Source, has_board: bool) -> wgpu::BindGroupLayout {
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
        .zip(types.into_iter().chain(has_board.then(|| storage(false))))
        .map(|(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
        .collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
        label: Some("dxtc"),
        entries: &entries,
    })
}

impl Cache {
    fn new(device: &wgpu::Device) -> Result<Self> {
        let layouts = Default::default();
        let tables = bytemuck::cast_slice(kernel::tables());
        let tables = buffer::create_with(device, tables, wgpu::BufferUsages::STORAGE)?;
        Ok(Self { tables, layouts, programs: HashMap::new(), pipelines: HashMap::new() })
    }
}

impl Program {
    /// Binds a source, a sink and a uniform, with the encoder's tables unless others are given. A
    /// kernel that has a board uses the kept one, or replaces it with one that has room for
    /// `blocks`.
    pub fn bind(
        &self,
        device: &wgpu::Device,
        tables: Option<&wgpu::Buffer>,
        resources: [wgpu::BindingResource<'_>; 3],
        (kept, blocks): (&mut Option<wgpu::Buffer>, u32),
    ) -> Bindings {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_DST;
        let board = self.kernel.board_bytes(blocks.into());
        let board = board.map(|size| buffer::at_least(device, kept, size, usage).clone());
        let tables = tables.unwrap_or(&self.tables).as_entire_binding();
        let last = board.as_ref().map(wgpu::Buffer::as_entire_binding);
        let entries: Vec<_> = (0..)
            .zip([tables].into_iter().chain(resources).chain(last))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("dxtc"),
            layout: &self.layout,
            entries: &entries,
        });
        Bindings { group, board }
    }

    /// Only rate-distortion optimisation has chunks.
    pub fn dispatch(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        bindings: &Bindings,
        [blocks, chunks]: [u32; 2],
    ) {
        if let Some(board) = &bindings.board {
            encoder.clear_buffer(board, 0, Some(4 * HEADER_WORDS));
        }
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some("dxtc"), timestamp_writes: None };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        pass.set_bind_group(0, &bindings.group, &[]);
        for (pipeline, groups) in &self.passes {
            pass.set_pipeline(pipeline);
            let groups = match *groups {
                Groups::Blocks(each) => blocks.div_ceil(each),
                Groups::Chunks => chunks,
            };
            pass.dispatch_workgroups(groups, 1, 1);
        }
    }
}
