//! The weights that one texel of a cube gives the texels of the rings.

use std::f32::consts::PI;
use std::ops::Range;

use super::rings::{Rings, add_scaled};
use super::samples::Samples;
use crate::process::steps::Value;

#[derive(Default)]
pub(super) struct Stencil {
    runs: Vec<Run>,
    /// With those of the poles, they add up to 1.
    weights: Vec<f32>,
    poles: [f32; 2],
    /// The samples' taps down.
    rows: Vec<(i32, [f32; 3])>,
}

/// Consecutive texels of one ring. They may start before the ring does, or go round it.
struct Run {
    ring: usize,
    start: i32,
    weights: Range<usize>,
}

/// A stencil is mirrored from left to right, flipped from top to bottom, and then turned.
#[derive(Clone, Copy)]
pub(super) struct Symmetry {
    pub quarters: i32,
    pub is_mirrored: bool,
    pub is_flipped: bool,
}

impl Stencil {
    /// Adds up what each sample takes from the interpolated panorama.
    pub fn weigh(&mut self, Rings { rings, .. }: &Rings, samples: &Samples) {
        let Self { runs, weights, poles, rows } = self;
        let count = rings.len() as f32;
        rows.clear();
        rows.extend(samples.down.iter().zip(&samples.extent).map(|(&down, &extent)| {
            let (y, height) = (down * count, extent * (count / PI));
            // Circles of latitude grow away from a pole, so linear interpolation would weight the
            // first ring by 13/12 of its solid angle. Moving samples away from it removes the excess.
            let shift = |away: f32| (away * away + (1.0 + height * height) / 12.0).sqrt() - away;
            taps(y + shift(y) - shift(count - y), height)
        }));
        let ring_of = |row: i32| row.clamp(0, rings.len() as i32 - 1) as usize;
        let (top, bottom) =
            rows.iter().fold((i32::MAX, 0), |(a, b), it| (a.min(it.0), b.max(it.0)));
        let sides = samples.across.iter().fold((1.0, -1.0), |(left, right), &it| {
            (if it < left { it } else { left }, if it > right { it } else { right })
        });
        let (first, mut end) = (ring_of(top), 0);
        runs.clear();
        runs.extend((first..=ring_of(bottom + 2)).map(|ring| {
            let [left, right] =
                [sides.0, sides.1].map(|it| below(it * rings[ring].texels.len() as f32));
            let start = end;
            end += (right - left + 3) as usize;
            Run { ring, start: left - 1, weights: start..end }
        }));
        weights.clear();
        weights.resize(end, 0.0);
        *poles = [0.0; 2];

        let unit = 1.0 / samples.weight.iter().sum::<f32>();
        for (i, &(row, down)) in rows.iter().enumerate() {
            let (mut share, y) = (samples.weight[i] * unit, samples.down[i] * count);
            // Within the last half ring, all longitudes fade to the one value of the pole.
            for (pole, away) in poles.iter_mut().zip([y, count - y]) {
                if away < 0.5 && rings.len() > 1 {
                    (*pole, share) = (*pole + share * (1.0 - 2.0 * away), share * 2.0 * away);
                }
            }
            // Neighbouring rings of one length differ too little in radius to need taps of their own.
            let (mut len, mut across) = (0, (0, [0.0; 3]));
            for (row, weight) in (row..).zip(down) {
                let (ring, run) = (&rings[ring_of(row)], &runs[ring_of(row) - first]);
                if std::mem::replace(&mut len, ring.texels.len()) != len {
                    let width = samples.extent[i] * ring.texels_per_radian;
                    across = taps(samples.across[i] * len as f32, width);
                }
                let at = run.weights.start + (across.0 - run.start) as usize;
                for (sum, tap) in weights[at..at + 3].iter_mut().zip(across.1) {
                    *sum += tap * (weight * share);
                }
            }
        }
        runs.retain_mut(|run| run.trim(weights));
    }

    /// The texels that the stencil gives under some symmetries, which all flip it or all do not.
    #[inline(always)]
    pub fn apply<const N: usize>(
        &self,
        Rings { rings, poles, .. }: &Rings,
        symmetries: [Symmetry; N],
    ) -> [Value; N] {
        let (is_flipped, mut start) = (symmetries[0].is_flipped, [0.0; 4]);
        for (pole, weight) in [is_flipped, !is_flipped].into_iter().zip(self.poles) {
            add_scaled(&mut start, poles[usize::from(pole)], weight);
        }
        let mut sums = [start; N];
        for Run { ring, start, weights } in &self.runs {
            let texels = &rings[if is_flipped { rings.len() - 1 - ring } else { *ring }].texels;
            let quarter = texels.len() as i32 / 4;
            for (column, &weight) in (*start..).zip(&self.weights[weights.clone()]) {
                // Which quarter of the ring it is in, and where in that.
                let column = if (0..quarter).contains(&column) {
                    (0, column)
                } else {
                    (column.div_euclid(quarter), column.rem_euclid(quarter))
                };
                for (sum, &Symmetry { quarters, is_mirrored, .. }) in
                    sums.iter_mut().zip(&symmetries)
                {
                    let (turn, at) = match is_mirrored {
                        true => (quarters - 1 - column.0, quarter - 1 - column.1),
                        false => (quarters + column.0, column.1),
                    };
                    add_scaled(sum, texels[((turn & 3) * quarter + at) as usize], weight);
                }
            }
        }
        sums
    }
}

impl Run {
    /// Leaves out the texels without weight at both ends, and says whether any is left.
    fn trim(&mut self, weights: &[f32]) -> bool {
        while !self.weights.is_empty() && weights[self.weights.end - 1] == 0.0 {
            self.weights.end -= 1;
        }
        while !self.weights.is_empty() && weights[self.weights.start] == 0.0 {
            (self.weights.start, self.start) = (self.weights.start + 1, self.start + 1);
        }
        !self.weights.is_empty()
    }
}

/// The integer below a position. For one that is a negative integer, it is the next lower.
#[inline(always)]
fn below(position: f32) -> i32 {
    position as i32 - i32::from(position < 0.0)
}

/// A tent filter convolved with a box `extent` texels wide. Returns the texel before the one that
/// holds `position`, and the weights of the three from there. Thanks to the box, samples `extent`
/// apart give a small light the same total wherever it lies between them.
#[inline(always)]
fn taps(position: f32, extent: f32) -> (i32, [f32; 3]) {
    let (middle, extent) = (below(position), if extent < 1.0 { extent } else { 1.0 });
    let (offset, curve) = (position - middle as f32 - 0.5, 0.5 / extent);
    let toward = |offset: f32| {
        let inside = if offset > -0.5 * extent { offset + 0.5 * extent } else { 0.0 };
        if inside >= extent { offset } else { inside * inside * curve }
    };
    let (before, after) = (toward(-offset), toward(offset));
    (middle - 1, [before, 1.0 - before - after, after])
}
