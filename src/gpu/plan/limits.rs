//! Finds how large a tile may be.

use crate::gpu::kernel::{Kernel, STRIP_ROW_BYTES, Source};
use crate::gpu::work::{HEADER_BYTES, Needs, TiledWork};

/// The bytes that end a tile's header, and its output. Their last eight are its nonce.
pub(super) const NONCE_BYTES: u64 = 16;
/// Two timestamps come before them in the output.
pub(crate) const STAMP_BYTES: u64 = 16;

/// The sizes of a tile's two buffers, each a whole number of `vec4<u32>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct TileBytes {
    pub upload: u64,
    pub readback: u64,
}

impl TileBytes {
    pub fn of(needs: &Needs) -> Self {
        let output = needs.output + if needs.is_sealed { needs.output / 2 } else { 0 };
        Self {
            upload: (HEADER_BYTES + needs.input).next_multiple_of(16) as u64,
            readback: output.next_multiple_of(16) as u64 + STAMP_BYTES + NONCE_BYTES,
        }
    }

    /// Where the output has its timestamps.
    pub fn stamps(self) -> u64 {
        self.readback - STAMP_BYTES - NONCE_BYTES
    }

    pub fn fits_in(self, room: Self) -> bool {
        self.upload <= room.upload && self.readback <= room.readback
    }
}

/// What a device allows a tile.
#[derive(Clone, Copy)]
pub(crate) struct TileLimits {
    /// The most bytes that one storage buffer may hold and bind.
    pub binding: u64,
    pub room: TileBytes,
    groups: u32,
}

impl TileLimits {
    pub fn new(limits: &wgpu::Limits) -> Self {
        let binding = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let strip = u64::from(limits.max_texture_dimension_2d) * STRIP_ROW_BYTES as u64;
        let upload = limits.max_buffer_size.min(strip);
        let room = TileBytes { upload: upload & !15, readback: binding & !15 };
        Self { binding, room, groups: limits.max_compute_workgroups_per_dimension }
    }

    /// The size of the buffer that poison is copied from.
    pub fn poison_bytes(&self) -> u64 {
        self.room.readback.min(1 << 20)
    }

    /// The most blocks that the device allows in one dispatch.
    pub(in crate::gpu) fn allowed_blocks(&self, kernel: Kernel) -> u32 {
        let each = *kernel.group_blocks().start();
        self.groups.saturating_mul(each).min(kernel.blocks_in_scratch(self.binding))
    }

    /// The most that a dispatch is given, however fast the device. Cut in two, it still fills a
    /// card. A larger one would only take more memory.
    pub(in crate::gpu) fn most_blocks(&self, kernel: Kernel) -> u32 {
        self.allowed_blocks(kernel).min(2 * kernel.filling_blocks())
    }

    /// The most blocks of some work that a tile in buffers of these sizes may have.
    pub fn blocks_in(&self, work: &dyn TiledWork, room: TileBytes) -> usize {
        let kernel = work.recipe().main_kernel();
        // A strip is copied to a texture, and never bound as a buffer.
        let bound = if kernel.source() == Source::Strip { u64::MAX } else { self.binding };
        let mut range = 0..work.items().total().min(self.most_blocks(kernel) as usize);
        while range.start < range.end {
            let middle = range.end - range.len() / 2;
            let bytes = TileBytes::of(&work.needs(middle));
            let fits = bytes.fits_in(room) && bytes.upload <= bound;
            range = if fits { middle..range.end } else { range.start..middle - 1 };
        }
        range.start
    }
}
