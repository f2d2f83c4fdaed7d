//! Cuts an image on the device into tiles that fit the device's limits, and prepares the commands
//! for each.

use std::sync::Arc;

use wgpu::BufferUsages as Usage;

use super::check::{Access, Direction, Image, ImagePair, require};
use crate::error::Result;
use crate::format::Format;
use crate::gpu::buffer;
use crate::gpu::device::Gpu;
use crate::gpu::kernel::{Kernel, Tile};
use crate::gpu::pipelines::Program;

const ROW_ALIGNMENT: u64 = wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as u64;
/// The most blocks in a tile, which keeps a scratch buffer within 16 MiB.
const MOST_BLOCKS: u32 = 1 << 18;

/// One dispatch and the copies around it, ready to record.
pub(super) struct Step<'a> {
    program: Arc<Program>,
    group: wgpu::BindGroup,
    blocks: u32,
    before: Option<Transfer<'a>>,
    after: Option<Transfer<'a>>,
}

/// A tile of a texture, and the buffer that it is copied to or from.
struct Transfer<'a> {
    texture: wgpu::TexelCopyTextureInfo<'a>,
    extent: wgpu::Extent3d,
    buffer: wgpu::Buffer,
    stride: u32,
}

/// The element of a row: a texel or a block.
#[derive(Clone, Copy)]
struct Cell {
    side: u32,
    bytes: u64,
}

/// The source or the sink of a step. `start` and `stride` are in bytes, within the binding.
struct Attachment<'a> {
    binding: Binding,
    start: u64,
    stride: u64,
    transfer: Option<Transfer<'a>>,
}

enum Binding {
    Buffer { buffer: wgpu::Buffer, offset: u64, size: u64 },
    View(wgpu::TextureView),
}

pub(super) struct StepBuilder<'g> {
    pub gpu: &'g Gpu,
    pub direction: Direction,
    pub format: Format,
    /// The buffers that copies of texels and of blocks go through. Every step fills and drains
    /// them itself, so encoders may share them and be submitted in any order.
    pub scratch: &'g mut [Option<wgpu::Buffer>; 2],
}

