//! Estimates the cost of each move with every entry of the dictionary, and keeps a few finalists.
//!
//! The entries are in rows of 16, and each column sends its best one. So the work of one block has
//! an entry in each lane.

use fearless_simd::{i8x16, i16x8, i16x16, i32x4, prelude::*};

use super::kind::Kind;
use super::survey::Sketch;
use crate::cpu::bytes::{dot_pair, dot_words};
use crate::cpu::lanes::{Int, Short, int};
use crate::format::rdo::tuning::COLUMNS;

/// A key is a cost, with the entry's row in these bits.
pub(super) const ROW_BITS: i32 = 127;
/// The key of a column that has no entry.
pub(super) const NO_ENTRY: i32 = 1 << 30;
/// This is added to the entries' patterns, since one side of a product of bytes must be unsigned.
const BIAS: i8 = 96;

/// The sketches of 16 entries.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Row {
    patterns: [[i32; COLUMNS]; 4],
    tones: [[i32; COLUMNS]; 4],
    norms: [i32; COLUMNS],
}

/// What the screen has to know of the part that is being chosen.
pub(super) struct Query<S: Simd> {
    pattern: [Short<S>; 4],
    tones: [Short<S>; 4],
    norm: Int<S>,
    /// What a squared distance between patterns costs, in 16ths.
    gain: Short<S>,
}

#[inline(always)]
pub(super) fn make_query<S: Simd>(simd: S, sketch: &Sketch) -> Query<S> {
    let words: [i32; 4] = bytemuck::cast(sketch.pattern);
    let sum: i32 = sketch.pattern.iter().map(|&value| i32::from(value)).sum();
    let mut query = Query {
        pattern: [Short::<S>::splat(simd, 0); 4],
        tones: [Short::<S>::splat(simd, 0); 4],
        norm: int(simd, sketch.norm + 2 * i32::from(BIAS) * sum),
        gain: int(simd, find_gain(sketch)).bitcast(),
    };
    for i in 0..4 {
        query.pattern[i] = int(simd, words[i]).bitcast();
        query.tones[i] = int(simd, sketch.tones[i]).bitcast();
    }
    query
}

/// Estimates the cost of a copy, a refit and a reindex from an entry, and returns them as keys.
/// `tag` is the cost of the match distance, with the entry's row in its low bits.
#[inline(always)]
fn estimate<S: Simd, K: Kind>(
    simd: S,
    query: &Query<S>,
    row: &Row,
    at: usize,
    tag: Int<S>,
) -> [Int<S>; 3] {
    let mut products = Short::<S>::splat(simd, 0);
    for i in 0..4 {
        products += dot_pair::<S>(load(simd, &row.patterns[i], at), query.pattern[i]);
    }
    let products: Int<S> = dot_words::<S>(products, Short::<S>::splat(simd, -2)).bitcast();
    let distance = products + load(simd, &row.norms, at).bitcast::<Int<S>>() + query.norm;
    let shape = dot_words::<S>(distance.bitcast(), query.gain).bitcast::<Int<S>>() >> 4;
    let mut tone = int(simd, 0);
    for c in 0..K::CHANNELS {
        let gaps = load(simd, &row.tones[c], at) - query.tones[c];
        tone += dot_words::<S>(gaps, gaps).bitcast::<Int<S>>();
    }
    let (shape, tone) = ((shape & !ROW_BITS) + tag, tone & !(4 * ROW_BITS + 3));
    [tone + shape, shape, (tone >> 2) + tag]
}

/// The least key in each column, for each move. It looks at the newest `window` rows of `count`
/// entries, and `price` is the cost of one bit.
#[inline(always)]
pub(super) fn screen<S: Simd, K: Kind>(
    simd: S,
    query: &Query<S>,
    rows: &[Row],
    [count, window]: [usize; 2],
    price: i32,
) -> [[i32; COLUMNS]; 3] {
    let (lanes, newest) = (Int::<S>::LEN, (count - 1) / COLUMNS);
    let oldest = (newest + 1).saturating_sub(window);
    let mut keys = [[NO_ENTRY; COLUMNS]; 3];
    for at in (0..COLUMNS).step_by(lanes) {
        let mut least = [int(simd, NO_ENTRY); 3];
        let columns = Int::<S>::from_fn(simd, |lane| (at + lane) as i32);
        let is_empty = columns.simd_gt(((count - 1) % COLUMNS) as i32);
        let mut tag = is_empty.select(int(simd, NO_ENTRY), int(simd, newest as i32));
        // The rows go back in runs that double in length. Each run costs one bit more.
        let (mut row, mut run) = (newest, 1);
        loop {
            let first = (row + 1).saturating_sub(run).max(oldest);
            for row in rows[first..=row].iter().rev() {
                let costs = estimate::<S, K>(simd, query, row, at, tag);
                for i in 0..K::PART.moves() {
                    least[i] = least[i].min(costs[i]);
                }
                tag -= 1;
            }
            if first == oldest {
                break;
            }
            (row, run) = (first - 1, newest + 1 - first);
            tag = int(simd, (price * (run.ilog2() as i32 + 2)) & !ROW_BITS | row as i32);
        }
        for i in 0..K::PART.moves() {
            least[i].store_slice(&mut keys[i][at..][..lanes]);
        }
    }
    keys
}

// CPU only.

/// What a squared distance from this sketch's pattern costs, in 16ths.
#[inline(always)]
fn find_gain(sketch: &Sketch) -> i32 {
    // This is about two thirds of what a pattern that is scaled to the part's energy would cost. A
    // low estimate only costs time, and a high one loses the candidate.
    (sketch.energy / 11).min(32767)
}

/// [`estimate`] for a single sketch, with no tag.
#[inline(always)]
pub(super) fn estimate_one<S: Simd>(simd: S, sketch: &Sketch, other: &Sketch) -> [i32; 3] {
    let (ours, theirs) = (widen(simd, &sketch.pattern), widen(simd, &other.pattern));
    let distance = i32::from(((ours - theirs) * (ours - theirs)).reduce_sum());
    let ours: i16x8<S> = i32x4::load_array_ref(simd, &sketch.tones).bitcast();
    let (low, high) =
        (ours - i32x4::load_array_ref(simd, &other.tones).bitcast::<i16x8<S>>()).widen();
    let tone = (low * low + high * high).reduce_sum() & !(4 * ROW_BITS + 3);
    let shape = ((distance * find_gain(sketch)) >> 4) & !ROW_BITS;
    [tone + shape, shape, tone >> 2]
}

#[inline(always)]
fn widen<S: Simd>(simd: S, pattern: &[i8; 16]) -> i16x16<S> {
    let (low, high) = i8x16::load_array_ref(simd, pattern).widen();
    low.combine(high)
}

impl Row {
    #[inline(always)]
    pub fn put(&mut self, column: usize, sketch: &Sketch) {
        let words: [i32; 4] = bytemuck::cast(sketch.pattern.map(|value| value.wrapping_add(BIAS)));
        for i in 0..4 {
            self.patterns[i][column] = words[i];
            self.tones[i][column] = sketch.tones[i];
        }
        self.norms[column] = sketch.norm;
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[i32; COLUMNS], at: usize) -> Short<S> {
    Int::<S>::from_slice(simd, &words[at..][..Int::<S>::LEN]).bitcast()
}
