//! The life of one tile: it is staged in a slot, launched, waited for, checked and drained.
//!
//! Staging and landing touch only mapped memory, so any thread may do them. The other steps call
//! the driver, and belong inside `fault::guard`.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use wgpu::BufferUsages as Usage;

use super::check::{Check, check, poisoned_len};
use super::device::Gpu;
use super::inject::Fault;
use super::kernel::{Kernel, Tile, UNIFORM_BYTES};
use super::work::{Dice, Dispatch, HEADER_BYTES, Needs, Place, TiledWork, UNIFORM_STRIDE};
use super::workspace::Slot;
use super::{buffer, fault};
use crate::error::{Error, Result};

/// How long a tile may take. Ours take far less, even when queued on a software adapter.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The most bytes of a tile's input or output. Larger tiles only take more memory.
const TILE_BYTES: u64 = 8 << 20;

/// A tile whose input is in its slot.
pub(super) struct Staged {
    pub slot: Slot,
    pub items: Range<usize>,
    dispatches: Vec<Dispatch>,
    /// The bytes that are uploaded, and that are read back.
    sizes: [u64; 2],
    poison: u64,
    check: Check,
    fault: Option<Fault>,
}

/// A submission, and the buffers that will be mapped once it has ended.
pub(super) struct Flight {
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
    unmapped: usize,
    started: Instant,
    hangs: bool,
}

/// The bytes of a tile's input and output, each rounded up to a whole `vec4<u32>`.
pub(super) fn tile_bytes(needs: &Needs) -> [u64; 2] {
    [(HEADER_BYTES + needs.input).next_multiple_of(16) as u64, poisoned_len(needs.output) as u64]
}

impl Gpu {
    /// The most bytes that a slot has for input or for output.
    pub(super) fn room(&self) -> u64 {
        self.binding_limit().min(TILE_BYTES) & !15
    }

    /// Whether a tile fits these sizes of input and output, and the device's dispatches.
    pub(super) fn fits(&self, needs: &Needs, room: [u64; 2]) -> bool {
        let [input, output] = tile_bytes(needs);
        // No pass has fewer than 32 blocks in a workgroup.
        let invocations = 32 * self.limits.max_compute_workgroups_per_dimension as usize;
        input <= room[0] && output <= room[1] && needs.invocations <= invocations
    }

    /// The most items that a tile may have, or 0 if none fits.
    pub(super) fn most_items(&self, work: &dyn TiledWork, room: [u64; 2]) -> usize {
        let blocks = work.recipe().main_kernel().blocks_per_submission() as usize;
        let mut range = 0..work.segment().min((blocks / work.item_blocks()).max(1));
        while range.start < range.end {
            let middle = range.end - range.len() / 2;
            range = if self.fits(&work.needs(middle), room) {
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
        Slot { upload, readback, local, levels: [None, None] }
    }

    /// Plans a tile for a slot. [`Staged::fill`] comes next.
    pub(super) fn stage(
        &self,
        slot: Slot,
        work: &dyn TiledWork,
        items: Range<usize>,
        check: Check,
    ) -> Staged {
        let needs = Needs { output: work.output_len(&items), ..work.needs(items.len()) };
        Staged {
            slot,
            items,
            dispatches: Vec::new(),
            sizes: tile_bytes(&needs),
            poison: Dice(self.tiles.fetch_add(1, Relaxed)).roll(),
            check,
            fault: self.injector.next(check == Check::KnownAnswer),
        }
    }

    pub(super) fn launch(&self, tile: &mut Staged) -> Result<Flight> {
        let Staged { slot, dispatches, sizes, fault, .. } = tile;
        slot.upload.unmap();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        if let Some([input, _]) = &slot.local {
            encoder.copy_buffer_to_buffer(&slot.upload, 0, input, 0, sizes[0]);
        }
        let [input, output] =
            slot.local.as_ref().map_or([&slot.upload, &slot.readback], |pair| pair.each_ref());
        for (number, dispatch) in dispatches.iter().enumerate() {
            let [source, sink] = [dispatch.source, dispatch.sink].map(|place| match place {
                Place::Input => input.clone(),
                Place::Output => output.clone(),
                Place::Level(i, size) => {
                    buffer::at_least(&self.device, &mut slot.levels[i], size, Usage::STORAGE)
                        .clone()
                }
            });
            let uniform = wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: input,
                offset: (number * UNIFORM_STRIDE) as u64,
                size: wgpu::BufferSize::new(UNIFORM_BYTES as u64),
            });
            let taps = matches!(dispatch.kernel, Kernel::Mip(_)).then_some(input);
            let program = self.program(dispatch.kernel)?;
            let group = program.bind(
                &self.device,
                taps,
                [source.as_entire_binding(), sink.as_entire_binding(), uniform],
            );
            let blocks = match fault {
                Some(Fault::Unwritten) if number > 0 => 0,
                Some(Fault::Half) if number > 0 => dispatch.blocks / 2,
                _ => dispatch.blocks,
            };
            program.dispatch(&mut encoder, &group, blocks);
        }
        if slot.local.is_some() {
            encoder.copy_buffer_to_buffer(output, 0, &slot.readback, 0, sizes[1]);
        }
        match fault {
            Some(Fault::Stale) => encoder = self.device.create_command_encoder(&Default::default()),
            Some(Fault::Lost) => self.device.destroy(),
            Some(Fault::Memory) => {
                return Err(Error::GpuOutOfMemory {
                    adapter: String::new(),
                    reason: "injected".into(),
                });
            }
            _ => {}
        }
        let maps = [
            (&slot.upload, wgpu::MapMode::Write, slot.upload.size()),
            (&slot.readback, wgpu::MapMode::Read, sizes[1]),
        ];
        Ok(Flight { hangs: *fault == Some(Fault::Hang), ..self.submit(encoder, &maps) })
    }

