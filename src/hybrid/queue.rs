//! One queue of a call's items, from which the CPU's threads and the GPU take tiles.
//!
//! The threads take small tiles from the front. The GPU takes from the back, as much as it is
//! expected to return before the threads would get there. When nothing is left, the threads take
//! back what the GPU still has, so a slow or stuck device never holds up the end. This is work
//! stealing: <https://doi.org/10.1145/324133.324234>
//!
//! The queue has no clock and no threads of its own, so the tests can run it on simulated devices.

use std::ops::Range;

use super::timeline::Offer;
use crate::gpu::work::Items;

/// A thread's tile takes about this many seconds, after which it looks at the GPU again.
const CPU_TILE_SECONDS: f64 = 250e-6;
/// Its output stays in the cache up to this many blocks.
pub(super) const CACHED_BLOCKS: usize = 8192;
/// Fewer blocks than this are not worth a submission.
const FEWEST_BLOCKS: usize = 256;

pub(super) struct TileQueue<'a> {
    items: Items<'a>,
    /// The blocks that keep a large card busy.
    filling: usize,
    /// The items that nobody has taken.
    free: Range<usize>,
    /// The GPU's tiles, oldest first, less what the threads have taken back.
    gpu_tiles: Vec<Range<usize>>,
    /// The threads that work on this queue.
    pub threads: usize,
    /// One thread's seconds and blocks so far, with the older tiles counting less.
    seconds: f64,
    blocks: f64,
}

impl<'a> TileQueue<'a> {
    /// `per_block` is a first guess at one thread's seconds for a block.
    pub fn new(items: Items<'a>, filling: usize, per_block: f64) -> Self {
        let (blocks, seconds) = (FEWEST_BLOCKS as f64, FEWEST_BLOCKS as f64 * per_block);
        Self {
            items,
            filling,
            free: items.all(),
            gpu_tiles: Vec::new(),
            threads: 0,
            seconds,
            blocks,
        }
    }

    /// Notes how long a thread took for a tile.
    pub fn learn(&mut self, tile: &Range<usize>, seconds: f64) {
        let blocks = self.items.blocks(tile) as f64;
        (self.seconds, self.blocks) = (0.9 * self.seconds + seconds, 0.9 * self.blocks + blocks);
    }

    fn per_block(&self) -> f64 {
        self.seconds / self.blocks
    }

    /// The GPU's next tile, if one would make the call end sooner.
    pub fn take_for_gpu(&mut self, offer: Offer) -> Option<Range<usize>> {
        let left = self.items.blocks(&self.free) as f64;
        let on_cpu = self.per_block() / self.threads as f64;
        let share = match offer.per_block {
            Some(on_gpu) => {
                // With this many blocks, the tile comes back just as the threads finish the rest.
                // Only half the delay counts, since giving too much costs less than too little.
                let fair = (left * on_cpu - offer.delay / 2.0) / (on_gpu + on_cpu);
                let fair = fair.min(left - (offer.delay / 2.0 + offer.floor) / on_cpu);
                // Blocks differ in cost, so the GPU gets a quarter of that now and the rest is
                // decided later. It gets more if it would otherwise run dry, or be partly idle.
                let busy = offer.latency.max(CPU_TILE_SECONDS) / 2.0 + offer.floor;
                let full = (self.filling as f64).min(fair / 2.0);
                fair.min((fair / 4.0).max(busy / on_gpu).max(full)) as usize
            }
            None => left as usize / 4,
        };
        (share >= FEWEST_BLOCKS).then(|| {
            let tile = self.items.take_last(&mut self.free, share.min(offer.most_blocks));
            self.gpu_tiles.push(tile.clone());
            tile
        })
    }

    /// Notes that a tile has come back from the GPU, and returns how many of its blocks are still
    /// wanted.
    pub fn receive(&mut self, tile: &Range<usize>) -> usize {
        let at = self.gpu_tiles.iter().position(|own| own.end == tile.end);
        at.map_or(0, |at| self.items.blocks(&self.gpu_tiles.remove(at)))
    }

    /// A thread's next tile. If there is none, every item has been taken for good.
    pub fn take_for_cpu(&mut self) -> Option<Range<usize>> {
        let most = ((CPU_TILE_SECONDS / self.per_block()) as usize).min(CACHED_BLOCKS);
        self.gpu_tiles.retain(|tile| !tile.is_empty());
        // The GPU's newest tile would come back last.
        let from = if self.free.is_empty() { self.gpu_tiles.last_mut()? } else { &mut self.free };
        // The tiles get smaller towards the end, so that the threads finish together.
        let blocks = most.min(self.items.blocks(from) / (2 * self.threads)).max(1);
        // A multiple of 64 blocks fills the lanes of any CPU.
        Some(self.items.take_first(from, blocks.next_multiple_of(64)))
    }
}
