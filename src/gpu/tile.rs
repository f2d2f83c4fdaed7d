//! The life of one tile: it is filled, submitted, and once that has ended, checked and drained.
//!
//! Filling and finishing touch only mapped memory, so any threads may do them. The other steps call
//! the driver, and belong inside [`Device::guard`].

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::context::Gpu;
use super::crew::Crew;
use super::kernel::UNIFORM_BYTES;
use super::plan::{STAMP_BYTES, TileBytes, commands};
use super::run::{Device, DeviceBuffers, Slot, Submission, fault};
use super::verify::inject::{self, Fault};
use super::verify::{Check, Inspection, Marks};
use super::work::{Dispatch, HEADER_BYTES, TiledWork};
use crate::error::Result;
use crate::sync::lock;

/// Some items of a call's work, and the slot that holds them.
pub(crate) struct StagedTile {
    pub items: Range<usize>,
    pub blocks: usize,
    /// Whether the device times its passes, if it can.
    pub is_timed: bool,
    slot: Slot,
    dispatch: Dispatch,
    bytes: TileBytes,
    marks: Marks,
    check: Check,
    fault: Option<Fault>,
}

impl StagedTile {
    pub fn new(
        gpu: &Gpu,
        slot: Slot,
        work: &dyn TiledWork,
        items: Range<usize>,
        check: Check,
    ) -> Self {
        let (needs, dispatch) = (work.tile_needs(&items), work.dispatch(&items));
        let (blocks, bytes, marks) =
            (work.items().blocks(&items), TileBytes::of(&needs), gpu.next_marks());
        let fault = gpu.injector.next(check == Check::KnownAnswer);
        Self { items, blocks, is_timed: false, slot, dispatch, bytes, marks, check, fault }
    }

    /// Writes the tile's input.
    pub fn fill<'w>(&self, work: &'w dyn TiledWork, crew: &dyn Crew<'w>) -> Result<()> {
        let (upload, items) = (self.slot.upload.clone(), self.items.clone());
        let mut header =
            upload.get_mapped_range_mut(..HEADER_BYTES as u64).map_err(fault::failed)?;
        header.slice(..UNIFORM_BYTES).copy_from_slice(bytemuck::cast_slice(&self.dispatch.uniform));
        header.slice(HEADER_BYTES - 8..).copy_from_slice(&self.marks.nonce.to_le_bytes());
        drop(header);
        share(crew, work.input_parts(&items), move |part| {
            let bytes = (HEADER_BYTES + part.start) as u64..(HEADER_BYTES + part.end) as u64;
            let mut view = upload.get_mapped_range_mut(bytes).map_err(fault::failed)?;
            work.fill(&items, part.start, view.slice(..));
            Ok(Vec::new())
        })?;
        inject::spoil_upload(self.fault, &self.slot.upload)
    }

    pub fn submit(&self, device: &Device, buffers: &mut DeviceBuffers) -> Result<Submission> {
        let (poison, is_timed) = (device.tile_limits.poison_bytes(), self.has_stamps(device));
        let commands = commands(&self.dispatch, self.bytes, poison, device.maps_directly, is_timed);
        inject::submit(self.fault, device, commands, |commands| {
            self.slot.submit(device, buffers, commands, self.bytes)
        })
    }

    /// Checks the output, and copies it to where it belongs. After an error, what it has copied
    /// must not be used.
    pub fn finish<'w>(&self, work: &'w dyn TiledWork, crew: &dyn Crew<'w>) -> Result<()> {
        let view = self.returned()?;
        let Self { marks, check: how, .. } = *self;
        let inspection = Inspection { work, items: self.items.clone(), marks, how };
        let needs = work.tile_needs(&self.items);
        let returned: Arc<dyn AsRef<[u8]> + Send + Sync> =
            match self.fault.and_then(|it| it.spoil(&view, &needs, marks.nonce)) {
                Some(spoiled) => Arc::new(spoiled),
                None => Arc::new(view),
            };
        inspection.check_nonce((*returned).as_ref())?;
        let (own, bytes) = (inspection.clone(), returned.clone());
        let accept = move |piece: &Range<usize>| own.accept(piece, (*bytes).as_ref());
        let lots = inspection.lots(share(crew, inspection.pieces(), accept)?);
        share(crew, lots, move |lot| {
            inspection.judge(lot, (*returned).as_ref()).map(|()| Vec::new())
        })
        .map(drop)
    }

    /// How long the passes of a tile that has ended took by the device's own clock, if it was timed.
    pub fn kernel_seconds(&self, device: &Device) -> Option<f64> {
        let view = self.has_stamps(device).then(|| self.returned())?.ok()?;
        let stamps = &view[self.bytes.stamps() as usize..][..STAMP_BYTES as usize];
        let [start, end]: [u64; 2] = bytemuck::pod_read_unaligned(stamps);
        Some(end.checked_sub(start)? as f64 * f64::from(device.queue.get_timestamp_period()) * 1e-9)
    }

    fn has_stamps(&self, device: &Device) -> bool {
        self.is_timed && device.handle.features().contains(wgpu::Features::TIMESTAMP_QUERY)
    }

    fn returned(&self) -> Result<wgpu::BufferView> {
        self.slot.readback.get_mapped_range(..self.bytes.readback).map_err(fault::failed)
    }

    /// Frees the slot of a tile whose submission has ended.
    pub fn into_slot(self) -> Slot {
        self.slot.readback.unmap();
        self.slot
    }
}

/// Has a crew run a step on each part, and gathers the numbers that they return, or else an error.
fn share<'w, T: Send + Sync + 'w>(
    crew: &dyn Crew<'w>,
    parts: Vec<T>,
    step: impl Fn(&T) -> Result<Vec<usize>> + Send + Sync + 'w,
) -> Result<Vec<usize>> {
    let outcome = Arc::new(Mutex::new(Ok(Vec::new())));
    let (count, shared) = (parts.len(), outcome.clone());
    let job = move |number: usize| match (step(&parts[number]), &mut *lock(&shared)) {
        (Ok(numbers), Ok(all)) => all.extend(numbers),
        (Err(error), outcome @ Ok(_)) => *outcome = Err(error),
        (_, Err(_)) => {}
    };
    crew.each(count, Arc::new(job));
    std::mem::replace(&mut *lock(&outcome), Ok(Vec::new()))
}
