//! The horizontal taps of the separable filter, in the form in which the CPU reads them.

use std::ops::Range;

use crate::cpu::lanes::MAX_LANES;
use crate::format::mips::{Tap, Taps};

pub(super) struct Across {
    pub taps: Taps,
    /// The same taps in a form for SIMD, where the width is halved.
    pub strided: Option<Strided>,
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
        let strided = (width / 2 == to as i64).then(|| {
            let pairs = (last - first) as usize / 2 + 1;
            let mut weights = vec![[0; MAX_LANES]; to.div_ceil(GROUP) * pairs];
            for (x, tap) in all() {
                let i = (offset((x, tap)) - first) as usize;
                weights[x / GROUP * pairs + i / 2][x % GROUP * 2 + i % 2] = tap.weight as i16;
            }
            Strided { first, pairs, weights }
        });
        Self { taps, strided }
    }

    /// The source columns that some new ones read, which may lie beyond the edges.
    #[inline]
    pub fn reach(&self, Range { start, end }: Range<usize>) -> Range<i64> {
        match &self.strided {
            Some(Strided { first, pairs, .. }) => {
                first + 2 * start as i64..first + 2 * (end - 1 + pairs) as i64
            }
            None => {
                let (first, last) = (self.taps.of(start), self.taps.of(end - 1));
                first[0].index..last[0].index + last.len() as i64
            }
        }
    }
}
