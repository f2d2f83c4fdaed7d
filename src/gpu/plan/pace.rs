//! Measures how fast a device does one kind of work, and sizes its tiles from that.
//!
//! The model is that a tile takes a fixed latency, plus a time for each block. In *serial* work, a
//! workgroup takes thousands of steps in turn. A tile of that takes a long time however small it is,
//! and no longer until it fills the card. Times are in seconds.

use crate::format::rdo::CHUNK_BLOCKS;
use crate::gpu::work::Recipe;

/// How long a tile should take at most. Windows resets a GPU that is busy for two seconds, and
/// blocks differ in cost, so this leaves a wide margin:
/// <https://learn.microsoft.com/en-us/windows-hardware/drivers/display/timeout-detection-and-recovery>
const LONGEST: f64 = 0.1;
/// How long a larger tile of serial work may take if the last one had just filled the card.
const RISKED: f64 = 1.0;
/// A tile is at most this many times as large as any that has been measured.
const GROWTH: f64 = 8.0;
const SERIAL_GROWTH: f64 = 4.0;
/// Measurements are forgotten over about this much of the device's working time. Forgetting by
/// time, not by tile, keeps the mean right where a driver reports several tiles at once.
const MEMORY: f64 = 0.05;

/// When a tile was submitted, and when it was seen to have ended.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub submitted: f64,
    pub ended: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pace {
    /// The shortest time that any tile has taken on an idle device.
    pub latency: Option<f64>,
    /// The time and the blocks of the tiles so far, with the older ones counting less.
    seconds: f64,
    blocks: f64,
    /// The most blocks that growth and time allow, even if all the time measured went on blocks.
    safe: usize,
    /// When the last tile of this kind of work ended.
    pub measured_at: f64,
    /// Only serial work has one.
    plateau: Option<Plateau>,
    /// The blocks that keep a large card busy.
    filling: usize,
    probe: usize,
}

/// The largest tile that took hardly longer than a smaller one.
#[derive(Clone, Copy, Debug, Default)]
struct Plateau {
    blocks: f64,
    seconds: f64,
    /// Whether a larger tile has taken longer in step with its size, and so filled the card.
    has_ended: bool,
}

impl Pace {
    pub fn new(recipe: Recipe) -> Self {
        let plateau = matches!(recipe, Recipe::Optimize(_)).then(Plateau::default);
        let probe = match plateau {
            Some(_) => 8 * CHUNK_BLOCKS as usize,
            None => recipe.footprint().blocks_like(1024),
        };
        Self { plateau, filling: recipe.filling_blocks(), probe, ..Self::default() }
    }

    /// The blocks of the first tile, before anything is known. Any GPU runs that many at once.
    pub fn probe_blocks(&self) -> usize {
        self.probe
    }

    /// Learns from a tile. `previous_end` is when the device ended the tile before it.
    pub fn learn(&mut self, blocks: usize, Span { submitted, ended }: Span, previous_end: f64) {
        let (blocks, mut seconds) = (blocks as f64, ended - submitted.max(previous_end));
        self.measured_at = ended;
        if self.plateau.is_some() {
            return self.learn_serial(blocks, seconds);
        }
        if submitted >= previous_end {
            // The device was idle, so this time includes the latency, which a queued tile hides.
            let latency = *self.latency.insert(self.latency.map_or(seconds, |it| it.min(seconds)));
            seconds = (seconds - latency).max(seconds / 32.0);
        }
        let kept = MEMORY / (MEMORY + seconds);
        (self.seconds, self.blocks) = (kept * self.seconds + seconds, kept * self.blocks + blocks);
        self.safe = self.safe.max((blocks * GROWTH.min(LONGEST / (ended - submitted))) as usize);
    }

    fn learn_serial(&mut self, blocks: f64, seconds: f64) {
        let Some(plateau) = &mut self.plateau else { return };
        // Tiles that are reported together seem to take no time.
        let seconds = seconds.max(plateau.seconds / 2.0);
        let growth = blocks / plateau.blocks;
        let is_flat = plateau.blocks == 0.0 || seconds < plateau.seconds * growth.sqrt();
        if seconds > RISKED && blocks >= plateau.blocks || growth >= 1.5 && is_flat {
            *plateau = Plateau { blocks, seconds, has_ended: false };
        } else if growth >= 1.5 {
            plateau.has_ended = true;
        } else if growth < 0.75 || !plateau.has_ended {
            return;
        }
        let Plateau { blocks: flat, seconds: floor, has_ended } = *plateau;
        // On the plateau, the next tile is expected to take as long as the last.
        let safe = match has_ended {
            true => {
                flat.max(blocks * SERIAL_GROWTH.min(LONGEST.max(2.0 * floor).min(RISKED) / seconds))
            }
            false => flat * SERIAL_GROWTH.min(RISKED / floor),
        };
        self.safe = safe as usize;
        (self.seconds, self.blocks) =
            if has_ended { (seconds, blocks) } else { (floor, safe.max(flat)) };
    }

    /// The time for each block, or `None` before the first tile.
    pub fn per_block(&self) -> Option<f64> {
        (self.blocks > 0.0).then(|| self.seconds / self.blocks)
    }

    /// The time for which even the smallest tile keeps the device busy.
    #[cfg(feature = "gpu")]
    pub fn floor(&self) -> f64 {
        self.plateau.map_or(0.0, |it| it.seconds)
    }

    /// The most blocks that the next tile may have.
    pub fn most_blocks(&self) -> usize {
        match (self.per_block(), self.plateau) {
            (None, _) => self.probe_blocks(),
            (Some(_), Some(_)) => self.safe.max(self.probe_blocks() / 2),
            (Some(each), None) => {
                ((LONGEST / each) as usize).min(self.safe.max(self.probe_blocks())).max(1)
            }
        }
    }

    /// Whether tiles are still small, and the next is expected to show that they may be larger.
    pub fn is_growing(&self) -> bool {
        match (self.per_block(), self.plateau) {
            (None, _) => true,
            _ if self.most_blocks() >= 2 * self.filling => false,
            (Some(_), Some(plateau)) => !plateau.has_ended && plateau.seconds < RISKED / 1.5,
            (Some(each), None) => self.most_blocks() as f64 * each < LONGEST / 4.0,
        }
    }
}
