//! Lists what the device does for one tile.

use super::limits::{NONCE_BYTES, STAMP_BYTES, TileBytes};
use crate::gpu::kernel::{Kernel, Load, Source};
use crate::gpu::work::{Dispatch, HEADER_BYTES};

/// One of a tile's buffers.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    /// Where the host writes.
    Upload,
    /// Where the shaders read.
    Input,
    /// Where the shaders write.
    Output,
    /// Where the host reads.
    Readback,
    /// What the output is filled with before the shaders run.
    Poison,
    /// The times at which a timed dispatch began and ended.
    Stamps,
}

pub(crate) enum Command {
    Copy {
        from: Place,
        from_offset: u64,
        to: Place,
        to_offset: u64,
        bytes: u64,
    },
    /// Copies the upload, less its header, to the strip.
    FillStrip,
    /// From the strip or the input, to the output. The uniform is at the start of the input.
    Dispatch {
        kernel: Kernel,
        load: Load,
        is_timed: bool,
    },
}

/// The commands that upload a tile, poison its output, run its passes and read it back. If the
/// device `maps_directly`, its input is the upload, and its output the readback.
pub(crate) fn commands(
    &Dispatch { kernel, load, .. }: &Dispatch,
    bytes: TileBytes,
    poison_bytes: u64,
    maps_directly: bool,
    is_timed: bool,
) -> Vec<Command> {
    let copy =
        |from, to, to_offset, bytes| Command::Copy { from, from_offset: 0, to, to_offset, bytes };
    let (mut commands, mut uploaded) = (Vec::new(), bytes.upload);
    if kernel.source() == Source::Strip {
        commands.push(Command::FillStrip);
        uploaded = HEADER_BYTES as u64;
    }
    commands.extend((!maps_directly).then(|| copy(Place::Upload, Place::Input, 0, uploaded)));
    let end = bytes.stamps();
    for at in (0..end).step_by(poison_bytes as usize) {
        commands.push(copy(Place::Poison, Place::Output, at, poison_bytes.min(end - at)));
    }
    commands.push(Command::Copy {
        from: Place::Upload,
        from_offset: HEADER_BYTES as u64 - NONCE_BYTES,
        to: Place::Output,
        to_offset: end + STAMP_BYTES,
        bytes: NONCE_BYTES,
    });
    commands.push(Command::Dispatch { kernel, load, is_timed });
    commands.extend(is_timed.then(|| copy(Place::Stamps, Place::Output, end, STAMP_BYTES)));
    commands
        .extend((!maps_directly).then(|| copy(Place::Output, Place::Readback, 0, bytes.readback)));
    commands
}
