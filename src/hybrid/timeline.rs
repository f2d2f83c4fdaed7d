//! Predicts when a device will have worked through its tiles. Times are in seconds.

use crate::gpu::plan::{Pace, Span};

/// A device gets its next tile only when it has less than this, and its latency, left to do. That
/// is enough time to finish one and fill the next.
const LEAD: f64 = 4e-3;

/// What a device has been given to do, from all calls.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Timeline {
    /// The tiles that have not ended, and their expected time.
    tiles: usize,
    seconds: f64,
    /// When the device is expected to have worked through them.
    free_at: f64,
    last_end: f64,
    /// When the device last ended a tile, or got one while it was idle.
    last_progress: f64,
}

/// A tile's blocks, and the time that they are expected to take.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    blocks: usize,
    seconds: f64,
}

/// What a device can do with one more tile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub most_blocks: usize,
    /// The time for each block, or `None` if the tile is to find that out.
    pub per_block: Option<f64>,
    /// How much longer than that the tile will take to come back.
    pub delay: f64,
    /// The part of the delay that even an idle device has.
    pub latency: f64,
    /// The time that it takes however small it is.
    pub floor: f64,
}

impl Offer {
    /// The offer for a slot that holds this many blocks.
    pub fn within(self, most_blocks: usize) -> Self {
        Self { most_blocks: self.most_blocks.min(most_blocks), ..self }
    }
}

impl Timeline {
    pub fn offer(&self, pace: &Pace, now: f64) -> Option<Offer> {
        let (is_idle, latency) = (self.tiles == 0, pace.latency.unwrap_or(0.0));
        // Work for which the device was too slow is measured again now and then, even if the
        // device has done other kinds of work meanwhile.
        let is_out_of_date =
            is_idle && now - pace.measured_at > 0.25 + 20.0 * (latency + pace.floor());
        let per_block = pace.per_block().filter(|_| !is_out_of_date);
        let most = if per_block.is_some() { usize::MAX } else { pace.probe_blocks() };
        let (most_blocks, floor) = (pace.most_blocks().min(most), pace.floor());
        let backlog = (self.free_at - now).max(0.0);
        let offer = Offer { most_blocks, per_block, delay: backlog + latency, latency, floor };
        // A device that is far behind gets nothing more until it has shown its real speed.
        let is_late = now - self.last_progress > 2.0 * (self.seconds + latency) + LEAD;
        let is_due = backlog < LEAD + latency + floor / 4.0 && (floor == 0.0 || !pace.is_growing());
        (is_idle || per_block.is_some() && is_due && !is_late).then_some(offer)
    }

    /// Notes a new tile.
    pub fn add(&mut self, pace: &Pace, blocks: usize, now: f64) -> Estimate {
        if self.tiles == 0 {
            self.last_progress = now;
        }
        let seconds = pace.floor().max(blocks as f64 * pace.per_block().unwrap_or(0.0));
        (self.tiles, self.seconds) = (self.tiles + 1, self.seconds + seconds);
        self.free_at = self.free_at.max(now) + seconds;
        Estimate { blocks, seconds }
    }

    /// Notes that a tile has just come back, and learns from it.
    pub fn end(&mut self, pace: &mut Pace, tile: Estimate, span: Span) {
        pace.learn(tile.blocks, span, std::mem::replace(&mut self.last_end, span.ended));
        (self.tiles, self.seconds) = (self.tiles - 1, (self.seconds - tile.seconds).max(0.0));
        self.last_progress = span.ended;
        // The device went on to the next tile one latency ago.
        self.free_at = span.ended - pace.latency.unwrap_or(0.0) + self.seconds;
    }
}
