//! Filtering one level to another size: mips, and the resizing of a base level.
//!
//! The maths is `f32` under `+`, `-`, `×`, `/` and `sqrt` in a fixed order, never fused. IEEE 754
//! rounds each of those correctly, so every instruction set gives the same bytes.

mod halve;
mod light;
mod separable;
mod taps;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

pub(super) use light::{Curve, Light, Weight};

use self::separable::Separable;
use super::{Edge, MipFilter, Shape};
use crate::Result;
use crate::view::zeroed;

/// The source texels worth a task of their own.
const TASK: usize = 1 << 16;

/// Some whole rows of a level. Rows are numbered on through all the level's images.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub rgba: &'a [u8],
    pub first: usize,
}

impl<'a> Rows<'a> {
    #[inline]
    fn row(self, number: usize, width: u32) -> &'a [u8] {
        let len = 4 * width as usize;
        &self.rgba[(number - self.first) * len..][..len]
    }
}

/// A filter from one level's shape to another's.
pub(super) struct Resampler {
    from: Shape,
    to: Shape,
    light: Light,
    /// `None` where each texel is the mean of 2×2.
    separable: Option<Separable>,
    level: Level,
}

impl Resampler {
    pub fn new(from: Shape, to: Shape, light: Light, filter: MipFilter, edge: Edge) -> Self {
        let halves = filter == MipFilter::Box
            && (from.width, from.depth) == (2 * to.width, to.depth)
            && (from.height == 2 * to.height || from.height == 1);
        let separable = (!halves).then(|| Separable::new(from, to, filter, edge));
        Self { from, to, light, separable, level: Level::new() }
    }

    /// Filters a whole level, on the current rayon pool.
    pub fn apply(&self, rgba: &[u8]) -> Result<Vec<u8>> {
        let mut out = zeroed(self.to.level_len(None, 0).into())?;
        let row = 4 * self.to.width as usize;
        let rows = (4 * TASK).div_ceil(rgba.len().div_ceil(out.len() / row));
        out.par_chunks_mut(rows * row).enumerate().for_each(|(task, out)| {
            self.fill(Rows { rgba, first: 0 }, task * rows, out);
        });
        Ok(out)
    }

    /// Fills whole rows from number `first` on. `source` holds every row that they draw on.
    pub fn fill(&self, source: Rows<'_>, first: usize, out: &mut [u8]) {
        let rows = (first..).zip(out.chunks_mut(4 * self.to.width as usize));
        if let Some(separable) = &self.separable {
            let mut scratch = separable.scratch();
            for (number, out) in rows {
                dispatch!(self.level, simd => {
                    separable.row(simd, self.light, source, number, &mut scratch, out);
                });
            }
            return;
        }
        for (number, out) in rows {
            let pair =
                if self.from.height == 1 { [number; 2] } else { [2 * number, 2 * number + 1] };
            let pair = pair.map(|number| source.row(number, self.from.width));
            dispatch!(self.level, simd => halve::row(simd, self.light, pair, out));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::levels;

    #[test]
    fn every_simd_level_gives_the_same_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        for curve in [Curve::Linear, Curve::Srgb, Curve::Normal, Curve::NormalXy] {
            for weight in [Weight::Equal, Weight::Alpha, Weight::Premultiplied] {
                for (width, height) in [(134, 22), (77, 19)] {
                    let from = Shape::new(width, height);
                    let byte = || [0, 255, random.u8(..), random.u8(..)][random.usize(..4)];
                    let len = from.level_len(None, 0) as usize;
                    let rgba: Vec<_> = std::iter::repeat_with(byte).take(len).collect();
                    for &filter in MipFilter::ALL {
                        let light = Light { curve, weight };
                        let new = || Resampler::new(from, from.level(1), light, filter, Edge::Wrap);
                        let expected = new().apply(&rgba).unwrap();
                        for level in levels() {
                            let actual = Resampler { level, ..new() }.apply(&rgba).unwrap();
                            assert!(actual == expected, "{level:?} {light:?} {filter} {width}");
                        }
                    }
                }
            }
        }
    }
}
