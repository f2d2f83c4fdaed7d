//! A separable filter for RGBA floats, between any two sizes. It filters through the slices, then
//! down, and then across. Only the last result is rounded.
//!
//! A texel has `N` bytes: 8 for half floats, or 16 for single precision, which the shader lacks.

use fearless_simd::{f32x4, f32x8, i32x8, prelude::*, u8x16, u16x8, u32x4};

use super::mix::mix;
use crate::cpu::halves::{round_to_halves, widen_halves};
use crate::format::mips::{Filter, FloatTap, FloatTaps, MipFilter, WEIGHT_BITS};
use crate::texture::Shape;

/// Filters the texels at byte `at` of some source rows into two sums. `rows` has the slices of each
/// tap down in turn.
#[inline(always)]
fn mix_down<S: Simd, const N: usize>(
    simd: S,
    (rows, at): (&[&[u8]], usize),
    [down, deep]: [&[FloatTap]; 2],
    values: &mut [f32x8<S>],
) -> f32x8<S> {
    let (values, slices) = values.split_at_mut(down.len());
    if deep.len() == 1 {
        for (value, row) in values.iter_mut().zip(rows) {
            *value = read::<S, N>(simd, &row[at..]);
        }
    } else {
        for (value, rows) in values.iter_mut().zip(rows.chunks(deep.len())) {
            for (slice, row) in slices.iter_mut().zip(rows) {
                *slice = read::<S, N>(simd, &row[at..]);
            }
            *value = mix::<S, N>(simd, slices, deep);
        }
    }
    mix::<S, N>(simd, values, down)
}

/// Filters two rows of sums into a texel of each.
#[inline(always)]
fn mix_across<S: Simd, const N: usize>(
    simd: S,
    sums: &[[f32x4<S>; 2]],
    across: &[FloatTap],
    values: &mut [f32x8<S>],
) -> f32x8<S> {
    for (value, tap) in values.iter_mut().zip(across) {
        let [upper, lower] = sums[tap.index as usize];
        *value = upper.combine(lower);
    }
    mix::<S, N>(simd, values, across)
}

/// Rounds two texels, and puts them at the start of the result. A zero loses its sign, which `min`
/// and `max` do not keep alike on every machine.
#[inline(always)]
fn to_texels<S: Simd, const N: usize>(means: f32x8<S>) -> [u8; 32] {
    if N == 16 {
        return bytemuck::cast((means + 0.0).to_array());
    }
    let halves = round_to_halves(means);
    let halves = halves.simd_eq(0x8000).select(i32x8::splat(means.token(), 0), halves);
    let (first, second) = halves.cast_unsigned().split();
    bytemuck::cast([first.narrow(second).bitcast::<u8x16<S>>().to_array(), [0; 16]])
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

    /// Fills whole rows from number `first` on. `source` gives the row of each number. Single
    /// precision must be finite.
    #[inline(always)]
    pub fn fill<'a, S: Simd, const N: usize>(
        &self,
        simd: S,
        source: &dyn Fn(usize) -> &'a [u8],
        first: usize,
        out: &mut [u8],
    ) {
        let (row_len, width) = (N * self.to.width as usize, self.from.width as usize);
        let Some([across, down, deep]) = &self.taps else {
            for (number, out) in (first..).zip(out.chunks_mut(row_len)) {
                halve::<S, N>(simd, [0, 1].map(|i| source(2 * number + i)), out);
            }
            return;
        };
        let zero = f32x4::splat(simd, 0.0);
        let mut values = vec![zero.combine(zero); across.most().max(down.most() + deep.most())];
        // Two new rows share their taps across, so they share the vectors of that step.
        let mut sums = vec![[zero; 2]; width.next_multiple_of(2)];
        for (number, out) in (first..).step_by(2).zip(out.chunks_mut(2 * row_len)) {
            for which in 0..out.len() / row_len {
                let (rows, taps) = self.source_rows([down, deep], number + which);
                let rows: Vec<_> = rows.into_iter().map(source).collect();
                for (at, pair) in (0..).step_by(2 * N).zip(sums.as_chunks_mut::<2>().0) {
                    (pair[0][which], pair[1][which]) =
                        mix_down::<S, N>(simd, (&rows, at), taps, &mut values).split();
                }
            }
            let (upper, lower) = out.split_at_mut(row_len);
            let mut lower = lower.as_chunks_mut::<N>().0.iter_mut();
            for (upper, taps) in upper.as_chunks_mut::<N>().0.iter_mut().zip(across.iter()) {
                let texels = to_texels::<S, N>(mix_across::<S, N>(simd, &sums, taps, &mut values));
                upper.copy_from_slice(&texels[..N]);
                if let Some(lower) = lower.next() {
                    lower.copy_from_slice(&texels[N..2 * N]);
                }
            }
        }
    }

    /// The numbers of the source rows that make a new row.
    pub fn rows_for(&self, number: usize) -> Vec<usize> {
        match &self.taps {
            Some([_, down, deep]) => self.source_rows([down, deep], number).0,
            None => vec![2 * number, 2 * number + 1],
        }
    }

    /// The same, with the new row's taps down and deep.
    fn source_rows<'t>(
        &self,
        [down, deep]: [&'t FloatTaps; 2],
        number: usize,
    ) -> (Vec<usize>, [&'t [FloatTap]; 2]) {
        let [height, depth] = [self.to.height, self.to.depth].map(|side| side as usize);
        let (down, deep) = (down.of(number % height), deep.of(number / height % depth));
        let first_image = number / height / depth * self.from.depth as usize;
        let row = |y: &FloatTap, z: &FloatTap| {
            (first_image + z.index as usize) * self.from.height as usize + y.index as usize
        };
        (down.iter().flat_map(|y| deep.iter().map(move |z| row(y, z))).collect(), [down, deep])
    }
}

