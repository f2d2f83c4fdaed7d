//! Cuts an image on the device into tiles that fit the device's limits, and prepares the commands
//! for each.

use std::sync::Arc;

use wgpu::BufferUsages as Usage;

use super::check::{Access, Direction, Image, loading, require};
use crate::error::Result;
use crate::format::Format;
use crate::format::mips::{Curve, Filter, FloatTaps, Taps};
use crate::format::rdo::{CHUNK_BLOCKS, Rdo, chunk_rows};
use crate::gpu::context::Workspace;
use crate::gpu::kernel::{Kernel, Load, Tile, float_mip_tile, mip_tile};
use crate::gpu::run::{Bindings, Device, Program, buffer};
use crate::texture::{Unit, image_len};

const ROW_ALIGNMENT: u64 = wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as u64;

/// The dispatches of one tile and the copies around them, ready to record.
pub(super) struct BoundTile<'a> {
    dispatches: Vec<Bindings>,
    before: Option<TextureCopy<'a>>,
    after: Option<TextureCopy<'a>>,
}

/// A tile of a texture, and the buffer that it is copied to or from.
struct TextureCopy<'a> {
    texture: wgpu::TexelCopyTextureInfo<'a>,
    extent: wgpu::Extent3d,
    buffer: wgpu::Buffer,
    stride: u32,
}

/// The source or the sink of a tile. `start` and `stride` are in bytes, within the binding.
struct Attachment<'a> {
    binding: Binding,
    start: u64,
    stride: u64,
    transfer: Option<TextureCopy<'a>>,
}

#[derive(Clone)]
enum Binding {
    Buffer { buffer: wgpu::Buffer, offset: u64, size: u64 },
    View(wgpu::TextureView),
}

pub(super) struct TileBuilder<'g> {
    pub device: &'g Device,
    pub direction: Direction,
    pub format: Format,
    pub rdo: Option<Rdo>,
    /// Every tile fills and drains the staging and scratch buffers itself, so encoders may share
    /// them and be submitted in any order.
    pub workspace: &'g mut Workspace,
}

