//! Finishes on the CPU what a GPU has failed at.

use super::queue::CACHED_BLOCKS;
use crate::gpu::work::TiledWork;
use crate::sync::parallel_map;

/// Does all of some work on the current rayon pool.
pub(super) fn redo_on_cpu(work: &dyn TiledWork) {
    let items = work.items();
    let blocks = (items.total() / (4 * rayon::current_num_threads())).min(CACHED_BLOCKS);
    parallel_map(items.cut(items.all(), blocks), |it| work.do_on_cpu(&it, &mut Vec::new()));
}
