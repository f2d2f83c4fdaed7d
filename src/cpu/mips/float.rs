//! A separable filter for RGBA half floats, between any two sizes. It filters through the slices,
//! then down, and then across. Only the last result is rounded to halves.

use fearless_simd::{f32x4, f32x8, i32x8, prelude::*, u8x16, u16x8, u32x4};

use super::mix::mix;
use super::rows::Rows;
use crate::cpu::halves::{round_to_halves, widen_halves};
use crate::format::mips::{Filter, FloatTap, FloatTaps, MipFilter, WEIGHT_BITS};
use crate::texture::Shape;

/// Filters the texels at byte `at` of some source rows into two sums. `rows` has the slices of each
/// tap down in turn.
#[inline(always)]
fn mix_down<S: Simd>(
    simd: S,
    (rows, at): (&[&[u8]], usize),
    [down, deep]: [&[FloatTap]; 2],
    values: &mut [f32x8<S>],
) -> f32x8<S> {
    let (values, slices) = values.split_at_mut(down.len());
    if deep.len() == 1 {
        for (value, row) in values.iter_mut().zip(rows) {
            *value = read(simd, &row[at..]);
        }
    } else {
        for (value, rows) in values.iter_mut().zip(rows.chunks(deep.len())) {
            for (slice, row) in slices.iter_mut().zip(rows) {
                *slice = read(simd, &row[at..]);
            }
            *value = mix(simd, slices, deep);
        }
    }
    mix(simd, values, down)
}

/// Filters two rows of sums into a texel of each.
#[inline(always)]
fn mix_across<S: Simd>(
    simd: S,
    sums: &[[f32x4<S>; 2]],
    across: &[FloatTap],
    values: &mut [f32x8<S>],
) -> f32x8<S> {
    for (value, tap) in values.iter_mut().zip(across) {
        let [upper, lower] = sums[tap.index as usize];
        *value = upper.combine(lower);
    }
    mix(simd, values, across)
}

/// Rounds two texels to halves. A zero loses its sign, which `min` and `max` do not keep alike on
/// every machine.
#[inline(always)]
fn to_texels<S: Simd>(means: f32x8<S>) -> [u8; 16] {
    let halves = round_to_halves(means);
    let halves = halves.simd_eq(0x8000).select(i32x8::splat(means.token(), 0), halves);
    let (first, second) = halves.cast_unsigned().split();
    first.narrow(second).bitcast::<u8x16<S>>().to_array()
}

// CPU only.

pub(super) struct FloatFilter {
    from: Shape,
    to: Shape,
    /// The taps across, down and deep, or `None` on the fast path for 2×2 boxes.
    taps: Option<[FloatTaps; 3]>,
}

impl FloatFilter {
    pub fn new(from: Shape, to: Shape, filter: Filter) -> Self {
        let halves = filter.kernel == MipFilter::Box
            && (from.width, from.height, from.depth) == (2 * to.width, 2 * to.height, to.depth);
        if halves { Self { from, to, taps: None } } else { Self::separable(from, to, filter) }
    }

    /// A filter that never takes the fast path.
    pub fn separable(from: Shape, to: Shape, filter: Filter) -> Self {
        let sides = [(from.width, to.width), (from.height, to.height), (from.depth, to.depth)];
        Self { from, to, taps: Some(sides.map(|(from, to)| FloatTaps::new(from, to, filter))) }
    }

