//! The error that RDO may add to a level, and how a level is brought within it.

use std::ops::Range;

use super::errors::{ALPHA, Errors, MEASURES, measure, total};
use super::level::PlainLevel;
use crate::error::Result;

/// The share of the allowance that is kept in hand. It covers the rounding of sums, and that of a
/// source with more than 8 bits, which `dxtc compare` measures against and a level no longer has.
const RESERVE: f64 = 0.01;
/// Stands for the usage of an allowance of nothing, so that usages can be interpolated.
const MOST_USAGE: f64 = 1e6;

/// The share of its allowance that each measure has used. Above 1, too much is lost.
pub(super) type Usage = [f64; MEASURES];

pub(super) struct Budget<'a> {
    level: PlainLevel<'a>,
    /// The errors of each plain block, and their sums.
    plain: Vec<Errors>,
    plain_total: [f64; MEASURES],
    /// The share of those sums that may be added.
    allowance: f64,
}

impl<'a> Budget<'a> {
    pub fn new(level: PlainLevel<'a>, decibels: f64) -> Result<Self> {
        let plain = measure(&level, level.plain)?;
        let allowance = (libm::exp10(decibels / 10.0) - 1.0) * (1.0 - RESERVE);
        Ok(Self { level, plain_total: total(&plain), plain, allowance })
    }

    pub fn usage(&self, blocks: &[u8]) -> Result<Usage> {
        let sums = total(&measure(&self.level, blocks)?);
        Ok(std::array::from_fn(|at| match sums[at] - self.plain_total[at] {
            ..=0.0 => 0.0,
            added => (added / (self.allowance * self.plain_total[at])).min(MOST_USAGE),
        }))
    }

    /// Gives blocks their plain bytes back until every measure is within its allowance.
    pub fn enforce(&self, blocks: &mut [u8]) -> Result<()> {
        let mut errors = measure(&self.level, blocks)?;
        // Where alpha has bytes of its own, colour can keep its gains. Premultiplied colour is
        // divided by alpha, so it is measured again.
        if let Some(part) = self.level.alpha_part()
            && self.restore_worst(blocks, &mut errors, ALPHA, &part)
        {
            errors = measure(&self.level, blocks)?;
        }
        // A block that is worse by one measure may be better by another, so this takes rounds.
        let whole = self.level.whole_block();
        while (0..MEASURES).any(|at| self.restore_worst(blocks, &mut errors, at, &whole)) {}
        Ok(())
    }

    /// Restores a part of the blocks that add the most to one measure, until that is within its
    /// allowance. Returns whether there were any.
    fn restore_worst(
        &self,
        blocks: &mut [u8],
        errors: &mut [Errors],
        at: usize,
        part: &Range<usize>,
    ) -> bool {
        let mut excess = total(errors)[at] - (1.0 + self.allowance) * self.plain_total[at];
        if excess <= 0.0 {
            return false;
        }
        let added = errors.iter().zip(&self.plain).map(|(now, plain)| now[at] - plain[at]);
        let mut worse: Vec<_> = added.zip(0..).filter(|&(added, _)| added > 0.0).collect();
        worse.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(added, block) in &worse {
            self.level.restore(blocks, block, part);
            errors[block] = self.plain[block];
            excess -= f64::from(added);
            if excess <= 0.0 {
                break;
            }
        }
        !worse.is_empty()
    }
}
