//! What the search must know of a block's texels: their tones, and the price of a bit there.

use fearless_simd::{i32x16, prelude::*};

use super::target::{Goal, load, load_from, within};
use crate::cpu::astc::decode::tables::Tables;
use crate::cpu::rdo::plane::{filled, whole_totals};
use crate::format::rdo::astc::{AstcPlan, FAINT, GRAINY, OWN_PER_GRAIN, SMOOTH};

pub(super) struct Survey {
    /// For each channel its mean, and in the upper half of the word its standard deviation.
    pub tones: [i32; 4],
    /// The squared error that one bit is worth here, and the block's error as it was encoded.
    pub price: i32,
    pub own: i32,
}

/// Scales the means and the deviations so that the squared distance between two blocks' tones is
/// about a quarter of the least error of one as a copy of the other.
#[inline(always)]
fn find_tones<S: Simd>(simd: S, tables: &Tables, plan: &AstcPlan, goal: &Goal) -> [i32; 4] {
    let [mut sums, mut squares] = [[filled(simd, 0.0); 4]; 2];
    for batch in 0..tables.places.len() {
        let counts = within(simd, tables, batch, [tables.footprint.width, tables.footprint.height]);
        for c in 0..4 {
            let values = load(simd, &goal.texels[c], batch) * counts;
            (sums[c], squares[c]) = (sums[c] + values, values.mul_add(values, squares[c]));
        }
    }
    let (sums, squares) = (whole_totals(sums), whole_totals(squares));
    let sides = 2 * (tables.footprint.width + tables.footprint.height) as i32;
    std::array::from_fn(|c| {
        let variance = tables.footprint.texels() as i32 * squares[c] - sums[c] * sums[c];
        let spread = f64::from(variance).sqrt() as i32;
        (sums[c] * plan.roots[c] / sides) | (spread * plan.roots[c] / sides) << 16
    })
}

/// Measures the detail that can hide error, in quarters of a level: the mean size of the diagonal
/// Haar coefficient of each 2×2 texels. A gradient, a cloud or a single edge has little of it.
#[inline(always)]
fn find_grain<S: Simd>(simd: S, tables: &Tables, plan: &AstcPlan, goal: &Goal) -> i32 {
    let (width, size) = (tables.footprint.width as usize, goal.inside.map(|side| side - 1));
    let (mut sums, mut counted) = (i32x16::splat(simd, 0), filled(simd, 0.0));
    for batch in 0..tables.places.len() {
        let mut grain = filled(simd, 0.0);
        for (c, values) in goal.texels.iter().enumerate() {
            let upper = load(simd, values, batch) - load_from(simd, values, 16 * batch + 1);
            let below = 16 * batch + width;
            let lower = load_from(simd, values, below) - load_from(simd, values, below + 1);
            grain = (upper - lower).abs().mul_add(plan.weights[c] as f32, grain);
        }
        let counts = load(simd, &goal.importance, batch) * within(simd, tables, batch, size);
        sums += (grain * counts).to_int::<i32x16<S>>();
        counted += counts;
    }
    let weight = counted.reduce_sum() as i32 * plan.weights.iter().sum::<i32>();
    4 * sums.reduce_sum() / weight.max(1)
}

/// `own` is the block's error before RDO, and `price` is that of the strength.
#[inline(always)]
pub(super) fn survey_block<S: Simd>(
    simd: S,
    tables: &Tables,
    plan: &AstcPlan,
    goal: &Goal,
    (own, price): (i32, i32),
) -> Survey {
    let texels = tables.footprint.texels() as i32;
    let grain = find_grain(simd, tables, plan, goal).pow(2) + own / (OWN_PER_GRAIN * texels);
    let grain = grain.min(1 << 20);
    let masking = 1024 * (grain + SMOOTH) / (grain + GRAINY);
    let top_price = (grain + FAINT) * texels / 2;
    let price = (((price * masking) >> 10).min(top_price) * plan.share) >> 4;
    Survey { tones: find_tones(simd, tables, plan, goal), price, own }
}
