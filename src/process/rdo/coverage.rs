//! Keeps the share of texels that pass an alpha test as it is in the plain blocks.

use super::level::PlainLevel;
use crate::error::Result;
use crate::format::TexelType;

/// The share may move by one in this many texels, which is a tenth of a point.
const TOLERANCE: usize = 1000;

pub(super) struct AlphaTest<'a> {
    level: PlainLevel<'a>,
    cutoff: u8,
    /// The texels of each plain block that pass.
    plain: Vec<i16>,
}

impl<'a> AlphaTest<'a> {
    /// `None` unless the texture is to keep its coverage, and has alpha.
    pub fn new(level: PlainLevel<'a>) -> Result<Option<Self>> {
        let has_alpha = level.options.format.info().content.is_color();
        let Some(cutoff) = level.plan.options().keep_coverage.filter(|_| has_alpha) else {
            return Ok(None);
        };
        Ok(Some(Self { level, cutoff, plain: passing(&level, level.plain, cutoff)? }))
    }

    /// Restores the alpha of the blocks that push the share furthest the way that it has moved, in
    /// each layer and face. Returns whether there were any.
    pub fn enforce(&self, blocks: &mut [u8]) -> Result<bool> {
        let (level, shape) = (&self.level, self.level.plan.shape);
        let mut gains = passing(level, blocks, self.cutoff)?;
        gains.iter_mut().zip(&self.plain).for_each(|(gain, plain)| *gain -= plain);
        let chains = (shape.layers * shape.faces) as usize;
        let texels = level.texels.len() / level.plan.level_type.bytes() / chains;
        let (len, part) = (gains.len() / chains, level.alpha_part().unwrap_or(level.whole_block()));
        let mut has_changed = false;
        for (first, gains) in (0..).step_by(len).zip(gains.chunks_mut(len)) {
            for block in to_restore(gains, (texels / TOLERANCE) as i64) {
                level.restore(blocks, first + block, &part);
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

fn passing(level: &PlainLevel<'_>, blocks: &[u8], cutoff: u8) -> Result<Vec<i16>> {
    level.map_bands(blocks, |image, blocks| {
        let texels = level.decode(blocks, image.size(), TexelType::Rgba8)?;
        let texels = texels.as_chunks::<4>().0;
        Ok(level.fold_blocks(image.size(), |count: &mut i16, row| {
            *count += texels[row].iter().filter(|texel| texel[3] >= cutoff).count() as i16;
        }))
    })
}

/// Chooses blocks without whose gains the sum is within the tolerance of 0. The last of a round may
/// overshoot, and the next round then takes blocks from the other side.
fn to_restore(gains: &mut [i16], tolerance: i64) -> Vec<usize> {
    let (mut drift, mut chosen) = (gains.iter().copied().map(i64::from).sum::<i64>(), Vec::new());
    while drift.abs() > tolerance {
        let sign = drift.signum();
        let push = |block: usize| sign * i64::from(gains[block]);
        let mut pushing: Vec<_> = (0..gains.len()).filter(|&block| push(block) > 0).collect();
        pushing.sort_by_key(|&block| -push(block));
        for block in pushing {
            drift -= i64::from(std::mem::take(&mut gains[block]));
            chosen.push(block);
            if sign * drift <= tolerance {
                break;
            }
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greatest_pushes_go_first_and_an_overshoot_is_made_good() {
        assert_eq!(to_restore(&mut [1, -2, 4, 0, 1], 1), [2]);
        assert_eq!(to_restore(&mut [5, -3, -1], 0), [0, 1, 2]);
        assert_eq!(to_restore(&mut [5, -5], 0), [0_usize; 0]);
    }
}
