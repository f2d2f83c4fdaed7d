//! The moves of the colour search, which is a local search over ways to cluster a block's texels.
//!
//! A move projects the texels onto an axis and cuts the axis in three places, which sorts them into
//! four clusters, one for each index. The axis runs between the best endpoints so far, which the
//! move may first jitter. Each quality runs the moves of the qualities below it and then its own.

use std::sync::LazyLock;

use self::Span::{Endpoints, Texels, Widest};
use crate::format::quality::Quality;

/// The interval of the axis that a move's cuts are measured along.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    /// From endpoint to endpoint.
    Endpoints,
    /// From the lowest projected texel to the highest.
    Texels,
    /// The same, but the axis is the channel with the widest range, so the move does not depend on
    /// the endpoints so far.
    Widest,
}

/// A span, and three cut positions in 64ths of it. Each position is at least [`THREE_COLOR_INSET`]
/// above the one before. A cut outside the texels leaves a cluster empty, and its index unused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cuts(pub Span, pub [i8; 3]);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub cuts: Cuts,
    /// The cuts for blocks whose range is under [`SMOOTH_RANGE`]. Their error comes from RGB565's
    /// coarse levels, so they gain most from endpoints that lie far outside their texels.
    pub smooth_cuts: Cuts,
    /// An offset for each channel of each endpoint. It is in 16ths of a unit that grows with the
    /// distance between the endpoints.
    pub jitter: [[i8; 3]; 2],
    /// Whether the move projects the texels anew. If not, it cuts the projection of the move before
    /// it, and has the same spans and no jitter.
    pub projects: bool,
    /// Tries DXT1's three-colour mode. Other formats skip the move.
    pub three: bool,
}

/// A block is smooth if its range is below this in every channel.
pub(crate) const SMOOTH_RANGE: u8 = 12;
/// How far, in 64ths, the outer cuts move inwards in the three-colour mode: from sixths to
/// quarters.
pub(crate) const THREE_COLOR_INSET: i8 = 5;

const fn by_smoothness(cuts: Cuts, smooth_cuts: Cuts) -> Move {
    Move { cuts, smooth_cuts, jitter: [[0; 3]; 2], projects: true, three: false }
}

/// Other cuts of the previous move's projection.
const fn recut(previous: Move, cuts: [i8; 3], smooth_cuts: [i8; 3]) -> Move {
    let (cuts, smooth_cuts) =
        (Cuts(previous.cuts.0, cuts), Cuts(previous.smooth_cuts.0, smooth_cuts));
    Move { projects: false, ..by_smoothness(cuts, smooth_cuts) }
}

const fn even(span: Span, first: i8, last: i8) -> Move {
    let cuts = Cuts(span, [first, (first + last) / 2, last]);
    by_smoothness(cuts, cuts)
}

const fn three(first: i8, last: i8) -> Move {
    Move { three: true, ..even(Texels, first, last) }
}

/// Cuts halfway between the palette colours, so that each texel joins its nearest one.
const REFIT: Move = even(Endpoints, 11, 53);

/// Runs only on blocks whose texels or channels have unequal weights, which the first fit ignores.
const FAST: &[Move] = &[even(Widest, 14, 50), even(Texels, 14, 50)];

const ACROSS_TEXELS: Move = by_smoothness(Cuts(Texels, [9, 27, 45]), Cuts(Widest, [34, 72, 80]));
const ACROSS_ENDS: Move =
    by_smoothness(Cuts(Endpoints, [13, 34, 55]), Cuts(Endpoints, [13, 38, 56]));

/// These cuts were tuned by descent on the error of real textures. Half of the objective gave each
/// image an equal share, so that smooth images mattered as well as noisy ones.
const BALANCED: &[Move] = &[
    ACROSS_TEXELS,
    recut(ACROSS_TEXELS, [17, 36, 55], [-16, 35, 72]),
    recut(ACROSS_TEXELS, [19, 44, 66], [-16, -8, 29]),
    recut(ACROSS_TEXELS, [-2, 21, 44], [-16, 15, 42]),
    three(12, 52),
    ACROSS_ENDS,
    recut(ACROSS_ENDS, [8, 29, 50], [7, 26, 48]),
];

const BEST_START: &[Move] = &[
    by_smoothness(Cuts(Endpoints, [11, 35, 59]), Cuts(Texels, [16, 48, 72])),
    by_smoothness(Cuts(Endpoints, [11, 29, 48]), Cuts(Texels, [-16, 26, 58])),
    by_smoothness(Cuts(Endpoints, [16, 34, 53]), Cuts(Endpoints, [38, 48, 58])),
    three(4, 46),
    three(18, 60),
    by_smoothness(Cuts(Texels, [8, 29, 50]), Cuts(Widest, [-16, 48, 72])),
    by_smoothness(Cuts(Texels, [14, 35, 56]), Cuts(Widest, [-16, 20, 72])),
    by_smoothness(Cuts(Texels, [-16, 32, 80]), Cuts(Widest, [16, 72, 80])),
];

/// The number of jittered moves at the end of `best`.
const JITTERED_MOVES: usize = 56;

static BEST: LazyLock<Vec<Move>> = LazyLock::new(|| {
    // A linear congruential generator with a fixed seed makes the list the same everywhere.
    let mut state = 1_u32;
    let mut random = |reach: i8| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((state >> 16) % (2 * reach as u32 + 1)) as i8 - reach
    };
    let mut moves = BEST_START.to_vec();
    for i in 1..=JITTERED_MOVES {
        let jitter = [(); 2].map(|()| [(); 3].map(|()| random(if i % 3 == 1 { 20 } else { 16 })));
        if i % 3 == 0 {
            let smooth_cuts = Cuts(Texels, [2 + random(12), 32 + random(12), 62 + random(12)]);
            let wide = even(Texels, 12 + random(14), 52 + random(14));
            moves.push(Move { jitter, smooth_cuts, ..wide });
        } else {
            moves.push(Move { jitter, ..REFIT });
        }
        if i % 8 == 0 {
            moves.push(Move { jitter, ..three(12 + random(8), 52 + random(8)) });
        }
    }
    moves.push(REFIT);
    moves
});

/// The round of moves that a quality adds to those of the qualities below it.
pub(crate) fn round(quality: Quality) -> &'static [Move] {
    match quality {
        Quality::Fast => FAST,
        Quality::Balanced => BALANCED,
        Quality::Best => &BEST,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_that_cuts_again_follows_a_move_that_every_format_runs_on_the_same_spans() {
        for moves in Quality::ALL.iter().map(|&quality| round(quality)) {
            assert!(moves[0].projects);
            for [before, step] in moves.array_windows().filter(|[_, step]| !step.projects) {
                assert!(!before.three && step.jitter == [[0; 3]; 2], "{step:?}");
                assert_eq!(
                    (step.cuts.0, step.smooth_cuts.0),
                    (before.cuts.0, before.smooth_cuts.0)
                );
            }
        }
    }

    #[test]
    fn moves_stay_in_the_ranges_that_keep_the_arithmetic_exact() {
        for step in Quality::ALL.iter().flat_map(|&quality| round(quality)) {
            for Cuts(_, [first, middle, last]) in [step.cuts, step.smooth_cuts] {
                assert!(first >= -24 && last <= 88, "{step:?}");
                assert!((middle - first).min(last - middle) >= THREE_COLOR_INSET, "{step:?}");
            }
            assert!(step.jitter.as_flattened().iter().all(|s| s.abs() <= 24), "{step:?}");
        }
    }
}
