//! The life of one tile: it is staged in a slot, launched, waited for, checked and drained.
//!
//! Staging and landing touch only mapped memory, so any thread may do them. The other steps call
//! the driver, and belong inside `fault::guard`.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use wgpu::BufferUsages as Usage;

use super::check::{Check, check};
use super::device::Gpu;
use super::inject::Fault;
use super::kernel::{Kernel, UNIFORM_BYTES};
use super::slot::tile_bytes;
use super::work::{Dice, Dispatch, HEADER_BYTES, Place, TiledWork, UNIFORM_STRIDE};
use super::workspace::Slot;
use super::{buffer, fault};
use crate::error::{Error, Result};
use crate::sync::lock;

/// How long a tile may take. Ours take far less, even when queued on a software adapter.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The size of the buffer that poison is copied from.
const POISON_BYTES: u64 = 1 << 19;

/// A tile whose input is in its slot.
pub(super) struct Staged {
    pub slot: Slot,
    pub items: Range<usize>,
    dispatches: Vec<Dispatch>,
    /// The bytes that are uploaded, and that are read back.
    sizes: [u64; 2],
    /// The device's poison, and the tile's nonce.
    marks: [u64; 2],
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

impl Gpu {
    /// Plans a tile for a slot. [`Staged::fill`] comes next.
    pub(super) fn stage(
        &self,
        slot: Slot,
        work: &dyn TiledWork,
        items: Range<usize>,
        check: Check,
    ) -> Staged {
        let needs = work.tile_needs(&items);
        Staged {
            slot,
            items,
            dispatches: Vec::new(),
            sizes: tile_bytes(&needs),
            marks: [self.poison.0, Dice(self.tiles.fetch_add(1, Relaxed)).roll()],
            check,
            fault: self.injector.next(check == Check::KnownAnswer),
        }
    }

    pub(super) fn launch(&self, tile: &mut Staged) -> Result<Flight> {
        let Staged { slot, dispatches, sizes, fault, .. } = tile;
        slot.upload.unmap();
        let mut encoder = self.device.create_command_encoder(&Default::default());
        let strip = matches!(dispatches[..], [Dispatch { source: Place::Strip, .. }]);
        let strip = strip.then(|| self.copy_strip(&mut encoder, slot, sizes[0]));
        if let Some([input, _]) = &slot.local {
            let bytes = if strip.is_some() { HEADER_BYTES as u64 } else { sizes[0] };
            encoder.copy_buffer_to_buffer(&slot.upload, 0, input, 0, bytes);
        }
        let [input, output] =
            slot.local.as_ref().map_or([&slot.upload, &slot.readback], |pair| pair.each_ref());
        self.mark(&mut encoder, &slot.upload, output, sizes[1])?;
        for (number, dispatch) in dispatches.iter().enumerate() {
            let [source, sink] = [dispatch.source, dispatch.sink].map(|place| match place {
                Place::Input | Place::Strip => input.clone(),
                Place::Output => output.clone(),
                Place::Level(i, size) => {
                    buffer::at_least(&self.device, &mut slot.levels[i], size, Usage::STORAGE)
                        .clone()
                }
            });
            let source = strip
                .as_ref()
                .map_or(source.as_entire_binding(), wgpu::BindingResource::TextureView);
            let uniform = wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: input,
                offset: (number * UNIFORM_STRIDE) as u64,
                size: wgpu::BufferSize::new(UNIFORM_BYTES as u64),
            });
            let taps = matches!(dispatch.kernel, Kernel::Mip(_)).then_some(input);
            let program = self.program(dispatch.kernel)?;
            let resources = [source, sink.as_entire_binding(), uniform];
            let bindings =
                program.bind(&self.device, taps, resources, (&mut slot.board, dispatch.blocks));
            let blocks = match fault {
                Some(Fault::Unwritten) => 0,
                Some(Fault::Half) => dispatch.blocks / 2,
                _ => dispatch.blocks,
            };
            program.dispatch(&mut encoder, &bindings, [blocks, dispatch.chunks]);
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

    /// Fills the first `len` bytes of an output with poison, apart from the tile's nonce at the
    /// end.
    fn mark(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        upload: &wgpu::Buffer,
        output: &wgpu::Buffer,
        len: u64,
    ) -> Result<()> {
        let mut kept = lock(&self.poison.1);
        let poison = match &*kept {
            Some(poison) => poison,
            None => {
                let bytes =
                    self.poison.0.to_le_bytes().repeat(self.room().min(POISON_BYTES) as usize / 8);
                kept.insert(buffer::create_with(&self.device, &bytes, Usage::COPY_SRC)?)
            }
        };
        for at in (0..len - 16).step_by(poison.size() as usize) {
            encoder.copy_buffer_to_buffer(poison, 0, output, at, poison.size().min(len - 16 - at));
        }
        encoder.copy_buffer_to_buffer(upload, HEADER_BYTES as u64 - 16, output, len - 16, 16);
        Ok(())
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
        view.slice(HEADER_BYTES - 8..HEADER_BYTES).copy_from_slice(&self.marks[1].to_le_bytes());
        self.dispatches = work.fill(&self.items, view.slice(HEADER_BYTES..));
        for (at, dispatch) in (0..).step_by(UNIFORM_STRIDE).zip(&self.dispatches) {
            view.slice(at..at + UNIFORM_BYTES)
                .copy_from_slice(bytemuck::cast_slice(&dispatch.uniform));
        }
        Ok(())
    }

    /// Checks the output of a tile whose flight has ended, and copies it to where it belongs.
    pub fn land(&self, work: &dyn TiledWork) -> Result<()> {
        let view = self.slot.readback.get_mapped_range(..self.sizes[1]).map_err(fault::failed)?;
        let len = work.tile_needs(&self.items).output;
        let spoiled = self.fault.and_then(|fault| fault.spoil(&view, len));
        let returned = spoiled.as_deref().unwrap_or(&view);
        check(work, &self.items, returned, self.marks, self.check)?;
        work.drain(&self.items, &returned[..len]);
        Ok(())
    }

    /// Frees the slot of a tile whose flight has ended.
    pub fn into_slot(self) -> Slot {
        self.slot.readback.unmap();
        self.slot
    }
}