impl StepBuilder<'_> {
    pub fn build<'a>(&mut self, kernel: Kernel, pair: &ImagePair<'a>) -> Result<Vec<Step<'a>>> {
        let program = self.gpu.program(kernel)?;
        let cells =
            [Cell { side: 1, bytes: 4 }, Cell { side: 4, bytes: self.format.block_bytes() as u64 }];
        let most = self.tile_size(pair, cells, program.most_blocks.min(MOST_BLOCKS))?;
        let mut steps = Vec::new();
        for y in (0..pair.size[1]).step_by(most[1] as usize) {
            for x in (0..pair.size[0]).step_by(most[0] as usize) {
                let size = [most[0].min(pair.size[0] - x), most[1].min(pair.size[1] - y)];
                let mut tile = Tile { origin: [x, y], size, ..Tile::default() };
                let texels = self.attach(pair.texels, cells[0], &tile);
                let blocks = self.attach(pair.blocks, cells[1], &tile);
                tile.across = size[0].div_ceil(4);
                tile.blocks = tile.across * size[1].div_ceil(4);
                [tile.texel_start, tile.texel_stride] =
                    [texels.start, texels.stride].map(|n| (n / 4) as u32);
                [tile.sub_block_start, tile.sub_block_stride] =
                    [blocks.start, blocks.stride].map(|n| (n / 8) as u32);
                if let Access::Copied(image) | Access::Loaded(image) = pair.texels {
                    let format = image.texture.format();
                    tile.bgra =
                        (format.remove_srgb_suffix() == wgpu::TextureFormat::Bgra8Unorm).into();
                    tile.srgb = format.is_srgb().into();
                }
                let [source, sink] = match self.direction {
                    Direction::Encode => [texels, blocks],
                    Direction::Decode => [blocks, texels],
                };
                let uniform = buffer::create_with(
                    &self.gpu.device,
                    bytemuck::bytes_of(&tile),
                    Usage::UNIFORM,
                )?;
                let resources = [
                    source.binding.resource(),
                    sink.binding.resource(),
                    uniform.as_entire_binding(),
                ];
                steps.push(Step {
                    group: program.bind(&self.gpu.device, resources),
                    program: program.clone(),
                    blocks: tile.blocks,
                    before: source.transfer,
                    after: sink.transfer,
                });
            }
        }
        Ok(steps)
    }

    /// The largest tile, in texels, whose blocks fit a dispatch and whose source and sink each
    /// fit a binding.
    fn tile_size(
        &self,
        pair: &ImagePair<'_>,
        cells: [Cell; 2],
        most_blocks: u32,
    ) -> Result<[u32; 2]> {
        let room = self.gpu.binding_limit().min(u32::MAX.into()).saturating_sub(self.alignment());
        let widest = most_blocks.min((room / 64) as u32).max(1);
        // Rows of 32 blocks need no padding in a copy.
        let widest = if widest > 32 { widest / 32 * 32 } else { widest };
        let across = pair.size[0].div_ceil(4).min(widest);
        let mut down = u64::from((most_blocks / across).max(1));
        for (access, cell) in [pair.texels, pair.blocks].into_iter().zip(cells) {
            let row = u64::from(4 * across / cell.side) * cell.bytes;
            let stride = match access {
                Access::Rows { stride, .. } => stride,
                Access::Copied(_) => row.next_multiple_of(ROW_ALIGNMENT),
                Access::Loaded(_) => continue,
            };
            let rows = room.saturating_sub(row) / stride + 1;
            if rows < pair.size[1].div_ceil(cell.side).into() {
                down = down.min(rows * u64::from(cell.side) / 4);
            }
            require(down > 0, "buffer of texels", || {
                format!("four rows {stride} bytes apart are more than the device can bind")
            })?;
        }
        Ok([4 * across, 4 * down as u32])
    }

    fn alignment(&self) -> u64 {
        self.gpu.limits.min_storage_buffer_offset_alignment.into()
    }

    fn attach<'a>(&mut self, access: Access<'a>, cell: Cell, tile: &Tile) -> Attachment<'a> {
        let [columns, rows] = tile.size.map(|side| side.div_ceil(cell.side));
        let (row, more_rows) = (u64::from(columns) * cell.bytes, u64::from(rows - 1));
        match access {
            Access::Rows { buffer, start, stride } => {
                let [x, y] = tile.origin.map(|at| u64::from(at / cell.side));
                let first = start + y * stride + x * cell.bytes;
                let start = first % self.alignment();
                let (offset, size) = (first - start, start + more_rows * stride + row);
                let binding = Binding::Buffer { buffer: buffer.clone(), offset, size };
                Attachment { binding, start, stride, transfer: None }
            }
            Access::Copied(Image { texture, level, layer }) => {
                let stride = row.next_multiple_of(ROW_ALIGNMENT);
                let size = (more_rows + 1) * stride;
                let scratch = &mut self.scratch[usize::from(cell.side > 1)];
                scratch.take_if(|buffer| buffer.size() < size);
                let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
                let buffer =
                    scratch.get_or_insert_with(|| buffer::create(&self.gpu.device, size, usage));
                let origin = wgpu::Origin3d { x: tile.origin[0], y: tile.origin[1], z: layer };
                let transfer = Transfer {
                    texture: wgpu::TexelCopyTextureInfo {
                        mip_level: level,
                        origin,
                        ..texture.as_image_copy()
                    },
                    extent: wgpu::Extent3d {
                        width: columns * cell.side,
                        height: rows * cell.side,
                        depth_or_array_layers: 1,
                    },
                    buffer: buffer.clone(),
                    stride: stride as u32,
                };
                let size = more_rows * stride + row;
                let binding = Binding::Buffer { buffer: buffer.clone(), offset: 0, size };
                Attachment { binding, start: 0, stride, transfer: Some(transfer) }
            }
            Access::Loaded(Image { texture, level, layer }) => {
                let view = texture.create_view(&wgpu::TextureViewDescriptor {
                    dimension: Some(wgpu::TextureViewDimension::D2),
                    usage: Some(wgpu::TextureUsages::TEXTURE_BINDING),
                    base_mip_level: level,
                    mip_level_count: Some(1),
                    base_array_layer: layer,
                    array_layer_count: Some(1),
                    ..Default::default()
                });
                Attachment { binding: Binding::View(view), start: 0, stride: 0, transfer: None }
            }
        }
    }
}

impl Binding {
    fn resource(&self) -> wgpu::BindingResource<'_> {
        match self {
            &Self::Buffer { ref buffer, offset, size } => {
                let size = wgpu::BufferSize::new(size);
                wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size })
            }
            Self::View(view) => wgpu::BindingResource::TextureView(view),
        }
    }
}

impl Transfer<'_> {
    fn rows(&self) -> wgpu::TexelCopyBufferInfo<'_> {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.stride), ..Default::default() };
        wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout }
    }
}

impl Step<'_> {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some(copy) = &self.before {
            encoder.copy_texture_to_buffer(copy.texture, copy.rows(), copy.extent);
        }
        self.program.dispatch(encoder, &self.group, self.blocks);
        if let Some(copy) = &self.after {
            encoder.copy_buffer_to_texture(copy.rows(), copy.texture, copy.extent);
        }
    }
}