/// Fills a row with the means of 2×2 boxes. The arithmetic is the same, but the taps are constants.
#[inline(always)]
fn halve<S: Simd, const N: usize>(simd: S, [upper, lower]: [&[u8]; 2], out: &mut [u8]) {
    let whole = out.len() / (2 * N);
    let fours = upper.chunks_exact(4 * N).zip(lower.chunks_exact(4 * N));
    for (out, (upper, lower)) in out.chunks_exact_mut(2 * N).zip(fours) {
        out.copy_from_slice(&halve_four::<S, N>(simd, [upper, lower])[..2 * N]);
    }
    if let Some(last) = out[2 * N * whole..].first_chunk_mut::<N>() {
        let [upper, lower] = [upper, lower].map(|row| row[4 * N * whole..].repeat(2));
        last.copy_from_slice(&halve_four::<S, N>(simd, [&upper, &lower])[..N]);
    }
}

#[inline(always)]
fn halve_four<S: Simd, const N: usize>(simd: S, [upper, lower]: [&[u8]; 2]) -> [u8; 32] {
    const HALF: i32 = 1 << (WEIGHT_BITS - 1);
    const TAPS: &[FloatTap] = &[FloatTap { index: 0, weight: HALF, central: HALF }; 2];
    let left =
        mix::<S, N>(simd, &[read::<S, N>(simd, upper), read::<S, N>(simd, lower)], TAPS).split();
    let right = mix::<S, N>(
        simd,
        &[read::<S, N>(simd, &upper[2 * N..]), read::<S, N>(simd, &lower[2 * N..])],
        TAPS,
    )
    .split();
    to_texels::<S, N>(mix::<S, N>(simd, &[left.0.combine(right.0), left.1.combine(right.1)], TAPS))
}

/// Reads the first two texels, or the only one.
#[inline(always)]
fn read<S: Simd, const N: usize>(simd: S, texels: &[u8]) -> f32x8<S> {
    if N == 16 {
        let bytes: [u8; 32] = texels.first_chunk().copied().unwrap_or_else(|| only_texel(texels));
        return f32x8::load_array(simd, bytemuck::cast(bytes));
    }
    let bytes = match texels.first_chunk() {
        Some(bytes) => u8x16::load_array_ref(simd, bytes),
        None => u8x16::load_array(simd, only_texel(texels)),
    };
    let (first, second): (u32x4<S>, u32x4<S>) = bytes.bitcast::<u16x8<S>>().widen();
    widen_halves(first.combine(second).cast_signed())
}

#[cold]
fn only_texel<const TWO: usize>(texel: &[u8]) -> [u8; TWO] {
    std::array::from_fn(|i| texel[i % (TWO / 2)])
}
