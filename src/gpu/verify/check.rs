//! Checks all that comes back from the GPU, because a driver can fail without telling wgpu.
//!
//! A submission copies a *nonce*, which no other has, from its input to the end of its output. A
//! buffer without that nonce is an earlier submission's. An encoder stores a *seal* with each
//! sub-block, which shows any change to it or to its texels on their way. The host then *audits*
//! each block, which shows one that was wrong from the start, and makes the suspects again.

use std::ops::Range;

use crate::cpu::unseal;
use crate::error::{Error, Result};
use crate::gpu::run::fault::mismatch;
use crate::gpu::work::{Items, PIECE_BLOCKS, Rng, TiledWork};

/// This many random blocks of a tile are made again too, to find a shader that is only a little
/// wrong. They are one vector's work for the CPU. Under RDO the sample is one chunk.
const SAMPLES: usize = 16;
/// One thread makes about this many blocks again at a time.
const REMADE_BLOCKS: usize = 64;

/// How much of each tile the CPU makes again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Check {
    /// What the audit suspects, and a few samples.
    #[default]
    Audit,
    Full,
    /// As `Full`, for the test that a pipeline must pass before its first use.
    KnownAnswer,
}

impl Check {
    /// The error for an output that has failed this kind of check.
    pub(in crate::gpu) fn failure(self, what: &str) -> Error {
        match self {
            Self::KnownAnswer => mismatch(format!("in a known-answer test, {what}")),
            Self::Audit | Self::Full => mismatch(what),
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::gpu) struct Marks {
    /// The output is filled with this random value first, so any that is left was never written.
    pub poison: u64,
    pub nonce: u64,
}

/// The checks of one tile. Their steps take the bytes that came back, and any threads may share them.
#[derive(Clone)]
pub(in crate::gpu) struct Inspection<'w> {
    pub work: &'w dyn TiledWork,
    pub items: Range<usize>,
    pub marks: Marks,
    pub how: Check,
}

impl Inspection<'_> {
    /// The first step.
    pub fn check_nonce(&self, returned: &[u8]) -> Result<()> {
        match returned.ends_with(&self.marks.nonce.to_le_bytes()) {
            true => Ok(()),
            false => Err(self.how.failure("a buffer came back with what it held before")),
        }
    }

    pub fn pieces(&self) -> Vec<Range<usize>> {
        let blocks = self.work.recipe().footprint().blocks_like(PIECE_BLOCKS);
        self.work.items().cut(self.items.clone(), blocks)
    }

    /// The second step: checks one of the pieces, drains it, and returns the items that it suspects.
    pub fn accept(&self, piece: &Range<usize>, returned: &[u8]) -> Result<Vec<usize>> {
        let Self { work, ref items, marks, how } = *self;
        let needs = work.tile_needs(items);
        let output = work.piece_of(items, piece, &returned[..needs.output]);
        let fail = |what: &str| {
            let is_unwritten = output.as_chunks().0.contains(&marks.poison.to_le_bytes());
            Err(how.failure(if is_unwritten {
                "a shader left some of its output unwritten"
            } else {
                what
            }))
        };
        let findings = work.audit(piece, &output);
        if findings.is_none() || how != Check::Audit {
            let mut expected = vec![0; output.len()];
            work.on_cpu(piece, &mut expected);
            if let Some(what) = differences(&output, &expected) {
                return fail(&what);
            }
        }
        if let Some(findings) = &findings {
            let first = work.tile_needs(&(items.start..piece.start)).output / 8;
            let words = &returned[needs.output + 4 * first..][..output.len() / 2];
            if unseal(&output, words, first as u32) != findings.texel_sum {
                return fail("a block or its texels differ from what the shader had");
            }
        }
        work.drain(piece, &output);
        Ok(findings.filter(|_| how == Check::Audit).map_or(Vec::new(), |it| it.suspects))
    }

    /// Adds the samples to the suspects of all pieces, and divides them into lots.
    pub fn lots(&self, mut chosen: Vec<usize>) -> Vec<Vec<usize>> {
        let Self { work, ref items, marks, how } = *self;
        let (samples, lot) = match work.items() {
            Items::Blocks(_) => (SAMPLES, REMADE_BLOCKS),
            Items::Chunks(_) => (1, 1),
        };
        if how == Check::Audit && work.tile_needs(items).is_sealed {
            let mut rng = Rng(marks.nonce);
            chosen.extend((0..samples).map(|_| items.start + rng.below(items.len())));
        }
        chosen.chunks(lot).map(<[_]>::to_vec).collect()
    }

    /// The last step: makes one of the lots again.
    pub fn judge(&self, lot: &[usize], returned: &[u8]) -> Result<()> {
        match self.work.agree(&self.items, lot, returned) {
            true => Ok(()),
            false => Err(self.how.failure("a block differs from the CPU's")),
        }
    }
}

/// Says how many bytes differ, if any do.
pub(in crate::gpu) fn differences(output: &[u8], expected: &[u8]) -> Option<String> {
    let count = || output.iter().zip(expected).filter(|(a, b)| a != b).count();
    (output != expected)
        .then(|| format!("{} of {} bytes differ from the CPU's", count(), output.len()))
}
