//! Goes through a chunk in order, and gives each part the candidate of least error plus price
//! times bits.
//!
//! A finalist's cost counts as no less than the screen's estimate of it. So a shader can try all
//! finalists at once, and the CPU can skip those whose estimate is too high, with the same result.
//! See <https://doi.org/10.1109/79.733497>.

use fearless_simd::{i32x16, prelude::*};

use super::bits::Bits;
use super::chunk::{Chunk, ENDS, LEVELS};
use super::kind::Kind;
use super::moves::try_move;
use super::screen::{ROW_BITS, estimate_one, make_query, screen};
use super::target::{FORBIDDEN, load_target};
use crate::cpu::lanes::stage;
use crate::format::rdo::PartPlan;
use crate::format::rdo::tuning::{
    CLEAN_PRICE_SHIFT, COLUMNS, COPY, ECHO_SAVING, NEIGHBOURS, PLAIN_CARE, RECENT, REFIT, REINDEX,
    STAY,
};

/// A candidate's key is its cost, with its move and its column in these bits.
const CHOICE_BITS: i32 = 63;
/// Those bits for the first *echo*. An echo is a move with the part that is as far back as the last
/// match was, so the packer need not store the distance again. Each move has one.
const FIRST_ECHO: i32 = (STAY * COLUMNS) as i32 + 1;

/// What a part becomes.
struct Choice {
    how: usize,
    /// The entry of the dictionary that it comes from, if any.
    entry: Option<usize>,
    /// The part that it copies from.
    earlier: usize,
}

/// The chunk's price for a bit, or `None` if the chunk should stay as it was encoded.
///
/// The price falls with the encoder's mean error, so that a clean texture does not take on the
/// error that a noisy one hides. Where half of the parts repeat a neighbour's indices, as in an
/// even gradient, the packer already finds long matches, which moves would break. Parts that only
/// follow another count for neither.
#[inline(always)]
fn find_price<K: Kind>(plan: &PartPlan, price: i32, chunk: &Chunk) -> Option<i32> {
    let clean = ((K::PART.clean_error() + (price >> CLEAN_PRICE_SHIFT)) * plan.share / 16).max(16);
    let (mut count, mut errors, mut repeating) = (0, 0, 0);
    for number in 1..chunk.parts.len() {
        let is_original = usize::from(chunk.originals[number]) == number;
        if is_original && chunk.parts[number] != chunk.parts[number - 1] {
            count += 1;
            // The limit keeps a few hard edges from hiding that the rest is clean.
            errors += chunk.surveys[number].standard.own.min(4 * clean);
            repeating += i32::from(repeats_indices::<K>(chunk, number));
        }
    }
    let error = errors / count.max(1) + clean * plan.hidden_error / 16;
    (2 * repeating < count).then_some((price * (1024 * error / (error + clean))) >> 10)
}

/// Whether an encoded part has the same indices as one of the `NEIGHBOURS` before it.
#[inline(always)]
fn repeats_indices<K: Kind>(chunk: &Chunk, number: usize) -> bool {
    let indices = |bits: Bits| (bits >> (8 * (K::PART.bytes() - K::PART.index_bytes()))) as u64;
    let neighbours = &chunk.parts[number.saturating_sub(NEIGHBOURS)..number];
    neighbours.iter().any(|&earlier| indices(earlier) == indices(chunk.parts[number]))
}

/// The least error that a finalist is charged. `own` is the part's error before RDO. The floor is
/// the screen's estimate plus the share of `own` that the move should keep, and at least `own`.
#[inline(always)]
fn find_floors<S: Simd>(how: usize, keys: i32x16<S>, own: i32) -> i32x16<S> {
    let kept = [0, own - (own >> 2), own][how];
    ((keys & !ROW_BITS) + kept).max(own)
}

/// Records a part's move. The part joins the rings of what it copied. It becomes a new entry unless
/// it is a copy of a recent entry, or of a part that the screen did not find.
#[inline(always)]
fn settle(chunk: &mut Chunk, number: usize, Choice { how, entry, earlier }: Choice) {
    if how == COPY || how == REINDEX {
        chunk.join(ENDS, number, earlier);
    }
    if how == COPY || how == REFIT {
        chunk.join(LEVELS, number, earlier);
    }
    let count = chunk.sources.len();
    match (how, entry) {
        (COPY, None) => {}
        (COPY, Some(entry)) if count - entry <= RECENT => chunk.sources[entry] = number as u16,
        _ => {
            chunk.rows[count / COLUMNS].put(count % COLUMNS, &chunk.surveys[number].sketch);
            chunk.sources.push(number as u16);
        }
    }
}

