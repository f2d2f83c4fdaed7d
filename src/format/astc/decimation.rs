//! Decimation, the reverse of infill: it takes a weight for each texel to a coarser grid.
//!
//! Infill is nearly separable, so the least-squares grid comes from one small matrix across and
//! one down. Each is the pseudo-inverse of the linear interpolation along its side.

use std::array::from_fn;
use std::sync::{LazyLock, OnceLock};

use super::infill::grid_position;
use super::ise::Range;
use super::levels::weight_level;
use super::tables::MAX_SIDE;

/// For each weight along one side of a grid, each texel's share in it. The shares are in 64ths, add
/// up to 1, and may be negative.
pub(crate) type Shares = [[i8; MAX_SIDE]; MAX_SIDE];

/// How far each weight is pulled towards the mean of the texels that it reaches. That damps the
/// overshoot at an edge, which the range of weights could not hold.
const DAMPING: f64 = 0.1;

/// For each range, the stored value whose level is nearest to each ideal weight from 0 to 255.
pub(crate) static NEAREST_VALUES: LazyLock<[[u8; 256]; Range::WEIGHT_COUNT]> =
    LazyLock::new(|| from_fn(|range| from_fn(|ideal| nearest_value(Range(range as u8), ideal))));

/// The shares along a side of this many texels, by the number of weights on it.
pub(crate) fn shares(texels: u32) -> &'static [Shares; MAX_SIDE + 1] {
    static ALL: [OnceLock<[Shares; MAX_SIDE + 1]>; MAX_SIDE + 1] = [const { OnceLock::new() }; _];
    let side = texels as usize;
    let of = |weights| (2..=side).contains(&weights).then(|| pseudo_inverse(side, weights));
    ALL[side].get_or_init(|| from_fn(|weights| of(weights).unwrap_or_default()))
}

fn nearest_value(range: Range, ideal: usize) -> u8 {
    let miss = |&value: &u32| (255 * usize::from(weight_level(range, value))).abs_diff(64 * ideal);
    (0..range.levels()).min_by_key(miss).unwrap_or(0) as u8
}

/// Solves the damped normal equations by Gauss–Jordan elimination. IEEE arithmetic in a fixed order
/// gives the same result on every platform.
fn pseudo_inverse(texels: usize, weights: usize) -> Shares {
    let reach = |weight: usize, texel: usize| {
        let place = grid_position(texel as u32, texels as u32, weights as u32);
        f64::from(16_u32.saturating_sub(place.abs_diff(16 * weight as u32)))
    };
    // A row has the normal matrix's entries, and then a right-hand side for each texel.
    let equation = |i: usize| -> Vec<f64> {
        let damping = |j: usize| if i == j { 16.0 * DAMPING } else { 0.0 };
        let normal = |j| (0..texels).map(|x| reach(i, x) * (reach(j, x) + damping(j))).sum();
        let right = |x| 16.0 * (1.0 + DAMPING) * reach(i, x);
        (0..weights).map(normal).chain((0..texels).map(right)).collect()
    };
    let mut rows: Vec<_> = (0..weights).map(equation).collect();
    for i in 0..weights {
        let pivot: Vec<_> = rows[i].iter().map(|value| value / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[i] = pivot;
    }
    // Rounding the running total keeps the sum at 64.
    let mut shares = Shares::default();
    for (shares, row) in shares.iter_mut().zip(&rows) {
        let mut total = 0.0_f64;
        for (share, exact) in shares.iter_mut().zip(&row[weights..]) {
            let before = total.round();
            total += 64.0 * exact;
            *share = (total.round() - before) as i8;
        }
    }
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIDES: [usize; 6] = [4, 5, 6, 8, 10, 12];

    #[test]
    fn a_flat_block_gives_a_flat_grid() {
        for texels in SIDES {
            for weights in 2..=texels {
                for row in &shares(texels as u32)[weights][..weights] {
                    assert_eq!(row.iter().map(|&it| i32::from(it)).sum::<i32>(), 64);
                    // This keeps every sum of the decimation exact in a float.
                    assert!(row.iter().map(|&it| i32::from(it).abs()).sum::<i32>() < 200);
                }
            }
        }
    }

    #[test]
    fn a_full_grid_takes_each_texel_as_it_is() {
        for side in SIDES {
            let identity = from_fn(|i| from_fn(|x| 64 * i8::from(i == x && i < side)));
            assert_eq!(shares(side as u32)[side], identity);
        }
    }
}
