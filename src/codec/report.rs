//! Counts where a codec's blocks were encoded.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Where a codec and its clones have encoded their blocks so far, and why.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkReport {
    /// The blocks that the CPU encoded.
    pub cpu_blocks: u64,
    /// The blocks that the GPU encoded, without those of recorded commands.
    pub gpu_blocks: u64,
    /// The tiles that came back from the GPU, without the known-answer tests.
    pub submissions: u64,
    /// Why the work went where it did, for people to read.
    pub reason: String,
}

impl fmt::Display for WorkReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cpu_blocks, gpu_blocks, submissions, reason } = self;
        write!(
            f,
            "blocks on the CPU: {cpu_blocks}; on the GPU: {gpu_blocks}; submissions: {submissions}; {reason}"
        )
    }
}

#[derive(Debug, Default)]
pub(super) struct Tally([AtomicU64; 3]);

/// What the GPU did of a call.
#[derive(Clone, Copy, Default)]
pub(super) struct GpuShare {
    /// From 0 to 1.
    pub fraction: f64,
    pub submissions: u64,
}

impl Tally {
    /// Counts a call of this many blocks.
    pub fn add(&self, blocks: usize, share: GpuShare) {
        let on_gpu = (blocks as f64 * share.fraction).round() as u64;
        for (count, more) in self.0.iter().zip([blocks as u64 - on_gpu, on_gpu, share.submissions])
        {
            count.fetch_add(more, Relaxed);
        }
    }

    /// `reason` is told how many blocks the GPU has encoded.
    pub fn report(&self, reason: impl FnOnce(u64) -> String) -> WorkReport {
        let [cpu_blocks, gpu_blocks, submissions] =
            self.0.each_ref().map(|count| count.load(Relaxed));
        WorkReport { cpu_blocks, gpu_blocks, submissions, reason: reason(gpu_blocks) }
    }
}
