//! The threads that share the host's work on a tile.

use std::sync::Arc;

/// Some work in numbered pieces, which any thread may do. A piece never waits for anything.
pub(crate) type Job<'w> = Arc<dyn Fn(usize) + Send + Sync + 'w>;

pub(crate) trait Crew<'w>: Sync {
    /// Does each piece below `count`, and returns once all have ended.
    fn each(&self, count: usize, job: Job<'w>);
}

/// The calling thread, with no help.
pub(crate) struct Alone;

impl<'w> Crew<'w> for Alone {
    fn each(&self, count: usize, job: Job<'w>) {
        (0..count).for_each(|piece| job(piece));
    }
}
