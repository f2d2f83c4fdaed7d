//! Finds the strength at which a level uses up its budget.
//!
//! A few strengths are tried on a sample of the level, side by side. They give a curve of usage
//! against strength, which the first full pass then corrects.

use std::ops::Range;

use super::budget::{Budget, Usage};
use super::errors::{ALPHA, MEASURES};
use super::level::PlainLevel;
use crate::codec::{Codec, Stages};
use crate::error::Result;
use crate::process::stages;
use crate::sync::parallel_map;
use crate::texture::image_len;

/// The strengths that are tried, in hundredths of the greatest.
const TRIALS: [u32; 4] = [4, 15, 42, 100];
/// The sample is one in this many rows of blocks. It is odd, so as not to fall in with tiles.
const LEAST_STEP: usize = 9;
/// A large level takes a longer step, for a sample of about this many blocks.
const SAMPLE_BLOCKS: usize = 1 << 14;
/// The usage to aim at. A little too much is cheaply given back, but too little is wasted.
const AIM: f64 = 1.1;
/// A second pass is worth its time if the first misses the aim by more than this factor.
const NEAR_ENOUGH: f64 = 1.25;

/// Measures, and the part of a block that decides them.
#[derive(Clone)]
pub(super) struct Share {
    measures: Range<usize>,
    pub part: Range<usize>,
}

impl Share {
    /// The share that sets the texture's strength, and then alpha's if that has bytes of its own.
    fn all(level: &PlainLevel<'_>) -> Vec<Self> {
        let whole = level.whole_block();
        match level.alpha_part() {
            None => vec![Self { measures: 0..MEASURES, part: whole }],
            Some(alpha) => vec![
                Self { measures: 0..ALPHA, part: alpha.end..whole.end },
                Self { measures: ALPHA..MEASURES, part: alpha },
            ],
        }
    }

    pub fn is_alpha(&self) -> bool {
        self.measures.start == ALPHA
    }

    fn of(&self, usage: &Usage) -> f64 {
        usage[self.measures.clone()].iter().copied().fold(0.0, f64::max)
    }
}

pub(super) struct Search {
    shares: Vec<Share>,
    /// The strengths that were tried, from the least, and the sample's usage at each.
    trials: Vec<(u8, Usage)>,
    greatest: u8,
}

impl Search {
    pub fn new(level: &PlainLevel<'_>, decibels: f64) -> Result<Self> {
        let (size, [texels, fitted, plain]) = sample(level);
        let sample = PlainLevel { size, texels: &texels, fitted: &fitted, plain: &plain, ..*level };
        let (budget, greatest) = (Budget::new(sample, decibels)?, level.options.fit.rdo);
        let mut strengths =
            TRIALS.map(|it| (it * u32::from(greatest)).div_ceil(100) as u8).to_vec();
        strengths.dedup();
        // A sample is too small to be worth a GPU's time.
        let trials = parallel_map(strengths, |strength| {
            let mut blocks = fitted.clone();
            stages::run(&Codec::cpu(), [sample.job(strength, &mut blocks)], Stages::Optimize)?;
            Ok((strength, budget.usage(&blocks)?))
        });
        let trials = trials.into_iter().collect::<Result<_>>()?;
        Ok(Self { shares: Share::all(level), trials, greatest })
    }

    /// The strength for the first pass.
    pub fn first(&self) -> u8 {
        self.strength_for(&self.shares[0], AIM)
    }

    /// Takes the whole level's usage after the first pass. Returns the share that has missed its
    /// aim by the most, with a better strength for it, if a second pass is worth making.
    pub fn second(&self, usage: &Usage) -> Option<(Share, u8)> {
        let first = self.first();
        let correct = |share: &Share| {
            let (expected, used) = (self.usage_at(share, first), share.of(usage));
            let strength = if expected > 0.0 && used > 0.0 {
                self.strength_for(share, AIM * expected / used)
            } else {
                // The sample has told nothing, so usage is taken to grow in step with strength.
                self.clamp(f64::from(first) * AIM / used)
            };
            // Giving blocks back makes good use of an excess, so that counts for less.
            let miss = (AIM / used).max((used / AIM).sqrt());
            (strength != first && used > 0.0 && miss > NEAR_ENOUGH)
                .then(|| (miss, share.clone(), strength))
        };
        let worst = self.shares.iter().filter_map(correct).max_by(|a, b| a.0.total_cmp(&b.0));
        worst.map(|(_, share, strength)| (share, strength))
    }

    /// The straight pieces of a share's curve, each from one strength and usage to the next.
    fn pieces(&self, share: &Share) -> impl Iterator<Item = [(f64, f64); 2]> {
        self.trials.iter().scan((0.0, 0.0), |last, (strength, usage)| {
            let next = (f64::from(*strength), share.of(usage));
            Some([std::mem::replace(last, next), next])
        })
    }

    fn usage_at(&self, share: &Share, strength: u8) -> f64 {
        let strength = f64::from(strength);
        let piece = self.pieces(share).find(|[_, to]| to.0 >= strength);
        piece.map_or(0.0, |[a, b]| a.1 + (b.1 - a.1) * (strength - a.0) / (b.0 - a.0))
    }

    fn strength_for(&self, share: &Share, usage: f64) -> u8 {
        match self.pieces(share).find(|[_, to]| to.1 > usage) {
            Some([a, b]) => self.clamp(a.0 + (b.0 - a.0) * (usage - a.1) / (b.1 - a.1)),
            None => self.greatest,
        }
    }

    fn clamp(&self, strength: f64) -> u8 {
        (strength.ceil() as u8).clamp(1, self.greatest)
    }
}

/// Joins evenly spaced rows of blocks, from all of a level's images, into one image. Returns its
/// size, and its texels, fitted blocks and plain blocks.
fn sample(level: &PlainLevel<'_>) -> ((u32, u32), [Vec<u8>; 3]) {
    let (format, own, (width, height)) = (level.options.format, level.plan.level_type, level.size);
    let row = (width, format.footprint().height.min(height));
    // A last row that the image does not fill is left out.
    let per_image = (height / row.1) as usize;
    let rows = per_image * (level.plain.len() / image_len(format, level.size) as usize);
    let step = (level.plain.len() / level.block_bytes() / SAMPLE_BLOCKS).max(LEAST_STEP) | 1;
    // Images that are lower than a block cannot be joined.
    let most = if row.1 < format.footprint().height { 1 } else { SAMPLE_BLOCKS / 16 };
    let chosen = ((step / 2).min(rows / 2)..rows).step_by(step).take(most);
    let gather = |bytes: &[u8], [image, row]: [u64; 2]| -> Vec<u8> {
        let start = |at: usize| at / per_image * image as usize + at % per_image * row as usize;
        Vec::from_iter(chosen.clone().map(|at| &bytes[start(at)..][..row as usize])).concat()
    };
    let of_blocks = [level.size, row].map(|size| image_len(format, size));
    let texels = gather(level.texels, [level.size, row].map(|size| image_len(own, size)));
    let size = (width, row.1 * chosen.len() as u32);
    (size, [texels, gather(level.fitted, of_blocks), gather(level.plain, of_blocks)])
}
