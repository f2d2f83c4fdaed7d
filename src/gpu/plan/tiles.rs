//! Cuts all of a call's work into tiles.

use std::ops::Range;

use super::limits::TileLimits;
use super::pace::Pace;
use crate::gpu::work::{Items, TiledWork};

/// Triple buffering: the host fills one tile and reads back another while the GPU works on a third.
pub(crate) const TILES_IN_FLIGHT: usize = 3;

pub(crate) struct Tiler<'a> {
    items: Items<'a>,
    left: Range<usize>,
    most_blocks: usize,
    /// The blocks of the largest item, which takes a scan to find.
    largest: usize,
}

impl<'a> Tiler<'a> {
    /// It is `None` if not even one item fits the limits.
    pub fn new(work: &'a dyn TiledWork, limits: &TileLimits) -> Option<Self> {
        let (items, most) = (work.items(), limits.blocks_in(work, limits.room));
        // A call is split so that its tiles overlap, but not into tiles that leave a card idle.
        let tiles = (items.total() / work.recipe().filling_blocks()).clamp(1, TILES_IN_FLIGHT);
        let most_blocks = most.min(items.total().div_ceil(tiles).next_multiple_of(64));
        let largest = items.largest();
        (most >= largest).then(|| Self { items, left: items.all(), most_blocks, largest })
    }

    /// Whether the next tile would be larger if it waited for the last one to be measured.
    pub fn is_held_back(&self, pace: &Pace) -> bool {
        pace.is_growing()
            && pace.most_blocks() < self.most_blocks.min(self.items.blocks(&self.left))
    }

    /// The items of the next tile, which a device of this pace ends soon.
    pub fn next(&mut self, pace: &Pace) -> Option<Range<usize>> {
        let (left, most) =
            (self.items.blocks(&self.left), self.most_blocks.min(pace.most_blocks()));
        // Equal tiles leave no small one for the end, and whole workgroups leave no invocation idle.
        let grain = self.largest.max(64);
        let share = left.div_ceil(left.div_ceil(most).max(1)).next_multiple_of(grain).min(most);
        (left > 0).then(|| self.items.take_first(&mut self.left, share))
    }
}