impl TileBuilder<'_> {
    /// The tiles that encode or decode one image.
    pub fn build<'a>(
        &mut self,
        kernel: Kernel,
        whole: [u32; 2],
        pair: [&Access<'a>; 2],
    ) -> Result<Vec<BoundTile<'a>>> {
        let (limits, mut programs) = (self.device.tile_limits, vec![self.device.program(kernel)?]);
        let mut most_blocks = limits.most_blocks(kernel);
        if let Some(rdo) = self.rdo {
            let optimize = Kernel::Optimize(rdo.params, kernel.source());
            programs.push(self.device.program(optimize)?);
            most_blocks = limits.most_blocks(optimize).min(limits.allowed_blocks(kernel));
        }
        let (units, footprint) = ([self.texel(), self.format.into()], self.format.footprint());
        let most = self.tile_size(whole, pair, units, most_blocks)?;
        let mut tiles = Vec::new();
        for y in (0..whole[1]).step_by(most[1] as usize) {
            for x in (0..whole[0]).step_by(most[0] as usize) {
                let size = [most[0].min(whole[0] - x), most[1].min(whole[1] - y)];
                let mut tile = kernel.complete(Tile { origin: [x, y], size, ..Tile::default() });
                let texels = self.attach(pair[0], units[0], &tile);
                let blocks = self.attach(pair[1], units[1], &tile);
                let grid = footprint.grid(size.into());
                (tile.across, tile.blocks) = (grid.across, grid.count() as u32);
                if let Some(rdo) = self.rdo {
                    (tile.price, tile.chunk_blocks) =
                        (rdo.price, tile.across * chunk_rows(footprint.grid(whole.into())));
                }
                texels.describe(pair[0], self.format, &mut tile);
                [tile.sub_block_start, tile.sub_block_stride] =
                    [blocks.start, blocks.stride].map(|n| (n / 8) as u32);
                let [source, sink] = match self.direction {
                    Direction::Encode => [texels, blocks],
                    Direction::Decode => [blocks, texels],
                };
                tiles.push(self.bind(&programs, &tile, None, [source, sink])?);
            }
        }
        Ok(tiles)
    }

    /// The tiles that filter a level of size `from` into `level`, a buffer with no padding.
    pub fn build_mip<'a>(
        &mut self,
        filter: Filter,
        (source, from): (&Access<'a>, [u32; 2]),
        level: &wgpu::Buffer,
    ) -> Result<Vec<BoundTile<'a>>> {
        let (mut table, sides) = (Vec::new(), from.map(|side| (side, (side / 2).max(1))));
        let (kernel, mut tile) = if filter.space.curve == Curve::Half {
            let taps = sides.map(|(from, to)| FloatTaps::new(from, to, filter));
            let is_signed = self.format.info().is_signed;
            (
                Kernel::FloatMip { source: source.kind(), is_signed },
                float_mip_tile(&taps, &mut table),
            )
        } else {
            let taps = sides
                .map(|(from, to)| Taps::new(from, to, filter.kernel).resolved(filter.edge, from));
            (Kernel::Mip(source.kind()), mip_tile(taps.each_ref(), filter, &mut table))
        };
        let program = self.device.program(kernel)?;
        let table = bytemuck::cast_slice(&table);
        let table = buffer::create_with(&self.device.handle, "dxtc taps", table, Usage::STORAGE)?;
        let [width, height] = tile.size;
        let rows = self.device.tile_limits.allowed_blocks(kernel) / width;
        require(rows > 0, "device", || format!("it cannot dispatch a row of {width} texels"))?;
        let mut texels = self.attach(source, self.texel(), &Tile { size: from, ..Tile::default() });
        texels.describe(source, self.format, &mut tile);
        let tiles = (0..height).step_by(rows as usize).map(|first_row| {
            let tile = Tile { first_row, blocks: width * rows.min(height - first_row), ..tile };
            let binding = Binding::Buffer {
                buffer: level.clone(),
                offset: 0,
                size: image_len(self.texel(), (width, height)),
            };
            let sink = Attachment { binding, start: 0, stride: 0, transfer: None };
            // Only the first tile copies the source.
            let source = Attachment {
                binding: texels.binding.clone(),
                transfer: texels.transfer.take(),
                ..texels
            };
            self.bind(std::slice::from_ref(&program), &tile, Some(&table), [source, sink])
        });
        tiles.collect()
    }

    /// Checks that the filter can bind the whole of a source of this size, and the level below it.
    pub fn check_mip(&self, source: &Access<'_>, [width, height]: [u32; 2]) -> Result<()> {
        let texel = self.texel().bytes() as u64;
        let row = texel * u64::from(width);
        let bytes = match *source {
            Access::Rows { stride, .. } => stride * u64::from(height) + self.alignment(),
            Access::Copied(_) => row.next_multiple_of(ROW_ALIGNMENT) * u64::from(height),
            Access::Loaded(_) => {
                texel * u64::from(width.div_ceil(2)) * u64::from(height.div_ceil(2))
            }
        };
        let limit = self.binding_limit();
        require(bytes <= limit, "source", || {
            format!(
                "filtering its mips needs a binding of {bytes} bytes, and the device allows {limit}"
            )
        })
    }

    fn bind<'a>(
        &mut self,
        programs: &[Arc<Program>],
        tile: &Tile,
        tables: Option<&wgpu::Buffer>,
        [source, sink]: [Attachment<'a>; 2],
    ) -> Result<BoundTile<'a>> {
        let (device, bytes) = (&self.device.handle, bytemuck::bytes_of(tile));
        let uniform = buffer::create_with(device, "dxtc uniform", bytes, Usage::UNIFORM)?;
        let chunks =
            if tile.chunk_blocks > 0 { tile.blocks.div_ceil(tile.chunk_blocks) } else { 0 };
        let load = Load { blocks: tile.blocks, chunks };
        let dispatches = programs.iter().map(|program| {
            let resources =
                [source.binding.resource(), sink.binding.resource(), uniform.as_entire_binding()];
            program.clone().bind(
                device,
                tables,
                resources,
                &mut self.workspace.buffers.scratch,
                load,
            )
        });
        Ok(BoundTile {
            dispatches: dispatches.collect(),
            before: source.transfer,
            after: sink.transfer,
        })
    }

    /// The largest tile, in texels, whose blocks fit a dispatch and whose source and sink each
    /// fit a binding. With rate-distortion optimisation, it holds whole chunks.
    fn tile_size(
        &self,
        whole: [u32; 2],
        pair: [&Access<'_>; 2],
        units: [Unit; 2],
        most_blocks: u32,
    ) -> Result<[u32; 2]> {
        let room = self.binding_limit().saturating_sub(self.alignment());
        let footprint = self.format.footprint();
        let grid = footprint.grid(whole.into());
        let widest =
            most_blocks.min((room / (footprint.texels() * units[0].bytes()) as u64) as u32).max(1);
        // Rows of 32 blocks of an even width need no padding in a copy.
        let widest = if widest > 32 { widest / 32 * 32 } else { widest };
        let widest = if self.rdo.is_some() { widest.min(CHUNK_BLOCKS) } else { widest };
        let across = grid.across.min(widest);
        let mut down = u64::from((most_blocks / across).max(1));
        for (access, unit) in pair.into_iter().zip(units) {
            let row = image_len(unit, (footprint.width * across, 1));
            let stride = match *access {
                Access::Rows { stride, .. } => stride,
                Access::Copied(_) => row.next_multiple_of(ROW_ALIGNMENT),
                Access::Loaded(_) => continue,
            };
            let rows = room.saturating_sub(row) / stride + 1;
            if rows < unit.footprint().grid(whole.into()).down.into() {
                down = down
                    .min(rows * u64::from(unit.footprint().height) / u64::from(footprint.height));
            }
            require(down > 0, "buffer of texels", || {
                format!("a block's rows, {stride} bytes apart, are more than the device can bind")
            })?;
        }
        if self.rdo.is_some() {
            if down < grid.down.into() {
                down -= down % u64::from(chunk_rows(grid));
            }
            require(down > 0 && across == grid.across.min(CHUNK_BLOCKS), "device", || {
                "it cannot bind a whole chunk for rate-distortion optimisation".to_owned()
            })?;
        }
        Ok([footprint.width * across, footprint.height * down as u32])
    }

    fn texel(&self) -> Unit {
        self.format.texel_type().into()
    }

    /// The most bytes of a binding, kept low enough that every offset within it fits a `u32`.
    fn binding_limit(&self) -> u64 {
        self.device.tile_limits.binding.min(u32::MAX.into())
    }

    fn alignment(&self) -> u64 {
        self.device.limits.min_storage_buffer_offset_alignment.into()
    }

    fn attach<'a>(&mut self, access: &Access<'a>, unit: Unit, tile: &Tile) -> Attachment<'a> {
        let (footprint, row) = (unit.footprint(), image_len(unit, (tile.size[0], 1)));
        let more_rows = u64::from(footprint.grid(tile.size.into()).down - 1);
        match *access {
            Access::Rows { ref buffer, start, stride } => {
                let [x, y] = tile.origin;
                let first =
                    start + u64::from(y / footprint.height) * stride + image_len(unit, (x, 1));
                let start = first % self.alignment();
                let (offset, size) = (first - start, start + more_rows * stride + row);
                let binding = Binding::Buffer { buffer: buffer.clone(), offset, size };
                Attachment { binding, start, stride, transfer: None }
            }
            Access::Copied(Image { texture, level, layer }) => {
                let stride = row.next_multiple_of(ROW_ALIGNMENT);
                let size = (more_rows + 1) * stride;
                let (label, kept) = match unit.format() {
                    Some(_) => ("dxtc staged blocks", &mut self.workspace.staged_blocks),
                    None => ("dxtc staged texels", &mut self.workspace.staged_texels),
                };
                let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
                let buffer = buffer::at_least(&self.device.handle, label, kept, size, usage);
                let origin = wgpu::Origin3d { x: tile.origin[0], y: tile.origin[1], z: layer };
                let (width, height) = footprint.round_up(tile.size.into());
                let transfer = TextureCopy {
                    texture: wgpu::TexelCopyTextureInfo {
                        mip_level: level,
                        origin,
                        ..texture.as_image_copy()
                    },
                    extent: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                    buffer: buffer.clone(),
                    stride: stride as u32,
                };
                let size = more_rows * stride + row;
                let binding = Binding::Buffer { buffer, offset: 0, size };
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

impl Attachment<'_> {
    /// Tells the shader where these texels are, and how they are stored.
    fn describe(&self, access: &Access<'_>, target: Format, tile: &mut Tile) {
        [tile.texel_start, tile.texel_stride] = [self.start, self.stride].map(|n| (n / 4) as u32);
        if let Access::Copied(image) | Access::Loaded(image) = access {
            let format = image.texture.format();
            tile.bgra = (format.remove_srgb_suffix() == wgpu::TextureFormat::Bgra8Unorm).into();
            tile.loading = loading(format, target) as u32;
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

impl TextureCopy<'_> {
    fn rows(&self) -> wgpu::TexelCopyBufferInfo<'_> {
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(self.stride), ..Default::default() };
        wgpu::TexelCopyBufferInfo { buffer: &self.buffer, layout }
    }
}

impl BoundTile<'_> {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        if let Some(copy) = &self.before {
            encoder.copy_texture_to_buffer(copy.texture, copy.rows(), copy.extent);
        }
        self.dispatches.iter().for_each(|bindings| bindings.dispatch(encoder, None));
        if let Some(copy) = &self.after {
            encoder.copy_buffer_to_texture(copy.rows(), copy.texture, copy.extent);
        }
    }
}
