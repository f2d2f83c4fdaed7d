//! The buffers that the host maps for one tile.

use wgpu::{Buffer, BufferUsages as Usage};

use super::buffer;
use super::device::Device;
use super::recording::{DeviceBuffers, Recording};
use super::submission::Submission;
use crate::error::Result;
use crate::gpu::plan::{Command, TileBytes};

/// Between tiles, `upload` is mapped and `readback` is not.
pub(crate) struct Slot {
    pub upload: Buffer,
    pub readback: Buffer,
}

impl Slot {
    /// Reuses the old slot if it is large enough. A new one is never smaller than the old.
    pub fn new(device: &Device, old: Option<Self>, bytes: TileBytes) -> Self {
        let had = old.as_ref().map(Self::bytes).unwrap_or_default();
        if let Some(slot) = old.filter(|_| bytes.fits_in(had)) {
            return slot;
        }
        let (handle, room) = (&device.handle, device.tile_limits.room);
        let up = buffer::roomy(bytes.upload).min(room.upload).max(had.upload);
        let down = buffer::roomy(bytes.readback).min(room.readback).max(had.readback);
        let direct = |usage| if device.maps_directly { usage } else { Usage::empty() };
        let usage = Usage::MAP_WRITE | Usage::COPY_SRC | direct(Usage::STORAGE | Usage::UNIFORM);
        let upload = buffer::create_mapped(handle, "dxtc upload", up, usage);
        let usage = Usage::MAP_READ | Usage::COPY_DST | direct(Usage::STORAGE);
        Self { upload, readback: buffer::create(handle, "dxtc readback", down, usage) }
    }

    pub fn bytes(&self) -> TileBytes {
        TileBytes { upload: self.upload.size(), readback: self.readback.size() }
    }

    /// Submits a tile's commands. Its buffers are mapped again once they have ended.
    pub(in crate::gpu) fn submit(
        &self,
        device: &Device,
        buffers: &mut DeviceBuffers,
        commands: &[Command],
        bytes: TileBytes,
    ) -> Result<Submission> {
        self.upload.unmap();
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("dxtc tile") };
        let mut encoder = device.handle.create_command_encoder(&descriptor);
        let mapped = [&self.upload, &self.readback];
        let mut recording = Recording { device, buffers, mapped, bytes, encoder: &mut encoder };
        commands.iter().try_for_each(|command| recording.add(command))?;
        let maps = [
            (self.upload.slice(..), wgpu::MapMode::Write),
            (self.readback.slice(..bytes.readback), wgpu::MapMode::Read),
        ];
        Ok(Submission::new(device, encoder, &maps))
    }
}
