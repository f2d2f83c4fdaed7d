//! Compiles a kernel when it is first needed, keeps it, and dispatches it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::kernel::{self, Kernel};
use super::{buffer, fault};
use crate::error::Result;
use crate::sync::lock;

/// Channel weights and cutoffs allow very many kernels, so the cache is emptied at this size.
const MOST_PROGRAMS: usize = 256;

#[derive(Default)]
pub(super) struct Pipelines(Mutex<Option<Cache>>);

struct Cache {
    tables: wgpu::Buffer,
    /// The layout for each kind of `Source`, in its order.
    layouts: [wgpu::BindGroupLayout; 3],
    programs: HashMap<Kernel, Arc<Program>>,
    /// Keyed by their WGSL, since different kernels can have a pass in common.
    pipelines: HashMap<String, wgpu::ComputePipeline>,
}

/// A compiled kernel.
pub(super) struct Program {
    tables: wgpu::Buffer,
    layout: wgpu::BindGroupLayout,
    /// Each pass's pipeline, and the number of blocks that one of its workgroups takes.
    passes: Vec<(wgpu::ComputePipeline, u32)>,
    /// The most blocks that a dispatch may have, to stay within the device's limits and end soon.
    pub most_blocks: u32,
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
        let layout = cache.layouts[kernel.source() as usize].clone();
        let mut most_blocks = kernel.blocks_per_submission();
        let mut passes = Vec::new();
        for pass in kernel.passes() {
            let pipeline = match cache.pipelines.get(&pass.wgsl) {
                Some(pipeline) => pipeline.clone(),
                None => fault::guard(device, || Ok(compile(device, &pass.wgsl, &layout)))?,
            };
            let groups = device.limits().max_compute_workgroups_per_dimension;
            most_blocks = most_blocks.min(groups.saturating_mul(pass.blocks_per_group));
            passes.push((pipeline.clone(), pass.blocks_per_group));
            cache.pipelines.insert(pass.wgsl, pipeline);
        }
        let program =
            Arc::new(Program { tables: cache.tables.clone(), layout, passes, most_blocks });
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
        // The one shader with workgroup memory writes all that it reads.
        compilation_options: wgpu::PipelineCompilationOptions {
            zero_initialize_workgroup_memory: false,
            ..Default::default()
        },
        cache: None,
    })
}

impl Cache {
    fn new(device: &wgpu::Device) -> Result<Self> {
        let buffer = |ty| wgpu::BindingType::Buffer {
            ty,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let storage = |read_only| buffer(wgpu::BufferBindingType::Storage { read_only });
        let texture = |sample_type| wgpu::BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let floats = wgpu::TextureSampleType::Float { filterable: false };
        let layouts = [texture(wgpu::TextureSampleType::Uint), storage(true), texture(floats)].map(
            |source| {
                let types = [
                    storage(true),
                    source,
                    storage(false),
                    buffer(wgpu::BufferBindingType::Uniform),
                ];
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
                device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                    label: Some("dxtc"),
                    entries: &entries,
                })
            },
        );
        let tables = bytemuck::cast_slice(kernel::tables());
        let tables = buffer::create_with(device, tables, wgpu::BufferUsages::STORAGE)?;
        Ok(Self { tables, layouts, programs: HashMap::new(), pipelines: HashMap::new() })
    }
}

impl Program {
    /// Binds a source, a sink and a uniform, with the encoder's tables unless others are given.
    pub fn bind<'a>(
        &'a self,
        device: &wgpu::Device,
        tables: Option<&'a wgpu::Buffer>,
        resources: [wgpu::BindingResource<'a>; 3],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip([tables.unwrap_or(&self.tables).as_entire_binding()].into_iter().chain(resources))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor {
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