#[inline(always)]
pub(super) fn select_parts<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    price: i32,
    chunk: &mut Chunk,
) {
    let Some(price) = find_price::<K>(plan, price, chunk) else { return };
    settle(chunk, 0, Choice { how: STAY, entry: None, earlier: 0 });
    let mut distance = 1;
    for number in 1..chunk.parts.len() {
        // A repeat follows its original, and a run of equal parts packs to nearly nothing as it is.
        let mut leader = usize::from(chunk.originals[number]);
        if leader == number && chunk.parts[number] == chunk.parts[number - 1] {
            leader = number - 1;
        }
        let choice = if leader < number {
            chunk.parts[number] = chunk.parts[leader];
            Choice { how: COPY, entry: None, earlier: leader }
        } else {
            let survey = &chunk.surveys[number];
            let price = (price * PLAIN_CARE / survey.standard.care).min(survey.top_price);
            let price = price * plan.share / 16;
            stage!(simd, select_part::<S, K>(simd, plan, price, chunk, [number, number - distance]))
        };
        if choice.how != STAY {
            distance = number - choice.earlier;
        }
        settle(chunk, number, choice);
    }
}

// CPU only.

/// Gives part `number` the bits of its best candidate. Its echoes are moves with part `echoed`.
#[inline(always)]
fn select_part<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    price: i32,
    chunk: &mut Chunk,
    [number, echoed]: [usize; 2],
) -> Choice {
    let (survey, move_bits) = (&chunk.surveys[number], K::PART.move_bits());
    let (standard, own) = (&survey.standard, survey.standard.own);
    let target = load_target::<S, K>(simd, plan, &chunk.texels[number]);

    let mut best = (own + price * move_bits[STAY]) & !CHOICE_BITS | (STAY * COLUMNS) as i32;
    let mut bits = chunk.parts[number];
    let mut choice = Choice { how: STAY, entry: None, earlier: 0 };
    let echo_keys = estimate_one(simd, &survey.sketch, &chunk.surveys[echoed].sketch);
    let (query, count) = (make_query(simd, &survey.sketch), chunk.sources.len());
    let keys = screen::<S, K>(simd, &query, &chunk.rows, [count, plan.window], price);
    for how in 0..K::PART.moves() {
        let (fixed, echo_rate) = (price * move_bits[how], price * (move_bits[how] - ECHO_SAVING));
        let floors = find_floors(how, i32x16::load_array_ref(simd, &keys[how]), own) + fixed;
        let choices = i32x16::from_fn(simd, |column| (how * COLUMNS + column) as i32);
        let mut floors = floors & !CHOICE_BITS | choices;
        let echo_floor = find_floors(how, i32x16::splat(simd, echo_keys[how]), own)[0] + echo_rate;
        let mut echo_floor = echo_floor & !CHOICE_BITS | (FIRST_ECHO + how as i32);
        loop {
            let floor = floors.reduce_min().min(echo_floor);
            if floor >= best {
                break;
            }
            let (entry, earlier, rate) = if floor == echo_floor {
                echo_floor = i32::MAX;
                (None, echoed, echo_rate)
            } else {
                floors = floors.simd_eq(floor).select(i32x16::splat(simd, i32::MAX), floors);
                let column = floor as usize % COLUMNS;
                let entry = (keys[how][column] & ROW_BITS) as usize * COLUMNS + column;
                let earlier = usize::from(chunk.sources[entry]);
                (Some(entry), earlier, fixed + price * (number - earlier).ilog2() as i32)
            };
            let (source, limit) = ((how, chunk.parts[earlier]), (best | CHOICE_BITS) - rate);
            let (error, made) = try_move::<S, K>(plan, &target, standard, source, limit);
            let key = floor.max((error + rate) & !CHOICE_BITS | floor & CHOICE_BITS);
            if error < FORBIDDEN && key < best {
                (best, bits, choice) = (key, made, Choice { how, entry, earlier });
            }
        }
    }
    chunk.parts[number] = bits;
    choice
}
