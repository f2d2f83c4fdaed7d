//! Records a tile's commands, on the buffers that only the device sees.

use wgpu::{Buffer, BufferUsages as Usage};

use super::buffer;
use super::device::Device;
use crate::error::Result;
use crate::gpu::kernel::{Kernel, Load, STRIP_ROW_BYTES, Source, UNIFORM_BYTES};
use crate::gpu::plan::{Command, Place, STAMP_BYTES, TileBytes};
use crate::gpu::work::HEADER_BYTES;

/// A queue runs its submissions in order, so all tiles in flight share these. Each is made when it
/// is first needed, and replaced when it is too small.
#[derive(Default)]
pub(crate) struct DeviceBuffers {
    input: Option<Buffer>,
    output: Option<Buffer>,
    strip: Option<wgpu::TextureView>,
    pub(in crate::gpu) scratch: Option<Buffer>,
    stamps: Option<Buffer>,
}

pub(super) struct Recording<'a> {
    pub device: &'a Device,
    pub buffers: &'a mut DeviceBuffers,
    /// The upload and the readback.
    pub mapped: [&'a Buffer; 2],
    pub bytes: TileBytes,
    pub encoder: &'a mut wgpu::CommandEncoder,
}

impl Recording<'_> {
    pub fn add(&mut self, command: &Command) -> Result<()> {
        match *command {
            Command::Copy { from, from_offset, to, to_offset, bytes } => {
                let (from, to) = (self.buffer(from, bytes)?, self.buffer(to, bytes)?);
                self.encoder.copy_buffer_to_buffer(&from, from_offset, &to, to_offset, bytes);
            }
            Command::FillStrip => self.fill_strip(),
            Command::Dispatch { kernel, load, is_timed } => {
                self.dispatch(kernel, load, is_timed)?
            }
        }
        Ok(())
    }

    /// The input is made large enough for `used` bytes, since it holds only the header of a strip.
    fn buffer(&mut self, place: Place, used: u64) -> Result<Buffer> {
        let (device, buffers) = (self.device, &mut *self.buffers);
        let (label, kept, size, usage) = match (place, device.maps_directly) {
            (Place::Upload, _) | (Place::Input, true) => return Ok(self.mapped[0].clone()),
            (Place::Readback, _) | (Place::Output, true) => return Ok(self.mapped[1].clone()),
            (Place::Poison, _) => return device.poison_buffer(),
            (Place::Input, false) => {
                let usage = Usage::STORAGE | Usage::UNIFORM | Usage::COPY_DST;
                let size = buffer::roomy(used).min(self.mapped[0].size());
                ("dxtc input", &mut buffers.input, size, usage)
            }
            (Place::Output, false) => {
                let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
                ("dxtc output", &mut buffers.output, self.mapped[1].size(), usage)
            }
            (Place::Stamps, _) => {
                let usage = Usage::QUERY_RESOLVE | Usage::COPY_SRC;
                ("dxtc timestamps", &mut buffers.stamps, STAMP_BYTES, usage)
            }
        };
        Ok(buffer::at_least(&device.handle, label, kept, size, usage))
    }

    fn fill_strip(&mut self) {
        let extent = |bytes: u64| wgpu::Extent3d {
            width: STRIP_ROW_BYTES as u32 / 16,
            height: ((bytes - HEADER_BYTES as u64) / STRIP_ROW_BYTES as u64) as u32,
            depth_or_array_layers: 1,
        };
        let (filled, kept) = (extent(self.bytes.upload), &mut self.buffers.strip);
        kept.take_if(|view| view.texture().height() < filled.height);
        let view = kept.get_or_insert_with(|| {
            let (size, format) = (extent(self.mapped[0].size()), wgpu::TextureFormat::Rgba32Uint);
            let texture = buffer::create_texture(&self.device.handle, "dxtc strip", size, format);
            texture.create_view(&Default::default())
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: HEADER_BYTES as u64,
            bytes_per_row: Some(STRIP_ROW_BYTES as u32),
            rows_per_image: None,
        };
        let rows = wgpu::TexelCopyBufferInfo { buffer: self.mapped[0], layout };
        self.encoder.copy_buffer_to_texture(rows, view.texture().as_image_copy(), filled);
    }

    fn dispatch(&mut self, kernel: Kernel, load: Load, is_timed: bool) -> Result<()> {
        let (input, output) = (self.buffer(Place::Input, 0)?, self.buffer(Place::Output, 0)?);
        let first = |buffer, size| {
            let size = wgpu::BufferSize::new(size);
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size })
        };
        let source = match (kernel.source(), &self.buffers.strip) {
            (Source::Strip, Some(strip)) => wgpu::BindingResource::TextureView(strip),
            _ => first(&input, self.bytes.upload),
        };
        let resources =
            [source, first(&output, self.bytes.readback), first(&input, UNIFORM_BYTES as u64)];
        let (handle, program) = (&self.device.handle, self.device.program(kernel)?);
        let bindings = program.bind(handle, None, resources, &mut self.buffers.scratch, load);
        let (label, ty) = (Some("dxtc timestamps"), wgpu::QueryType::Timestamp);
        let queries = is_timed
            .then(|| handle.create_query_set(&wgpu::QuerySetDescriptor { label, ty, count: 2 }));
        bindings.dispatch(self.encoder, queries.as_ref());
        if let Some(queries) = queries {
            let stamps = self.buffer(Place::Stamps, 0)?;
            self.encoder.resolve_query_set(&queries, 0..2, &stamps, 0);
        }
        Ok(())
    }
}
