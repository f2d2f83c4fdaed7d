//! Compiles a kernel when it is first needed, keeps it, and dispatches it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::kernel::Kernel;
use super::{Gpu, fault, passes};
use crate::Result;

/// Weights and cutoffs make endless recipes, so the cache starts afresh at this many.
const MOST_PROGRAMS: usize = 256;

#[derive(Default)]
pub(super) struct Pipelines(Mutex<Option<Cache>>);

struct Cache {
    tables: wgpu::Buffer,
    /// For a source that is a buffer, and one that is a texture.
    layouts: [wgpu::BindGroupLayout; 2],
    programs: HashMap<Kernel, Arc<Program>>,
    /// By their WGSL, since formats and options share passes.
    pipelines: HashMap<String, wgpu::ComputePipeline>,
}

/// A compiled kernel.
pub(super) struct Program {
    tables: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    /// Each with the blocks that one of its workgroups takes.
    passes: Vec<(wgpu::ComputePipeline, u32)>,
    /// The most blocks in a dispatch: within the device's limit, and soon over.
    pub most_blocks: u32,
}

impl Gpu {
    pub(super) fn program(&self, kernel: Kernel) -> Result<Arc<Program>> {
        let mut cache = self.pipelines.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cache = match &mut *cache {
            Some(cache) => cache,
            empty => empty.insert(fault::guard(&self.device, || Cache::new(self))?),
        };
        if let Some(program) = cache.programs.get(&kernel) {
            return Ok(program.clone());
        }
        if cache.programs.len() >= MOST_PROGRAMS {
            cache.programs.clear();
            cache.pipelines.clear();
        }
        let layout = cache.layouts[usize::from(kernel.reads_texture())].clone();
        let mut most_blocks = kernel.blocks_per_submission();
        let mut passes = Vec::new();
        for pass in kernel.passes() {
            let pipeline = match cache.pipelines.get(&pass.wgsl) {
                Some(pipeline) => pipeline.clone(),
                None => fault::guard(&self.device, || Ok(self.compile(&pass.wgsl, &layout)))?,
            };
            let groups = self.limits.max_compute_workgroups_per_dimension;
            most_blocks = most_blocks.min(groups.saturating_mul(pass.blocks_per_group));
            passes.push((pipeline.clone(), pass.blocks_per_group));
            cache.pipelines.insert(pass.wgsl, pipeline);
        }
        let program =
            Arc::new(Program { tables: cache.tables.clone(), layout, passes, most_blocks });
        cache.programs.insert(kernel, program.clone());
        Ok(program)
    }

    fn compile(&self, wgsl: &str, layout: &wgpu::BindGroupLayout) -> wgpu::ComputePipeline {
        let label = Some("dxtc");
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(layout)],
            immediate_size: 0,
        });
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module: &self
                .device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some("main"),
            compilation_options: Default::default(),
            cache: None,
        })
    }
}

impl Cache {
    fn new(gpu: &Gpu) -> Result<Self> {
        let buffer = |ty| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let storage = |read_only| buffer(wgpu::BufferBindingType::Storage { read_only });
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let layouts = [storage(true), texture].map(|source| {
            let types =
                [storage(true), source, storage(false), buffer(wgpu::BufferBindingType::Uniform)];
            let visibility = wgpu::ShaderStages::COMPUTE;
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
                    binding,
                    visibility,
                    ty,
                    count: None,
                })
                .collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some("dxtc"),
                entries: &entries,
            })
        });
        let tables = bytemuck::cast_slice(passes::tables());
        let tables = gpu.buffer_of(tables, wgpu::BufferUsages::STORAGE)?;
        Ok(Self { tables, layouts, programs: HashMap::new(), pipelines: HashMap::new() })
    }
}

impl Program {
    /// Binds a source, a sink and a uniform. The group serves every program with such a source.
    pub fn bind(&self, gpu: &Gpu, resources: [wgpu::BindingResource<'_>; 3]) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip([self.tables.as_entire_binding()].into_iter().chain(resources))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("dxtc"),
            layout: &self.layout,
            entries: &entries,
        })
    }

    pub fn dispatch(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        group: &wgpu::BindGroup,
        blocks: u32,
    ) {
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some("dxtc"), timestamp_writes: None };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        pass.set_bind_group(0, group, &[]);
        for (pipeline, blocks_per_group) in &self.passes {
            pass.set_pipeline(pipeline);
            pass.dispatch_workgroups(blocks.div_ceil(*blocks_per_group), 1, 1);
        }
    }
}
