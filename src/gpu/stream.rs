//! Streams work through the GPU in tiles: the host fills one and empties another while the GPU
//! works on a third.

use std::ops::Range;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use wgpu::{BufferUsages as Usage, WriteOnly};

use super::kernel::{Kernel, UNIFORM_BYTES};
use super::pipelines::Program;
use super::{Gpu, fault};
use crate::Result;

const TILES_IN_FLIGHT: usize = 3;
/// A tile's input starts after its uniform, on a boundary that suits every GPU's loads.
pub(super) const HEADER_BYTES: usize = 256;
/// In a smaller tile the cost of a submission shows. A larger one only takes more memory.
const TILE_BYTES: Range<usize> = 2 << 20..8 << 20;

/// Work on a row of like items (blocks or texels), any run of which can make a tile.
pub(super) trait Work: Send {
    fn kernel(&self) -> Kernel;
    fn items(&self) -> usize;
    /// The bytes that an item takes going in and coming out.
    fn item_bytes(&self) -> (usize, usize);
    fn uniform(&self, items: u32) -> [u32; UNIFORM_BYTES / 4];
    fn fill(&self, items: Range<usize>, input: WriteOnly<'_, [u8]>);
    fn empty(&mut self, items: Range<usize>, output: &[u8]);
}

/// The buffers of one tile. Between tiles `upload` is mapped and `readback` is not.
pub(super) struct Slot {
    upload: wgpu::Buffer,
    readback: wgpu::Buffer,
    /// The input and output in the GPU's own memory, unless it works on the two above.
    local: Option<[wgpu::Buffer; 2]>,
    group: wgpu::BindGroup,
}

/// A tile that the GPU has been given.
struct Flight {
    slot: Slot,
    items: Range<usize>,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Gpu {
    pub(super) fn stream(&self, work: &mut impl Work) -> Result<()> {
        self.in_lane(|lane| {
            let program = self.program(work.kernel())?;
            let (items, tile) = (work.items(), self.tile_items(work, &program));
            let sizes = tile_bytes(work, tile);
            let mut flights = std::collections::VecDeque::new();
            for start in (0..items).step_by(tile) {
                if flights.len() == TILES_IN_FLIGHT
                    && let Some(flight) = flights.pop_front()
                {
                    lane.slots.push(self.land(flight, work)?);
                }
                let slot = self.slot(lane.slots.pop(), sizes, &program);
                flights.push_back(self.launch(
                    slot,
                    &program,
                    work,
                    start..items.min(start + tile),
                )?);
            }
            for flight in flights {
                lane.slots.push(self.land(flight, work)?);
            }
            Ok(())
        })
    }

    /// Equal tiles, enough of them to overlap, within the limits of the device and the kernel.
    fn tile_items(&self, work: &impl Work, program: &Program) -> usize {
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

    /// The old slot if it is large enough, else a new one that serves its uses too.
    fn slot(&self, old: Option<Slot>, sizes: [u64; 2], program: &Program) -> Slot {
        let had = old.as_ref().map_or([0; 2], |slot| [slot.upload.size(), slot.readback.size()]);
        if let Some(slot) = old.filter(|_| had[0] >= sizes[0] && had[1] >= sizes[1]) {
            return slot;
        }
        // Doubling makes growth rare. A device too small for one item refuses these sizes.
        let roomy = sizes.map(|size| size.next_power_of_two().min(self.binding_limit() & !15));
        let [input, output] = [0, 1].map(|i| roomy[i].max(sizes[i]).max(had[i]));
        let read = Usage::STORAGE | Usage::UNIFORM;
        let (up, down, local) = if self.maps_directly {
            (read, Usage::STORAGE, None)
        } else {
            let input = self.buffer(input, read | Usage::COPY_DST, false);
            let output = self.buffer(output, Usage::STORAGE | Usage::COPY_SRC, false);
            (Usage::COPY_SRC, Usage::COPY_DST, Some([input, output]))
        };
        let upload = self.buffer(input, up | Usage::MAP_WRITE, true);
        let readback = self.buffer(output, down | Usage::MAP_READ, false);
        let [source, sink] = local.as_ref().map_or([&upload, &readback], |pair| pair.each_ref());
        let size = wgpu::BufferSize::new(UNIFORM_BYTES as u64);
        let uniform =
            wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer: source, offset: 0, size });
        let group =
            program.bind(self, [source.as_entire_binding(), sink.as_entire_binding(), uniform]);
        Slot { upload, readback, local, group }
    }

    fn launch(
        &self,
        slot: Slot,
        program: &Program,
        work: &impl Work,
        items: Range<usize>,
    ) -> Result<Flight> {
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
            // No one listens once another tile of the call has failed.
            buffer.map_async(mode, ..bytes, move |result| _ = sender.send(result));
        }
        Ok(Flight { slot, items, submission, mapped })
    }

    fn land(&self, flight: Flight, work: &mut impl Work) -> Result<Slot> {
        let Flight { slot, items, submission, mapped } = flight;
        let start = Instant::now();
        let mut unmapped = 2;
        while unmapped > 0 {
            let result = match mapped.try_recv() {
                Ok(result) => Ok(result),
                // Any thread that polls the device may be the one to run our callbacks, later.
                Err(_) => {
                    fault::wait(&self.device, &submission)?;
                    mapped.recv_timeout(Duration::from_millis(5))
                }
            };
            match result {
                Ok(result) => unmapped -= result.map(|()| 1).map_err(fault::failed)?,
                Err(mpsc::RecvTimeoutError::Timeout) if start.elapsed() < fault::PATIENCE => {}
                Err(_) => return Err(fault::failed("a buffer was never mapped")),
            }
        }
        let [_, bytes] = tile_bytes(work, items.len());
        work.empty(items, &slot.readback.get_mapped_range(..bytes).map_err(fault::failed)?);
        slot.readback.unmap();
        Ok(slot)
    }
}

/// The bytes of a tile's input and output, in whole vectors of four words.
fn tile_bytes(work: &impl Work, items: usize) -> [u64; 2] {
    let (input, output) = work.item_bytes();
    [HEADER_BYTES + items * input, items * output].map(|bytes| bytes.next_multiple_of(16) as u64)
}
