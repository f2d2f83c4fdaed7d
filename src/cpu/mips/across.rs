//! The horizontal taps of the separable filter, in the form in which the CPU reads them.

use crate::cpu::lanes::MAX_LANES;
use crate::format::mips::{Edge, Tap, Taps};

pub(super) struct Across {
    pub taps: Taps,
    /// The same taps in a form for SIMD, where the width is halved.
    pub strided: Option<Strided>,
    /// How far the taps reach beyond either edge.
    pub margin: usize,
}

/// New texel `x` takes pairs of source texels from `2x + first` on, with a weight of 0 for any that
/// it has no tap on.
pub(super) struct Strided {
    pub first: i64,
    pairs: usize,
    /// For each group of new texels and each pair, the two weights of each texel in the group.
    weights: Vec<[i16; MAX_LANES]>,
}

/// The new texels in a group.
const GROUP: usize = MAX_LANES / 2;

impl Strided {
    /// The weights of the group that has new texel `x`.
    #[inline]
    pub fn of(&self, x: usize) -> &[[i16; MAX_LANES]] {
        &self.weights[x / GROUP * self.pairs..][..self.pairs]
    }
}

impl Across {
    /// Takes the taps of a source row that is `width` texels long.
    pub fn new(taps: Taps, width: u32) -> Self {
        let (to, width) = (taps.iter().len(), i64::from(width));
        let all =
            || taps.iter().enumerate().flat_map(|(x, taps)| taps.iter().map(move |tap| (x, tap)));
        let offset = |(x, tap): (usize, &Tap)| tap.index - 2 * x as i64;
        let (first, last) = all().map(offset).fold((0, 0), |(a, b), n| (n.min(a), n.max(b)));
        // Taps that have been moved inside the edges may repeat or jump.
        let are_in_a_row =
            taps.iter().all(|taps| taps.windows(2).all(|pair| pair[1].index == pair[0].index + 1));
        let strided = (width / 2 == to as i64 && are_in_a_row).then(|| {
            let pairs = (last - first) as usize / 2 + 1;
            let mut weights = vec![[0; MAX_LANES]; to.div_ceil(GROUP) * pairs];
            for (x, tap) in all() {
                let i = (offset((x, tap)) - first) as usize;
                weights[x / GROUP * pairs + i / 2][x % GROUP * 2 + i % 2] = tap.weight as i16;
            }
            Strided { first, pairs, weights }
        });
        let reach = all().map(|(_, tap)| (-tap.index).max(tap.index + 1 - width)).fold(0, i64::max);
        let margin = if strided.is_some() { reach.max(-first).max(last) } else { reach };
        Self { taps, strided, margin: margin as usize }
    }

    /// Where a source column lies in a row of sums.
    #[inline]
    pub fn place(&self, column: i64) -> usize {
        (self.margin as i64 + column) as usize
    }

    /// Fills both margins of a row of sums with what lies beyond its edges.
    pub fn fill_margins(&self, plane: &mut [i16], width: usize, edge: Edge) {
        let (width, margin) = (width as i64, self.margin as i64);
        for column in (-margin..0).chain(width..width + margin) {
            plane[self.place(column)] = plane[self.place(edge.resolve(column, width))];
        }
    }
}