    /// Fills whole rows from number `first` on.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, source: Rows<'_>, first: usize, out: &mut [u8]) {
        let (row_len, width) = (8 * self.to.width as usize, self.from.width as usize);
        let Some([across, down, deep]) = &self.taps else {
            for (number, out) in (first..).zip(out.chunks_mut(row_len)) {
                halve(simd, [0, 1].map(|i| source.row_of(2 * number + i, 8 * width)), out);
            }
            return;
        };
        let zero = f32x4::splat(simd, 0.0);
        let mut values = vec![zero.combine(zero); across.most().max(down.most() + deep.most())];
        // Two new rows share their taps across, so they share the vectors of that step.
        let mut sums = vec![[zero; 2]; width.next_multiple_of(2)];
        for (number, out) in (first..).step_by(2).zip(out.chunks_mut(2 * row_len)) {
            for which in 0..out.len() / row_len {
                let (rows, taps) = self.source_rows([down, deep], source, number + which);
                for (at, pair) in (0..).step_by(16).zip(sums.as_chunks_mut::<2>().0) {
                    (pair[0][which], pair[1][which]) =
                        mix_down(simd, (&rows, at), taps, &mut values).split();
                }
            }
            let (upper, lower) = out.split_at_mut(row_len);
            let mut lower = lower.as_chunks_mut::<8>().0.iter_mut();
            for (upper, taps) in upper.as_chunks_mut::<8>().0.iter_mut().zip(across.iter()) {
                let texels = to_texels(mix_across(simd, &sums, taps, &mut values));
                upper.copy_from_slice(&texels[..8]);
                if let Some(lower) = lower.next() {
                    lower.copy_from_slice(&texels[8..]);
                }
            }
        }
    }

    /// The source rows that make a new row, and its taps down and deep.
    fn source_rows<'a, 't>(
        &self,
        [down, deep]: [&'t FloatTaps; 2],
        source: Rows<'a>,
        number: usize,
    ) -> (Vec<&'a [u8]>, [&'t [FloatTap]; 2]) {
        let [height, depth] = [self.to.height, self.to.depth].map(|side| side as usize);
        let (down, deep) = (down.of(number % height), deep.of(number / height % depth));
        let first_image = number / height / depth * self.from.depth as usize;
        let row = |y: &FloatTap, z: &FloatTap| {
            let top = (first_image + z.index as usize) * self.from.height as usize;
            source.row_of(top + y.index as usize, 8 * self.from.width as usize)
        };
        (down.iter().flat_map(|y| deep.iter().map(move |z| row(y, z))).collect(), [down, deep])
    }
}

/// Fills a row with the means of 2×2 boxes. The arithmetic is the same, but the taps are constants.
#[inline(always)]
fn halve<S: Simd>(simd: S, [upper, lower]: [&[u8]; 2], out: &mut [u8]) {
    let whole = out.len() / 16;
    let fours = upper.as_chunks::<32>().0.iter().zip(lower.as_chunks::<32>().0);
    for (out, (upper, lower)) in out.as_chunks_mut().0.iter_mut().zip(fours) {
        *out = halve_four(simd, [upper, lower]);
    }
    if let Some(last) = out[16 * whole..].first_chunk_mut::<8>() {
        let twice = [upper, lower].map(|row| std::array::from_fn(|i| row[32 * whole + i % 16]));
        last.copy_from_slice(&halve_four(simd, twice.each_ref())[..8]);
    }
}

#[inline(always)]
fn halve_four<S: Simd>(simd: S, [upper, lower]: [&[u8; 32]; 2]) -> [u8; 16] {
    const HALF: i32 = 1 << (WEIGHT_BITS - 1);
    const TAPS: &[FloatTap] = &[FloatTap { index: 0, weight: HALF, central: HALF }; 2];
    let left = mix(simd, &[read(simd, upper), read(simd, lower)], TAPS).split();
    let right = mix(simd, &[read(simd, &upper[16..]), read(simd, &lower[16..])], TAPS).split();
    to_texels(mix(simd, &[left.0.combine(right.0), left.1.combine(right.1)], TAPS))
}

/// Reads the first two texels, or the only one.
#[inline(always)]
fn read<S: Simd>(simd: S, texels: &[u8]) -> f32x8<S> {
    let bytes = match texels.first_chunk() {
        Some(bytes) => u8x16::load_array_ref(simd, bytes),
        None => u8x16::load_array(simd, only_texel(texels)),
    };
    let (first, second): (u32x4<S>, u32x4<S>) = bytes.bitcast::<u16x8<S>>().widen();
    widen_halves(first.combine(second).cast_signed())
}

#[cold]
fn only_texel(texel: &[u8]) -> [u8; 16] {
    std::array::from_fn(|i| texel[i % 8])
}
