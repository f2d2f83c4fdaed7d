//! The ways in which the colour search splits a block's texels among the four codes.
//!
//! A move projects the texels on a line and cuts the line in three places. The line runs between
//! the best endpoints so far, which a move may first shake.

use std::sync::LazyLock;

use self::Span::{Ends, Texels, Widest};
use crate::Quality;

/// The stretch of the line that the cuts divide.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Span {
    /// From endpoint to endpoint.
    Ends,
    /// From the first texel to the last.
    Texels,
    /// The same, but along the widest channel, which owes nothing to an earlier fit.
    Widest,
}

/// A span, and three places in 64ths of it. They ascend by [`THREE_COLOR_INSET`] or more. One that
/// lies outside the texels leaves a code unused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cuts(pub Span, pub [i8; 3]);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub cuts: Cuts,
    /// For blocks whose range is under [`SMOOTH_RANGE`]. Their error comes from RGB565's coarse
    /// levels, so they gain most from endpoints far outside their texels.
    pub smooth_cuts: Cuts,
    /// For each endpoint and channel, in 16ths of a step that grows with their distance.
    pub shake: [[i8; 3]; 2],
    /// Tries DXT1's three-colour mode. Other formats pass over the move.
    pub three: bool,
}

pub(crate) const SMOOTH_RANGE: u8 = 12;
/// How far the outer cuts move inwards for three colours: from sixths to quarters.
pub(crate) const THREE_COLOR_INSET: i8 = 5;

const fn either(cuts: Cuts, smooth_cuts: Cuts) -> Move {
    Move { cuts, smooth_cuts, shake: [[0; 3]; 2], three: false }
}

const fn even(span: Span, first: i8, last: i8) -> Move {
    let cuts = Cuts(span, [first, (first + last) / 2, last]);
    either(cuts, cuts)
}

const fn three(first: i8, last: i8) -> Move {
    Move { three: true, ..even(Texels, first, last) }
}

/// Gives each texel its nearest code.
const REFIT: Move = even(Ends, 11, 53);

/// Only for blocks whose texels or channels count unevenly, which the first fit cannot know.
const FAST: &[Move] = &[even(Widest, 14, 50), even(Texels, 14, 50)];

/// Found by descent on the error of real textures, with half of the weight shared equally among
/// the images so that smooth ones count too.
const BALANCED: &[Move] = &[
    either(Cuts(Texels, [10, 28, 46]), Cuts(Widest, [34, 72, 80])),
    either(Cuts(Texels, [18, 38, 56]), Cuts(Widest, [-16, 34, 72])),
    three(12, 52),
    either(Cuts(Ends, [13, 34, 55]), Cuts(Widest, [-16, -8, 26])),
    either(Cuts(Texels, [18, 45, 66]), Cuts(Ends, [16, 40, 58])),
    either(Cuts(Ends, [7, 29, 51]), Cuts(Ends, [6, 26, 48])),
    either(Cuts(Texels, [-2, 19, 44]), Cuts(Texels, [-16, 16, 48])),
];

const BEST_START: &[Move] = &[
    either(Cuts(Ends, [11, 35, 59]), Cuts(Texels, [16, 48, 72])),
    either(Cuts(Ends, [11, 29, 48]), Cuts(Texels, [-16, 26, 58])),
    either(Cuts(Ends, [16, 34, 53]), Cuts(Ends, [38, 48, 58])),
    three(4, 46),
    three(18, 60),
    either(Cuts(Texels, [8, 29, 50]), Cuts(Widest, [-16, 48, 72])),
    either(Cuts(Texels, [14, 35, 56]), Cuts(Widest, [-16, 20, 72])),
    either(Cuts(Texels, [-16, 32, 80]), Cuts(Widest, [16, 72, 80])),
];

/// The shaken moves that end `best`.
const SHAKES: usize = 56;

static BEST: LazyLock<Vec<Move>> = LazyLock::new(|| {
    let mut state = 1_u32;
    let mut random = |reach: i8| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        ((state >> 16) % (2 * reach as u32 + 1)) as i8 - reach
    };
    let mut moves = BEST_START.to_vec();
    for i in 1..=SHAKES {
        let shake = [(); 2].map(|()| [(); 3].map(|()| random(if i % 3 == 1 { 20 } else { 16 })));
        if i % 3 == 0 {
            let smooth_cuts = Cuts(Texels, [2 + random(12), 32 + random(12), 62 + random(12)]);
            let wide = even(Texels, 12 + random(14), 52 + random(14));
            moves.push(Move { shake, smooth_cuts, ..wide });
        } else {
            moves.push(Move { shake, ..REFIT });
        }
        if i % 8 == 0 {
            moves.push(Move { shake, ..three(12 + random(8), 52 + random(8)) });
        }
    }
    moves.push(REFIT);
    moves
});

/// The moves that a quality adds to those of the qualities below it.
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
    fn moves_stay_in_the_ranges_that_keep_the_arithmetic_exact() {
        for step in Quality::ALL.iter().flat_map(|&quality| round(quality)) {
            for Cuts(_, [first, middle, last]) in [step.cuts, step.smooth_cuts] {
                assert!(first >= -24 && last <= 88, "{step:?}");
                assert!((middle - first).min(last - middle) >= THREE_COLOR_INSET, "{step:?}");
            }
            assert!(step.shake.as_flattened().iter().all(|s| s.abs() <= 24), "{step:?}");
        }
    }
}
