//! Measures how fast a device does one kind of work, and sizes its tiles from that.
//!
//! The model is that a tile takes a fixed latency, plus a time for each block. Times are in
//! seconds.

/// The blocks of the first tile, before anything is known.
const PROBE_BLOCKS: usize = 1024;
/// How long a tile should take at most. Windows resets a GPU that is busy for two seconds, and
/// blocks differ in cost, so this leaves a wide margin.
const LONGEST: f64 = 0.1;
/// A tile is at most this many times as large as any that has been measured.
const GROWTH: f64 = 8.0;
/// Measurements are forgotten over about this much of the device's working time. Forgetting by
/// time, not by tile, keeps the mean right where a driver reports several tiles at once.
const MEMORY: f64 = 0.05;
/// A device gets its next tile only when it has less than this, and its latency, left to do. That
/// is enough time to fill one.
const LEAD: f64 = 2e-3;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    /// The shortest time that any tile has taken on an idle device.
    latency: Option<f64>,
    /// The time and the blocks of the tiles so far, with the older ones counting less.
    seconds: f64,
    blocks: f64,
    /// The most blocks that `GROWTH` and `LONGEST` allow, even if all the time measured went on
    /// blocks and none on latency.
    safe: usize,
    /// When the last tile of this kind of work ended.
    measured_at: f64,
}

impl Pace {
    /// Learns from a tile that was submitted and ended at these times. `previous_end` is when the
    /// device ended the tile before it.
    pub fn learn(&mut self, blocks: usize, [submitted, ended]: [f64; 2], previous_end: f64) {
        let mut seconds = ended - submitted.max(previous_end);
        if submitted >= previous_end {
            // The device was idle, so this time includes the latency, which a queued tile hides.
            let latency = *self.latency.insert(self.latency.map_or(seconds, |it| it.min(seconds)));
            seconds = (seconds - latency).max(seconds / 32.0);
        }
        self.measured_at = ended;
        let kept = MEMORY / (MEMORY + seconds);
        self.seconds = kept * self.seconds + seconds;
        self.blocks = kept * self.blocks + blocks as f64;
        self.safe =
            self.safe.max((blocks as f64 * GROWTH.min(LONGEST / (ended - submitted))) as usize);
    }

    pub fn latency(&self) -> f64 {
        self.latency.unwrap_or(0.0)
    }

    /// The time for each block, or `None` before the first tile.
    pub fn per_block(&self) -> Option<f64> {
        (self.blocks > 0.0).then(|| self.seconds / self.blocks)
    }

    /// The most blocks that the next tile may have.
    pub fn most_blocks(&self) -> usize {
        let Some(per_block) = self.per_block() else { return PROBE_BLOCKS };
        ((LONGEST / per_block) as usize).min(self.safe.max(PROBE_BLOCKS)).max(1)
    }
}

/// What a device has been given to do, from all calls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timeline {
    /// The expected time of the tiles that have not ended, and their number.
    outstanding: (f64, usize),
    /// When the device is expected to have worked through them.
    free_at: f64,
    last_end: f64,
    /// When the device last ended a tile, or got one while it was idle.
    last_progress: f64,
}

/// What a device can do with one more tile.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offer {
    pub most_blocks: usize,
    /// The time for each block, or `None` if the tile is to find that out.
    pub per_block: Option<f64>,
    /// How much longer than that the tile will take to come back.
    pub delay: f64,
    /// The part of the delay that even an idle device has.
    pub latency: f64,
}

impl Offer {
    /// The offer for work whose items have this many blocks, and of which a slot holds
    /// `most_blocks`.
    pub fn within(self, item_blocks: usize, most_blocks: usize) -> Self {
        Self { most_blocks: self.most_blocks.max(item_blocks).min(most_blocks), ..self }
    }
}

impl Timeline {
    fn is_idle(&self) -> bool {
        self.outstanding.1 == 0
    }

    pub fn offer(&self, pace: &Pace, now: f64) -> Option<Offer> {
        let is_idle = self.is_idle();
        // Work for which the device was too slow is measured again now and then, even if the
        // device has done other kinds of work meanwhile.
        let is_out_of_date = is_idle && now - pace.measured_at > 0.25 + 20.0 * pace.latency();
        let per_block = pace.per_block().filter(|_| !is_out_of_date);
        let most_blocks =
            pace.most_blocks().min(if per_block.is_some() { usize::MAX } else { PROBE_BLOCKS });
        let (backlog, latency) = ((self.free_at - now).max(0.0), pace.latency());
        let offer = Offer { most_blocks, per_block, delay: backlog + latency, latency };
        // A device that is far behind gets nothing more until it has shown its real speed.
        let is_late = now - self.last_progress > 2.0 * (self.outstanding.0 + latency) + LEAD;
        (is_idle || per_block.is_some() && backlog < LEAD + latency && !is_late).then_some(offer)
    }

    /// Notes a new tile, and returns the time that it is expected to take.
    pub fn lend(&mut self, pace: &Pace, blocks: usize, now: f64) -> f64 {
        if self.is_idle() {
            self.last_progress = now;
        }
        let expected = blocks as f64 * pace.per_block().unwrap_or(0.0);
        self.outstanding = (self.outstanding.0 + expected, self.outstanding.1 + 1);
        self.free_at = self.free_at.max(now) + expected;
        expected
    }

    /// Notes that a tile has come back, and learns from it. `times` are when it was submitted, and
    /// now.
    pub fn end(&mut self, pace: &mut Pace, (blocks, expected): (usize, f64), times: [f64; 2]) {
        pace.learn(blocks, times, std::mem::replace(&mut self.last_end, times[1]));
        self.outstanding = ((self.outstanding.0 - expected).max(0.0), self.outstanding.1 - 1);
        self.last_progress = times[1];
        // The device went on to the next tile one latency ago.
        self.free_at = times[1] - pace.latency() + self.outstanding.0;
    }
}
