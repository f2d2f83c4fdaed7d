//! Streams work through the GPU in tiles, with triple buffering: the host fills one tile and reads
//! back another while the GPU works on a third.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use wgpu::{BufferUsages as Usage, WriteOnly};

use super::device::Gpu;
use super::kernel::{Kernel, UNIFORM_BYTES};
use super::pipelines::Program;
use super::workspace::Slot;
use super::{buffer, fault};
use crate::error::Result;

const TILES_IN_FLIGHT: usize = 3;
/// A tile's input starts after its uniform, on a boundary that suits every GPU's loads.
pub(super) const HEADER_BYTES: usize = 256;
/// Below this range the fixed cost of a submission matters. Above it, tiles only take more memory.
const TILE_BYTES: Range<usize> = 2 << 20..8 << 20;

/// Work on a sequence of blocks or texels, which can be cut into tiles anywhere.
pub(super) trait TiledWork: Send {
    fn kernel(&self) -> Kernel;
    fn items(&self) -> usize;
    /// The bytes of one item's input, and of its output.
    fn item_bytes(&self) -> (usize, usize);
    fn uniform(&self, items: u32) -> [u32; UNIFORM_BYTES / 4];
    /// Writes a tile's input.
    fn fill(&self, items: Range<usize>, input: WriteOnly<'_, [u8]>);
    /// Copies a tile's output to where it belongs.
    fn drain(&mut self, items: Range<usize>, output: &[u8]);
}

/// A tile that has been submitted, and not yet read back.
struct Submitted {
    slot: Slot,
    items: Range<usize>,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Gpu {
    pub(super) fn stream(&self, work: &mut impl TiledWork) -> Result<()> {
        self.with_workspace(|workspace| {
            let program = self.program(work.kernel())?;
            let (items, tile) = (work.items(), self.tile_items(work, &program));
            let sizes = tile_bytes(work, tile);
            let mut in_flight = std::collections::VecDeque::new();
            for start in (0..items).step_by(tile) {
                if in_flight.len() == TILES_IN_FLIGHT
                    && let Some(submitted) = in_flight.pop_front()
                {
                    workspace.slots.push(self.read_back(submitted, work)?);
                }
                let slot = self.slot(workspace.slots.pop(), sizes, &program);
                in_flight.push_back(self.submit(
                    slot,
                    &program,
                    work,
                    start..items.min(start + tile),
                )?);
            }
            for submitted in in_flight {
                workspace.slots.push(self.read_back(submitted, work)?);
            }
            Ok(())
        })
    }

    /// Chooses the number of items in a tile. The tiles are equal, there are enough of them to
    /// overlap, and each is within the limits of the device and the kernel.
    fn tile_items(&self, work: &impl TiledWork, program: &Program) -> usize {
        let (input, output) = work.item_bytes();
        let (items, widest) = (work.items().max(1), input.max(output));
        let room = self.binding_limit().min(TILE_BYTES.end as u64) as usize;
        let most =
            (room.saturating_sub(2 * HEADER_BYTES) / widest).min(program.most_blocks as usize);
        let wanted = (items / TILES_IN_FLIGHT).max(TILE_BYTES.start / widest).min(most).max(1);
        let tiles = (items / wanted).max(items.div_ceil(most.max(1)));
        // Whole workgroups keep the rows of a strip aligned.
        items.div_ceil(tiles).next_multiple_of(64).min(most).max(1)
    }

    /// Reuses the old slot if it is large enough. A new one is never smaller than the old.
    fn slot(&self, old: Option<Slot>, sizes: [u64; 2], program: &Program) -> Slot {
        let had = old.as_ref().map_or([0; 2], |slot| [slot.upload.size(), slot.readback.size()]);
        if let Some(slot) = old.filter(|_| had[0] >= sizes[0] && had[1] >= sizes[1]) {
            return slot;
        }
        // Rounding up to a power of two makes growth rare. If even one item is past the limits of
        // the device, creating the buffers fails.
        let roomy = sizes.map(|size| size.next_power_of_two().min(self.binding_limit() & !15));
        let [input, output] = [0, 1].map(|i| roomy[i].max(sizes[i]).max(had[i]));
        let read = Usage::STORAGE | Usage::UNIFORM;
        let (up, down, local) = if self.maps_directly {
            (read, Usage::STORAGE, None)
        } else {
            let input = buffer::create(&self.device, input, read | Usage::COPY_DST);
            let output = buffer::create(&self.device, output, Usage::STORAGE | Usage::COPY_SRC);
            (Usage::COPY_SRC, Usage::COPY_DST, Some([input, output]))
        };
        let upload = buffer::create_mapped(&self.device, input, up | Usage::MAP_WRITE);
        let readback = buffer::create(&self.device, output, down | Usage::MAP_READ);
        let [source, sink] = local.as_ref().map_or([&upload, &readback], |pair| pair.each_ref());
        let size = wgpu::BufferSize::new(UNIFORM_BYTES as u64);
        let uniform =
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: source, offset: 0, size });
        let group = program
            .bind(&self.device, [source.as_entire_binding(), sink.as_entire_binding(), uniform]);
        Slot { upload, readback, local, group }
    }

