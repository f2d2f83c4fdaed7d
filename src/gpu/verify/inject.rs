//! Makes a device misbehave, so that the tests can see what becomes of it. Only a build with debug
//! assertions does this.
//!
//! `DXTC_INJECT=wrong:2` spoils every submission from the second on. The known-answer tests are not
//! counted, and are spoiled only if no number is given. `noise:2:1` spoils just one from there.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use crate::cpu::seal;
use crate::error::{Error, Result};
use crate::gpu::plan::Command;
use crate::gpu::run::{Device, Submission, fault};
use crate::gpu::work::{HEADER_BYTES, Needs, Rng};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::gpu) enum Fault {
    /// One bit is wrong in every 8 bytes of the result.
    Wrong,
    /// One bit is wrong in the whole result.
    OneBit,
    /// One block is noise.
    Noise,
    /// One block was noise already when the shader sealed it.
    SealedNoise,
    /// The first texel changes on its way to the device.
    Texel,
    /// The shaders do not run.
    Unwritten,
    /// Only the first half of each dispatch runs.
    Half,
    /// Nothing runs, so the result is that of an earlier submission.
    Stale,
    Lost,
    Memory,
    /// The submission never ends.
    Hang,
}

const NAMES: [(&str, Fault); 11] = [
    ("wrong", Fault::Wrong),
    ("one-bit", Fault::OneBit),
    ("noise", Fault::Noise),
    ("sealed-noise", Fault::SealedNoise),
    ("texel", Fault::Texel),
    ("unwritten", Fault::Unwritten),
    ("half", Fault::Half),
    ("stale", Fault::Stale),
    ("lost", Fault::Lost),
    ("memory", Fault::Memory),
    ("hang", Fault::Hang),
];

pub(in crate::gpu) struct Injector {
    /// The fault, and the submissions that have it.
    plan: Option<(Fault, Range<u64>)>,
    submissions: AtomicU64,
}

impl Injector {
    pub fn from_env() -> Self {
        let text = if cfg!(debug_assertions) { std::env::var("DXTC_INJECT").ok() } else { None };
        let plan = text.and_then(|text| {
            let mut words = text.split(':');
            let fault = words.next().and_then(|name| NAMES.iter().find(|it| it.0 == name))?.1;
            let [first, count] = [0, u32::MAX].map(|or| words.next().map_or(Ok(or), str::parse));
            let (first, count) = (u64::from(first.ok()?), u64::from(count.ok()?));
            Some((fault, first..first + count))
        });
        Self { plan, submissions: AtomicU64::new(0) }
    }

    /// The fault of the next submission.
    pub fn next(&self, is_known_answer: bool) -> Option<Fault> {
        let (fault, spoiled) = self.plan.as_ref()?;
        let number = if is_known_answer { 0 } else { self.submissions.fetch_add(1, Relaxed) + 1 };
        spoiled.contains(&number).then_some(*fault)
    }
}

/// Calls `submit` as a device with this fault would.
pub(in crate::gpu) fn submit(
    fault: Option<Fault>,
    device: &Device,
    mut commands: Vec<Command>,
    submit: impl FnOnce(&[Command]) -> Result<Submission>,
) -> Result<Submission> {
    let Some(fault) = fault else { return submit(&commands) };
    match fault {
        Fault::Unwritten => commands.retain(|it| !matches!(it, Command::Dispatch { .. })),
        Fault::Half => commands.iter_mut().for_each(|command| {
            if let Command::Dispatch { load, .. } = command {
                load.blocks /= 2;
            }
        }),
        Fault::Stale => commands.clear(),
        Fault::Lost => device.handle.destroy(),
        Fault::Memory => {
            return Err(Error::GpuOutOfMemory {
                adapter: String::new(),
                reason: "injected".into(),
            });
        }
        _ => {}
    }
    let mut submission = submit(&commands)?;
    if fault == Fault::Hang {
        (submission.unmapped, submission.timeout) = (usize::MAX, Duration::from_millis(200));
    }
    Ok(submission)
}

/// Changes a tile's input, if that is the fault.
pub(in crate::gpu) fn spoil_upload(fault: Option<Fault>, upload: &wgpu::Buffer) -> Result<()> {
    if fault == Some(Fault::Texel) {
        let first = HEADER_BYTES as u64..HEADER_BYTES as u64 + 4;
        upload.get_mapped_range_mut(first).map_err(fault::failed)?.copy_from_slice(b"dxtc");
    }
    Ok(())
}

impl Fault {
    /// What a result looks like under this fault, if the fault is one of wrong bits.
    pub fn spoil(self, result: &[u8], needs: &Needs, seed: u64) -> Option<Vec<u8>> {
        let (mut spoiled, mut rng) = (result.to_vec(), Rng(seed));
        let (output, seals) = spoiled.split_at_mut(needs.output);
        match self {
            Self::Wrong => output.iter_mut().step_by(8).for_each(|byte| *byte ^= 1),
            Self::OneBit => output[rng.below(needs.output)] ^= 1 << rng.below(8),
            Self::Noise | Self::SealedNoise => {
                let first = 2 * rng.below(needs.output.div_ceil(16));
                for (at, bits) in
                    output.as_chunks_mut().0.iter_mut().enumerate().skip(first).take(2)
                {
                    let old = std::mem::replace(bits, rng.next_u64().to_le_bytes());
                    if self == Self::SealedNoise && needs.is_sealed {
                        let word = &mut seals.as_chunks_mut().0[at];
                        let change = seal(*bits, at as u32).wrapping_sub(seal(old, at as u32));
                        *word = u32::from_le_bytes(*word).wrapping_add(change).to_le_bytes();
                    }
                }
            }
            _ => return None,
        }
        Some(spoiled)
    }
}
