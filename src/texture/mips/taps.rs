//! Which source texels make each new one along an axis, and by how much.

use std::f64::consts::PI;

use crate::{Edge, MipFilter};

const LOBES: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub index: usize,
    pub weight: f32,
}

/// For each new texel, taps whose weights add up to 1.
pub(super) struct Taps {
    taps: Vec<Tap>,
    starts: Vec<usize>,
}

impl Taps {
    pub fn new(from: u32, to: u32, filter: MipFilter, edge: Edge) -> Self {
        let (mut taps, mut starts) = (Vec::new(), vec![0]);
        let mut weights = Vec::new();
        let (from, to) = (i64::from(from), i64::from(to));
        for index in 0..to {
            weights.clear();
            match filter {
                MipFilter::Lanczos if from != to => weights.extend(lanczos(from, to, index)),
                _ => weights.extend(area(from, to, index)),
            }
            let total: f64 = weights.iter().map(|tap| tap.1).sum();
            taps.extend(weights.iter().map(|&(index, weight)| Tap {
                index: edge.resolve(index, from) as usize,
                weight: (weight / total) as f32,
            }));
            starts.push(taps.len());
        }
        Self { taps, starts }
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[Tap] {
        &self.taps[self.starts[index]..self.starts[index + 1]]
    }
}

/// The overlap with each source texel, so that an odd size loses no row or column.
fn area(from: i64, to: i64, index: i64) -> impl Iterator<Item = (i64, f64)> {
    let (start, end) = (index * from, (index + 1) * from);
    (start / to..(end + to - 1) / to)
        .map(move |source| (source, (end.min((source + 1) * to) - start.max(source * to)) as f64))
}

fn lanczos(from: i64, to: i64, index: i64) -> impl Iterator<Item = (i64, f64)> {
    let ratio = from as f64 / to as f64;
    let (centre, width) = ((index as f64 + 0.5) * ratio - 0.5, ratio.max(1.0));
    let reach = LOBES * width;
    ((centre - reach).ceil() as i64..=(centre + reach).floor() as i64).map(move |source| {
        let x = (source as f64 - centre) / width;
        (source, sinc(x) * sinc(x / LOBES))
    })
}

/// `sin(πx) / πx` by the sine's series, since a platform's `sin` may round differently.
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
    fn the_series_is_the_sine() {
        for x in (-300..300).map(|i| f64::from(i) / 100.0 + 0.003) {
            assert!((sinc(x) - (PI * x).sin() / (PI * x)).abs() < 1e-12, "{x}");
        }
    }
}
