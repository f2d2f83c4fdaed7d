//! Finds how large a tile may be, and makes the buffers for it.

use wgpu::BufferUsages as Usage;

use super::buffer;
use super::check::marked_len;
use super::device::Gpu;
use super::kernel::Kernel;
use super::work::{HEADER_BYTES, Needs, STRIP_ROW_BYTES, TiledWork};
use super::workspace::Slot;

/// The most bytes of a tile's input or output. Larger tiles only take more memory.
const TILE_BYTES: u64 = 8 << 20;

/// The bytes of a tile's input and output, each rounded up to a whole `vec4<u32>`.
pub(super) fn tile_bytes(needs: &Needs) -> [u64; 2] {
    [(HEADER_BYTES + needs.input).next_multiple_of(16) as u64, marked_len(needs.output) as u64]
}

impl Gpu {
    /// The most bytes that a slot has for input or for output.
    pub(super) fn room(&self) -> u64 {
        let strip = u64::from(self.limits.max_texture_dimension_2d) * STRIP_ROW_BYTES as u64;
        self.binding_limit().min(strip).min(TILE_BYTES) & !15
    }

    /// Whether a tile fits these sizes of input and output, and the device's other limits.
    pub(super) fn fits(&self, kernel: Kernel, needs: &Needs, room: [u64; 2]) -> bool {
        let [input, output] = tile_bytes(needs);
        // No pass has fewer than 32 blocks in a workgroup.
        let invocations = 32 * self.limits.max_compute_workgroups_per_dimension as usize;
        input <= room[0]
            && output <= room[1]
            && needs.invocations <= invocations
            && needs.encoded <= kernel.blocks_on_board(self.binding_limit()) as usize
    }

    /// The most items that a tile may have, or 0 if none fits.
    pub(super) fn most_items(&self, work: &dyn TiledWork, room: [u64; 2]) -> usize {
        let kernel = work.recipe().main_kernel();
        let blocks = kernel.blocks_per_submission() as usize;
        let mut range = 0..work.segment().min((blocks / work.item_blocks()).max(1));
        while range.start < range.end {
            let middle = range.end - range.len() / 2;
            range = if self.fits(kernel, &work.needs(middle), room) {
                middle..range.end
            } else {
                range.start..middle - 1
            };
        }
        range.start
    }

    /// Reuses the old slot if it is large enough. A new one is never smaller than the old.
    pub(super) fn slot(&self, old: Option<Slot>, sizes: [u64; 2]) -> Slot {
        let had = old.as_ref().map_or([0; 2], |slot| [slot.upload.size(), slot.readback.size()]);
        if let Some(slot) = old.filter(|_| had[0] >= sizes[0] && had[1] >= sizes[1]) {
            return slot;
        }
        // Rounding up to a power of two makes growth rare.
        let [input, output] =
            [0, 1].map(|i| sizes[i].next_power_of_two().min(self.room()).max(had[i]));
        let (mut up, mut down) =
            (Usage::MAP_WRITE | Usage::COPY_SRC, Usage::MAP_READ | Usage::COPY_DST);
        let read = Usage::STORAGE | Usage::UNIFORM;
        let local = if self.maps_directly {
            (up, down) = (up | read, down | Usage::STORAGE);
            None
        } else {
            let written = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
            Some([
                buffer::create(&self.device, input, read | Usage::COPY_DST),
                buffer::create(&self.device, output, written),
            ])
        };
        let upload = buffer::create_mapped(&self.device, input, up);
        let readback = buffer::create(&self.device, output, down);
        Slot { upload, readback, local, strip: None, levels: [None, None], board: None }
    }

    /// Copies the first `len` bytes of a slot's input, less the header, to its strip texture.
    pub(super) fn copy_strip(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        slot: &mut Slot,
        len: u64,
    ) -> wgpu::TextureView {
        let extent = |len: u64| wgpu::Extent3d {
            width: STRIP_ROW_BYTES as u32 / 16,
            height: ((len - HEADER_BYTES as u64) / STRIP_ROW_BYTES as u64) as u32,
            depth_or_array_layers: 1,
        };
        let view = slot.strip.get_or_insert_with(|| {
            let (size, format) = (extent(slot.upload.size()), wgpu::TextureFormat::Rgba32Uint);
            buffer::create_texture(&self.device, size, format).create_view(&Default::default())
        });
        let layout = wgpu::TexelCopyBufferLayout {
            offset: HEADER_BYTES as u64,
            bytes_per_row: Some(STRIP_ROW_BYTES as u32),
            rows_per_image: None,
        };
        let rows = wgpu::TexelCopyBufferInfo { buffer: &slot.upload, layout };
        encoder.copy_buffer_to_texture(rows, view.texture().as_image_copy(), extent(len));
        view.clone()
    }
}
