//! The ways in which the colour search splits a block's texels among the four codes.
//!
//! A move projects the texels on a line and cuts the line in three places. The line runs between
//! the best endpoints so far, which a move may first shake.

use std::sync::LazyLock;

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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub span: Span,
    /// In 64ths of the span. They ascend by [`THREE_COLOR_INSET`] or more.
    pub cuts: [i8; 3],
    /// For each endpoint and channel, in 16ths of a step that grows with their distance.
    pub shake: [[i8; 3]; 2],
    /// Tries DXT1's three-colour mode. Other formats pass over the move.
    pub three: bool,
}

/// How far the outer cuts move inwards for three colours: from sixths to quarters.
pub(crate) const THREE_COLOR_INSET: i8 = 5;

const fn cut(span: Span, first: i8, last: i8) -> Move {
    Move { span, cuts: [first, (first + last) / 2, last], shake: [[0; 3]; 2], three: false }
}

const fn three(first: i8, last: i8) -> Move {
    Move { three: true, ..cut(Span::Texels, first, last) }
}

/// Gives each texel its nearest code.
const REFIT: Move = cut(Span::Ends, 11, 53);

/// Only for blocks whose texels or channels count unevenly, which the first fit cannot know.
const FAST: &[Move] = &[cut(Span::Widest, 14, 50), cut(Span::Texels, 14, 50)];

/// Each is the move, of 74, that most lowered the error of real textures after those before it.
const BALANCED: &[Move] = &[
    cut(Span::Texels, 8, 44),
    cut(Span::Texels, 20, 56),
    three(12, 52),
    REFIT,
    cut(Span::Texels, 20, 66),
    cut(Span::Ends, 5, 53),
    cut(Span::Texels, -2, 44),
];

const BEST_START: &[Move] = &[
    cut(Span::Ends, 11, 59),
    cut(Span::Ends, 11, 48),
    cut(Span::Ends, 16, 53),
    three(4, 46),
    three(18, 60),
    cut(Span::Texels, 8, 50),
    cut(Span::Texels, 14, 56),
    cut(Span::Texels, -16, 80),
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
            let mut next = cut(Span::Texels, 12 + random(14), 52 + random(14));
            next.cuts[1] += random(1);
            moves.push(Move { shake, ..next });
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
            let [first, middle, last] = step.cuts;
            assert!(first >= -16 && last <= 80, "{step:?}");
            assert!((middle - first).min(last - middle) >= THREE_COLOR_INSET, "{step:?}");
            assert!(step.shake.as_flattened().iter().all(|s| s.abs() <= 24), "{step:?}");
        }
    }
}