    fn submit(
        &self,
        slot: Slot,
        program: &Program,
        work: &impl TiledWork,
        items: Range<usize>,
    ) -> Result<Submitted> {
        let count = items.len() as u32;
        let [input_bytes, output_bytes] = tile_bytes(work, items.len());
        {
            let mut view =
                slot.upload.get_mapped_range_mut(..input_bytes).map_err(fault::failed)?;
            view.slice(..UNIFORM_BYTES).copy_from_slice(bytemuck::cast_slice(&work.uniform(count)));
            work.fill(items.clone(), view.slice(HEADER_BYTES..));
        }
        slot.upload.unmap();

        let mut encoder = self.device.create_command_encoder(&Default::default());
        if let Some([input, _]) = &slot.local {
            encoder.copy_buffer_to_buffer(&slot.upload, 0, input, 0, input_bytes);
        }
        program.dispatch(&mut encoder, &slot.group, count);
        if let Some([_, output]) = &slot.local {
            encoder.copy_buffer_to_buffer(output, 0, &slot.readback, 0, output_bytes);
        }
        let submission = self.queue.submit([encoder.finish()]);

        let (sender, mapped) = mpsc::channel();
        for (buffer, mode, bytes) in [
            (&slot.upload, wgpu::MapMode::Write, slot.upload.size()),
            (&slot.readback, wgpu::MapMode::Read, output_bytes),
        ] {
            let sender = sender.clone();
            // The receiver is gone if another tile of the call has failed.
            buffer.map_async(mode, ..bytes, move |result| _ = sender.send(result));
        }
        Ok(Submitted { slot, items, submission, mapped })
    }

    fn read_back(&self, submitted: Submitted, work: &mut impl TiledWork) -> Result<Slot> {
        let Submitted { slot, items, submission, mapped } = submitted;
        let start = Instant::now();
        let mut unmapped = 2;
        while unmapped > 0 {
            let result = match mapped.try_recv() {
                Ok(result) => Ok(result),
                // Another thread that polls the device may run our callbacks, after our own wait
                // ends.
                Err(_) => {
                    fault::wait(&self.device, &submission)?;
                    mapped.recv_timeout(Duration::from_millis(5))
                }
            };
            match result {
                Ok(result) => unmapped -= result.map(|()| 1).map_err(fault::failed)?,
                Err(mpsc::RecvTimeoutError::Timeout) if start.elapsed() < fault::TIMEOUT => {}
                Err(_) => return Err(fault::failed("a buffer was never mapped")),
            }
        }
        let [_, bytes] = tile_bytes(work, items.len());
        work.drain(items, &slot.readback.get_mapped_range(..bytes).map_err(fault::failed)?);
        slot.readback.unmap();
        Ok(slot)
    }
}

/// The bytes of a tile's input and output, each rounded up to a whole `vec4<u32>`.
fn tile_bytes(work: &impl TiledWork, items: usize) -> [u64; 2] {
    let (input, output) = work.item_bytes();
    [HEADER_BYTES + items * input, items * output].map(|bytes| bytes.next_multiple_of(16) as u64)
}
