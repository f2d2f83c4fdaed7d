//! Finds a few earlier blocks that are worth trying, by the distance between their tones.
//!
//! The blocks before this one are taken in rows of 16, and each column sends its best one. So the
//! work of one block has an earlier block in each lane.

use fearless_simd::prelude::*;

use super::survey::Survey;
use crate::cpu::bytes::dot_words;
use crate::cpu::lanes::{Int, Short, each, int};
use crate::format::rdo::tuning::COLUMNS;

/// A key is an estimated cost, with the number of rows back in these bits.
pub(super) const ROW_BITS: i32 = 127;
/// The key of a column that has nothing to offer.
pub(super) const NO_ENTRY: i32 = 1 << 30;

/// The tones of a chunk's blocks, after one row of padding.
#[derive(Default)]
pub(super) struct Dictionary {
    tones: [Vec<i32>; 4],
    /// It is [`NO_ENTRY`] for the padding and for a repeat, and otherwise 0.
    least_keys: Vec<i32>,
}

/// The least key in each column, among the `window` rows before a block.
#[inline(always)]
pub(super) fn screen<S: Simd>(
    simd: S,
    dictionary: &Dictionary,
    number: usize,
    survey: &Survey,
    window: usize,
) -> [i32; COLUMNS] {
    let lanes = Int::<S>::LEN;
    let query: [Short<S>; 4] = each!(c in 4 => int(simd, survey.tones[c]).bitcast());
    let mut keys = [NO_ENTRY; COLUMNS];
    let rows = window.min(number.div_ceil(COLUMNS));
    let start = number + COLUMNS - COLUMNS * rows;
    let tones = each!(c in 4 => &dictionary.tones[c][start..].as_chunks().0[..rows]);
    let least_keys = &dictionary.least_keys[start..].as_chunks().0[..rows];
    for row in 0..rows {
        // Each doubling of the distance costs a bit.
        let tag = (survey.price * (2 * row + 1).ilog2() as i32) & !ROW_BITS | row as i32;
        for at in (0..COLUMNS).step_by(lanes) {
            let mut gap = int(simd, 0);
            for c in 0..4 {
                let gaps =
                    load(simd, &tones[c][rows - 1 - row], at).bitcast::<Short<S>>() - query[c];
                gap += dot_words::<S>(gaps, gaps).bitcast::<Int<S>>();
            }
            let key = ((gap & !ROW_BITS) + tag).max(load(simd, &least_keys[rows - 1 - row], at));
            key.min(load(simd, &keys, at)).store_slice(&mut keys[at..][..lanes]);
        }
    }
    keys
}

// CPU only.

impl Dictionary {
    /// Makes room for this many blocks, none of which is an entry yet.
    pub fn start(&mut self, count: usize) {
        self.tones.iter_mut().for_each(|tones| tones.resize(COLUMNS + count, 0));
        self.least_keys.clear();
        self.least_keys.resize(COLUMNS + count, NO_ENTRY);
    }

    pub fn put(&mut self, number: usize, tones: [i32; 4]) {
        for c in 0..4 {
            self.tones[c][COLUMNS + number] = tones[c];
        }
        self.least_keys[COLUMNS + number] = 0;
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[i32; COLUMNS], at: usize) -> Int<S> {
    Int::<S>::from_slice(simd, &words[at..][..Int::<S>::LEN])
}