    /// Submits commands, and asks for the first bytes of some buffers to be mapped after them.
    pub(super) fn submit(
        &self,
        encoder: wgpu::CommandEncoder,
        maps: &[(&wgpu::Buffer, wgpu::MapMode, u64)],
    ) -> Flight {
        let submission = self.queue.submit([encoder.finish()]);
        let (sender, mapped) = mpsc::channel();
        for &(buffer, mode, bytes) in maps {
            let sender = sender.clone();
            // The receiver is gone if another tile of the call has failed.
            buffer.map_async(mode, ..bytes, move |result| _ = sender.send(result));
        }
        Flight { submission, mapped, unmapped: maps.len(), started: Instant::now(), hangs: false }
    }

    /// Waits for up to about `patience`, and says whether the flight's buffers are mapped.
    pub(super) fn has_ended(&self, flight: &mut Flight, patience: Duration) -> Result<bool> {
        let timeout = if flight.hangs { Duration::from_millis(200) } else { TIMEOUT };
        fault::wait(&self.device, &flight.submission, patience)?;
        for result in flight.mapped.try_iter().take_while(|_| !flight.hangs) {
            flight.unmapped -= result.map(|()| 1).map_err(fault::failed)?;
        }
        if flight.unmapped > 0 && flight.started.elapsed() > timeout {
            // Dropping the last handle would wait for the device, perhaps for ever.
            std::mem::forget((self.device.clone(), self.queue.clone()));
            return Err(Error::GpuTimeout { adapter: String::new(), waited: timeout });
        }
        Ok(flight.unmapped == 0)
    }

    pub(super) fn wait_for(&self, flight: &mut Flight) -> Result<()> {
        while !self.has_ended(flight, Duration::from_secs(1))? {
            // Another thread that polls the device may run our callbacks, after our own wait ends.
            std::thread::sleep(Duration::from_micros(50));
        }
        Ok(())
    }
}

impl Staged {
    /// Writes the tile's input.
    pub fn fill(&mut self, work: &dyn TiledWork) -> Result<()> {
        let mut view =
            self.slot.upload.get_mapped_range_mut(..self.sizes[0]).map_err(fault::failed)?;
        let origin = [self.poison as u32, (self.poison >> 32) as u32];
        let poison = Tile { origin, blocks: self.sizes[1] as u32 / 16, ..Tile::default() };
        self.dispatches = vec![Dispatch::new(Kernel::Poison, poison)];
        self.dispatches.extend(work.fill(&self.items, view.slice(HEADER_BYTES..)));
        for (at, dispatch) in (0..).step_by(UNIFORM_STRIDE).zip(&self.dispatches) {
            view.slice(at..at + UNIFORM_BYTES)
                .copy_from_slice(bytemuck::cast_slice(&dispatch.uniform));
        }
        Ok(())
    }

    /// Checks the output of a tile whose flight has ended, and copies it to where it belongs.
    pub fn land(&self, work: &dyn TiledWork) -> Result<()> {
        let view = self.slot.readback.get_mapped_range(..self.sizes[1]).map_err(fault::failed)?;
        let len = work.output_len(&self.items);
        let spoiled = self.fault.and_then(|fault| fault.spoil(&view, len));
        let returned = spoiled.as_deref().unwrap_or(&view);
        check(work, &self.items, (returned, self.poison), self.check)?;
        work.drain(&self.items, &returned[..len]);
        Ok(())
    }

    /// Frees the slot of a tile whose flight has ended.
    pub fn into_slot(self) -> Slot {
        self.slot.readback.unmap();
        self.slot
    }
}
