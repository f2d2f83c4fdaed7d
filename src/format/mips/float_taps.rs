//! The taps of the filter for floats, which also needs each kernel without its outer lobes.

use super::filter::Filter;
use super::taps::{Taps, round_weights};

#[derive(Clone, Copy)]
pub(crate) struct FloatTap {
    /// The source texel's position, which lies inside the edges.
    pub index: u32,
    /// This is never 0, so that a texel which does not count cannot affect the scale of a sum.
    pub weight: i32,
    /// The weight if the kernel had only its central lobe. These too add up to exactly 1.
    pub central: i32,
}

/// For each new texel along one axis, the taps that make it.
pub(crate) struct FloatTaps {
    taps: Vec<FloatTap>,
    starts: Vec<usize>,
}

impl FloatTaps {
    pub fn new(from: u32, to: u32, filter: Filter) -> Self {
        let (mut all, mut starts) = (Vec::new(), vec![0]);
        for taps in Taps::new(from, to, filter.kernel).iter() {
            let peak = (0..taps.len()).max_by_key(|&i| taps[i].weight).unwrap_or(0);
            let start = taps[..peak].iter().rposition(|tap| tap.weight < 0).map_or(0, |i| i + 1);
            let end = (peak..taps.len()).find(|&i| taps[i].weight < 0).unwrap_or(taps.len());
            let lobe =
                |i: usize| if (start..end).contains(&i) { taps[i].weight.into() } else { 0.0 };
            let both = taps.iter().zip(round_weights((0..taps.len()).map(lobe)));
            all.extend(both.filter(|(tap, _)| tap.weight != 0).map(|(tap, central)| FloatTap {
                index: filter.edge.resolve(tap.index, from.into()) as u32,
                weight: tap.weight,
                central,
            }));
            starts.push(all.len());
        }
        Self { taps: all, starts }
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[FloatTap] {
        &self.taps[self.starts[index]..self.starts[index + 1]]
    }

    /// The taps of each new texel in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[FloatTap]> {
        (0..self.starts.len() - 1).map(|index| self.of(index))
    }

    /// The most taps that a new texel has.
    pub fn most(&self) -> usize {
        self.iter().map(<[_]>::len).max().unwrap_or(0)
    }
}
