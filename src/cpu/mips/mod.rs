//! Resamples a level to another size, for mips and for resizing a base level.
//!
//! The arithmetic is fixed-point, so every instruction set and the shader give the same bytes.

mod across;
mod curve;
mod down;
mod float;
mod halve;
mod mix;
mod rows;
mod scratch;
mod separable;
mod single;
mod space;
#[cfg(test)]
mod tests;

use fearless_simd::{Level, dispatch};

pub(crate) use rows::Rows;
pub(crate) use single::resample_floats;

use self::across::Across;
use self::float::FloatFilter;
use self::scratch::{PairTap, Scratch};
use self::separable::NewRow;
use super::lanes::MAX_LANES;
use super::level::level;
use crate::error::Result;
use crate::format::mips::{Curve, Filter, MipFilter, Taps, Weight, round_weights};
use crate::sync::parallel_map;
use crate::texture::{Bands, Shape, zeroed};

/// Filtering this many source texels is enough work to be worth handing to another thread.
const BAND_SOURCE_TEXELS: u64 = 1 << 16;

/// The source columns of a strip of the separable filter.
const STRIP_COLUMNS: usize = 512;

/// A filter from one level's shape to another's.
pub(crate) struct Resampler {
    from: Shape,
    to: Shape,
    filter: Filter,
    method: Method,
    level: Level,
}

enum Method {
    /// The fast path for 2×2 boxes of bytes.
    Halve,
    /// The taps across, down and deep, for bytes.
    Separable(Across, Taps, Taps),
    Float(FloatFilter),
}

impl Resampler {
    pub fn new(from: Shape, to: Shape, filter: Filter) -> Self {
        let halves = filter.kernel == MipFilter::Box
            && filter.space.weight != Weight::Premultiplied
            && (filter.space.weight == Weight::Equal
                || matches!(filter.space.curve, Curve::Linear | Curve::Srgb))
            && (from.width, from.depth) == (2 * to.width, to.depth)
            && (from.height == 2 * to.height || from.height == 1);
        let taps = |side: fn(Shape) -> u32| Taps::new(side(from), side(to), filter.kernel);
        let method = if filter.space.curve == Curve::Half {
            Method::Float(FloatFilter::new(from, to, filter))
        } else if halves {
            Method::Halve
        } else {
            let across = Across::new(taps(|it| it.width), from.width);
            Method::Separable(across, taps(|it| it.height), taps(|it| it.depth))
        };
        Self { from, to, filter, method, level: level() }
    }

    /// Filters a whole level, on the current rayon pool.
    pub fn apply(&self, rgba: &[u8]) -> Result<Vec<u8>> {
        let texel_type = self.filter.space.texel_type();
        let mut out = zeroed(self.to.level_len(texel_type, 0).into())?;
        // The level's images are filtered as one tall image, whose rows are numbered through.
        let rows = self.to.height.saturating_mul(self.to.images(0));
        let texels = BAND_SOURCE_TEXELS * out.len() as u64 / rgba.len() as u64;
        let multiple = match self.method {
            // Floats are filtered two rows at a time.
            Method::Float(_) => 2,
            _ if self.filter.kernel == MipFilter::Box => 1,
            // The wider kernels read rows that the bands share, and each band converts those again.
            _ => 64.min(self.to.height.div_ceil(16)),
        };
        let bands = Bands::new((self.to.width, rows), texels.min(1 << 20) as u32, multiple);
        let (band_len, row_len) =
            (bands.byte_len(texel_type), texel_type.bytes() * self.to.width as usize);
        parallel_map(out.chunks_mut(band_len).enumerate(), |(band, out)| {
            self.fill(Rows { rgba, first: 0 }, band * band_len / row_len, out);
        });
        Ok(out)
    }

    /// Fills whole rows from number `first` on. `source` holds every row that the filter reads for
    /// them.
    pub fn fill(&self, source: Rows<'_>, first: usize, out: &mut [u8]) {
        let width = self.to.width as usize;
        if let Method::Float(filter) = &self.method {
            let row = |number| source.row_of(number, 8 * self.from.width as usize);
            return dispatch!(self.level, simd => filter.fill::<_, 8>(simd, &row, first, out));
        }
        if let Method::Separable(across, down, deep) = &self.method {
            let numbers = first..first + out.len() / (4 * width);
            let pairs: Vec<_> =
                numbers.map(|it| self.source_pairs([down, deep], source, it)).collect();
            let step = (STRIP_COLUMNS * width).div_ceil(self.from.width as usize);
            let step = step.next_multiple_of(MAX_LANES / 2);
            dispatch!(self.level, simd => {
                let (mut scratch, filter) = (Scratch::new(), self.filter);
                for left in (0..width).step_by(step) {
                    let right = width.min(left + step);
                    scratch.start_strip(across.reach(left..right));
                    for (pairs, out) in pairs.iter().zip(out.chunks_mut(4 * width)) {
                        let (row, out) =
                            (NewRow { filter, across, pairs, columns: left..right }, &mut out[4 * left..4 * right]);
                        separable::filter_texels(simd, &row, &mut scratch, out);
                    }
                }
            });
            return;
        }
        let pair = |number: usize| {
            let number = first + number;
            let pair =
                if self.from.height == 1 { [number; 2] } else { [2 * number, 2 * number + 1] };
            pair.map(|number| source.row(number, self.from.width))
        };
        dispatch!(self.level, simd => halve::rows(simd, self.filter.space, pair, width, out));
    }

    /// The source rows that make a new row, with their weights, two at a time.
    fn source_pairs<'a>(
        &self,
        [down, deep]: [&Taps; 2],
        source: Rows<'a>,
        number: usize,
    ) -> Vec<PairTap<'a>> {
        let Self { from, to, .. } = *self;
        let (image, y) = (number / to.height as usize, number % to.height as usize);
        let (chain, z) = (image / to.depth as usize, image % to.depth as usize);
        let inside = |index, len: u32| self.filter.edge.resolve(index, len.into()) as usize;
        let pairs =
            deep.of(z).iter().flat_map(|slice| down.of(y).iter().map(move |row| (slice, row)));
        let rows = pairs.clone().map(|(slice, row)| {
            let image = chain * from.depth as usize + inside(slice.index, from.depth);
            source.row(image * from.height as usize + inside(row.index, from.height), from.width)
        });
        let weights = round_weights(pairs.map(|(slice, row)| f64::from(slice.weight * row.weight)));
        let taps: Vec<_> = rows.zip(weights.map(|it| it as i16)).collect();
        // Each row keeps its partner from one new row to the next, so a pair is converted only once.
        let is_odd = (down.of(y)[0].index - down.of(0)[0].index) % 2 == 1;
        let (alone, rest) = taps.split_at(usize::from(is_odd));
        let pair = |taps: &[(&'a [u8], i16)]| match *taps {
            [upper, lower] => ([upper.0, lower.0], [upper.1, lower.1]),
            _ => ([taps[0].0; 2], [taps[0].1, 0]),
        };
        alone.chunks(1).chain(rest.chunks(2)).map(pair).collect()
    }
}
