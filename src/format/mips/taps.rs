//! Filter taps along one axis: which source texels make each new texel, and with what weights.
//! docs/internals/filters.md has the filters' sources.

use std::f64::consts::PI;

#[cfg(feature = "shaders")]
use super::filter::Edge;
use super::filter::MipFilter;

/// The weights of one new texel add up to exactly 2 to this power.
pub(crate) const WEIGHT_BITS: u32 = 14;
const LOBES: f64 = 3.0;

#[derive(Clone, Copy)]
pub(crate) struct Tap {
    /// The source texel's position, which may lie beyond an edge.
    pub index: i64,
    pub weight: i32,
}

/// For each new texel, the taps that make it.
pub(crate) struct Taps {
    taps: Vec<Tap>,
    starts: Vec<usize>,
}

impl Taps {
    pub fn new(from: u32, to: u32, filter: MipFilter) -> Self {
        let (mut taps, mut starts) = (Vec::new(), vec![0]);
        let mut weights = Vec::new();
        let (from, to) = (i64::from(from), i64::from(to));
        for index in 0..to {
            // At a whole ratio every texel has the taps of the first, moved along.
            if index > 0 && from % to == 0 {
                for i in 0..starts[1] {
                    let first: Tap = taps[i];
                    taps.push(Tap { index: first.index + index * (from / to), ..first });
                }
                starts.push(taps.len());
                continue;
            }
            weights.clear();
            match filter {
                MipFilter::Lanczos if from != to => {
                    weights.extend(sample_kernel(lanczos, LOBES, (from, to), index));
                }
                MipFilter::Mitchell if from != to => {
                    weights.extend(sample_kernel(mitchell, 2.0, (from, to), index));
                }
                _ => weights.extend(area(from, to, index)),
            }
            let rounded = round_weights(weights.iter().map(|tap| tap.1));
            taps.extend(
                weights.iter().zip(rounded).map(|(tap, weight)| Tap { index: tap.0, weight }),
            );
            starts.push(taps.len());
        }
        Self { taps, starts }
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[Tap] {
        &self.taps[self.starts[index]..self.starts[index + 1]]
    }

    /// The taps of each new texel in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Tap]> {
        self.starts.windows(2).map(|range| &self.taps[range[0]..range[1]])
    }
}

#[cfg(feature = "shaders")]
impl Taps {
    /// The same taps, with each position beyond an edge moved to the texel that it stands for. The
    /// source has `len` texels.
    pub fn resolved(&self, edge: Edge, len: u32) -> Self {
        let taps =
            self.taps.iter().map(|tap| Tap { index: edge.resolve(tap.index, len.into()), ..*tap });
        Self { taps: taps.collect(), starts: self.starts.clone() }
    }
}

/// Scales weights to integers that add up to exactly 2 to the power of [`WEIGHT_BITS`]. It rounds
/// the running total and takes differences, so that rounding errors do not add up.
pub(crate) fn round_weights(
    weights: impl Iterator<Item = f64> + Clone,
) -> impl Iterator<Item = i32> {
    let unit = f64::from(1 << WEIGHT_BITS) / weights.clone().sum::<f64>();
    weights.scan((0.0, 0), move |(total, given), weight| {
        *total += weight;
        let due = (*total * unit).round() as i32;
        Some(due - std::mem::replace(given, due))
    })
}

/// The box filter: each source texel is weighted by its overlap, so an odd size loses no row or
/// column.
fn area(from: i64, to: i64, index: i64) -> impl Iterator<Item = (i64, f64)> {
    let (start, end) = (index * from, (index + 1) * from);
    (start / to..(end + to - 1) / to)
        .map(move |source| (source, (end.min((source + 1) * to) - start.max(source * to)) as f64))
}

/// Samples a kernel that is 0 beyond `radius`. When shrinking, it is widened by the same ratio.
fn sample_kernel(
    kernel: fn(f64) -> f64,
    radius: f64,
    (from, to): (i64, i64),
    index: i64,
) -> impl Iterator<Item = (i64, f64)> {
    let ratio = from as f64 / to as f64;
    let (centre, width) = ((index as f64 + 0.5) * ratio - 0.5, ratio.max(1.0));
    let reach = radius * width;
    ((centre - reach).ceil() as i64..=(centre + reach).floor() as i64)
        .map(move |source| (source, kernel((source as f64 - centre) / width)))
}

fn lanczos(x: f64) -> f64 {
    sinc(x) * sinc(x / LOBES)
}

/// The Mitchell–Netravali cubic with B = C = ⅓, times 18.
fn mitchell(x: f64) -> f64 {
    match x.abs() {
        x if x < 1.0 => (21.0 * x - 36.0) * x * x + 16.0,
        x => ((-7.0 * x + 36.0) * x - 60.0) * x + 32.0,
    }
}

/// `sin(πx) / πx` by a Taylor series, since a platform's `sin` may round differently.
fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        return 1.0;
    }
    let turns = x.round();
    let angle = PI * (x - turns);
    let series = (1..9)
        .rev()
        .fold(1.0, |rest, n| 1.0 - rest * angle * angle / f64::from(2 * n * (2 * n + 1)));
    let sign = if turns as i64 % 2 == 0 { 1.0 } else { -1.0 };
    sign * angle * series / (PI * x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_add_up_exactly_and_overshoot_no_more_than_the_sums_allow() {
        for &filter in MipFilter::ALL {
            for (from, to) in (1..40).flat_map(|a| (1..40).map(move |b| (a, b))).chain([(9001, 2)])
            {
                for taps in Taps::new(from, to, filter).iter() {
                    assert_eq!(taps.iter().map(|tap| tap.weight).sum::<i32>(), 1 << WEIGHT_BITS);
                    let magnitude: i32 = taps.iter().map(|tap| tap.weight.abs()).sum();
                    assert!(magnitude < 25_900, "{filter} from {from} to {to}: {magnitude}");
                }
            }
        }
    }

    #[test]
    fn the_series_is_the_sine() {
        for x in (-300..300).map(|i| f64::from(i) / 100.0 + 0.003) {
            assert!((sinc(x) - (PI * x).sin() / (PI * x)).abs() < 1e-12, "{x}");
        }
    }
}
