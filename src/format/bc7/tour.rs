//! An order of the partitions in which few texels change subset from one to the next.
//!
//! The partition search keeps running sums for the subsets, and updates them by those texels alone.
//! The order is a nearest-neighbour tour. It has no effect on the result.

use std::ops::Range;
use std::sync::LazyLock;

use super::partitions::partitions;

/// The ranges of partitions that the tours of two and of three subsets visit in turn. Each range is
/// finished before the next, so that a search can stop after 16 partitions, or after BC6H's 32.
const LEGS: [&[Range<usize>]; 2] = [&[0..16, 16..32, 32..64], &[0..16, 16..64]];

pub(crate) struct Stop {
    pub partition: u8,
    /// The texels of all subsets but one. That one's sums are the whole block's less the others'.
    pub masks: [u16; 2],
}

/// The tours of the partitions of two subsets, and of three.
pub(crate) static TOURS: LazyLock<[Vec<Stop>; 2]> = LazyLock::new(|| {
    [2, 3].map(|subsets| {
        let masks: Vec<_> = partitions(subsets as u32).iter().map(|it| it.masks).collect();
        tour(&masks, LEGS[subsets - 2])
    })
});

/// Visits the partitions of each leg in turn. `all` has the texels of each one's subsets.
pub(crate) fn tour(all: &[[u16; 3]], legs: &[Range<usize>]) -> Vec<Stop> {
    // Any of the subsets may be the one that is left over.
    let choices = |number: usize| {
        let [a, b, c] = all[number];
        let pairs = [[a, b], [b, a], [a, c], [c, a], [b, c], [c, b]];
        let masks = if c == 0 { vec![[a, 0], [b, 0]] } else { pairs.to_vec() };
        masks.into_iter().map(move |masks| (number, masks))
    };
    let (mut stops, mut last) = (Vec::new(), [0_u16; 2]);
    for leg in legs {
        let mut left: Vec<_> = leg.clone().flat_map(choices).collect();
        while let Some(&(number, masks)) = left
            .iter()
            .min_by_key(|(_, [a, b])| (a ^ last[0]).count_ones() + (b ^ last[1]).count_ones())
        {
            stops.push(Stop { partition: number as u8, masks });
            left.retain(|choice| choice.0 != number);
            last = masks;
        }
    }
    stops
}

#[cfg(test)]
mod tests {
    use super::super::rounds::ROUNDS;
    use super::*;

    #[test]
    fn each_round_visits_exactly_the_first_partitions() {
        for (tour, round) in TOURS.iter().flat_map(|tour| ROUNDS.iter().map(move |it| (tour, it))) {
            let mut visited: Vec<_> =
                tour[..round.partitions].iter().map(|it| it.partition).collect();
            visited.sort_unstable();
            assert!(visited.into_iter().eq(0..round.partitions as u8));
        }
    }
}
