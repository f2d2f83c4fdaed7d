//! What takes a weight or an endpoint to its nearest level, and a level to its stored value.

use std::sync::LazyLock;

use super::ise::{Range, quints, trits};
use super::levels::{endpoint_level, weight_level};

pub(crate) struct Quantizers {
    pub weights: [WeightSteps; Range::WEIGHT_COUNT],
    /// The distance between two levels of each range of endpoints, in 16ths.
    pub endpoint_steps: [f32; Range::COUNT],
    /// For each range, the endpoint level that is nearest to each half of a level. Its length is a
    /// power of two, so that a lookup needs no check of the bounds.
    pub nearest: Box<[[u8; 512]; 32]>,
    pub endpoint_alphabets: Vec<Alphabet>,
    pub weight_alphabets: Vec<Alphabet>,
}

/// What packing needs of one range.
pub(crate) struct Alphabet {
    pub base: u32,
    pub plain_bits: u32,
    /// The plain bits and the digit of each level.
    pub values: [[u8; 2]; 256],
    /// The `digit_codes`, with their bits in their places between the plain bits.
    pub codes: [u64; 256],
}

/// The levels of a range of weights are symmetric about 32. Level `k` of the lower half is `k *
/// step` rounded down, so SIMD code needs no table. No field has more than 16 significant bits.
#[derive(Clone, Copy)]
pub(crate) struct WeightSteps {
    pub step: f32,
    /// The nearest level to `w` 16ths of a weight is number `w * rate + lead`, rounded down.
    pub rate: f32,
    pub lead: f32,
    /// The number of steps from 0 to 64.
    pub count: f32,
}

pub(crate) static QUANTIZERS: LazyLock<Quantizers> = LazyLock::new(|| {
    let ranges = || (0..Range::COUNT as u8).map(Range);
    let for_endpoints = || ranges().map(|range| range.max(Range::LEAST_FOR_ENDPOINTS));
    let mut nearest = Box::new([[0; 512]; 32]);
    nearest.iter_mut().zip(for_endpoints()).for_each(|(to, range)| *to = nearest_levels(range));
    Quantizers {
        weights: std::array::from_fn(|number| weight_steps(Range(number as u8))),
        endpoint_steps: std::array::from_fn(|number| {
            (4080 / (Range(number as u8).levels() - 1)) as f32
        }),
        nearest,
        endpoint_alphabets: for_endpoints().map(|it| alphabet(it, endpoint_level)).collect(),
        weight_alphabets: ranges()
            .take(Range::WEIGHT_COUNT)
            .map(|it| alphabet(it, weight_level))
            .collect(),
    }
});

fn sorted_levels(range: Range, level: fn(Range, u32) -> u8) -> Vec<u32> {
    let mut levels: Vec<_> = (0..range.levels()).map(|it| u32::from(level(range, it))).collect();
    levels.sort_unstable();
    levels
}

fn weight_steps(range: Range) -> WeightSteps {
    let (levels, last) = (sorted_levels(range, weight_level), (range.levels() - 1) / 2);
    let least_steps = (1..=last).map(|k| (256 * levels[k as usize]).div_ceil(k));
    let step = least_steps.max().unwrap_or(256 * 64);
    // Rounding down puts the levels this far below the multiples of the step, in 256ths.
    let lag = (0..=last).map(|k| k * step % 256).sum::<u32>() / (last + 1);
    WeightSteps {
        step: step as f32 / 256.0,
        rate: ((1 << 20) / step) as f32 / 65536.0,
        lead: (32768 + 65536 * lag / step) as f32 / 65536.0,
        count: (range.levels() - 1) as f32,
    }
}

fn nearest_levels(range: Range) -> [u8; 512] {
    let (levels, mut number) = (sorted_levels(range, endpoint_level), 0);
    std::array::from_fn(|half| {
        let is_past = |pair: &[u32]| pair[0] + pair[1] <= half as u32;
        number += usize::from(levels.get(number..number + 2).is_some_and(is_past));
        levels[number] as u8
    })
}

fn alphabet(range: Range, level: fn(Range, u32) -> u8) -> Alphabet {
    let (mut values, plain_bits) = ([[0; 2]; 256], range.plain_bits());
    for value in 0..range.levels() {
        values[usize::from(level(range, value))] =
            [value % (1 << plain_bits), value >> plain_bits].map(|it| it as u8);
    }
    let codes = digit_codes(range.base()).map(|code| {
        let (mut rest, mut dealt, mut place) = (u64::from(code), 0, 0);
        for bits in range.code_bits() {
            dealt |= (rest % (1 << bits)) << (place + plain_bits);
            (rest, place) = (rest >> bits, place + plain_bits + bits);
        }
        dealt
    });
    Alphabet { base: range.base(), plain_bits, values, codes }
}

/// The code of each group of five trits or three quints, with the first digit lowest. It is the
/// least that will do, so a sequence that ends in mid group loses only bits that are 0.
pub(crate) fn digit_codes(base: u32) -> [u8; 256] {
    let mut codes = [0; 256];
    let number = |digits: &[u8]| {
        digits.iter().rfold(0, |sum, &digit| sum * base as usize + usize::from(digit))
    };
    match base {
        3 => (0..=255).rev().for_each(|code| codes[number(&trits(code))] = code),
        5 => {
            (0..128).rev().for_each(|code| codes[number(&quints(code))] = code);
            // Three fours are a whole group, and have four codes. With the greatest, UASTC becomes
            // the same bytes of ASTC as under Khronos's transcoder.
            codes[number(&[4; 3])] = 31;
        }
        _ => {}
    }
    codes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_give_the_levels_of_every_range_of_weights() {
        for (range, steps) in (0..).map(Range).zip(QUANTIZERS.weights) {
            let lower: Vec<_> =
                (0..=steps.count as u32 / 2).map(|k| (k as f32 * steps.step) as u32).collect();
            let levels = sorted_levels(range, weight_level);
            assert_eq!(lower, levels[..lower.len()], "{range:?}");
            assert!(levels.iter().all(|level| levels.contains(&(64 - level))), "{range:?}");
        }
    }
}
