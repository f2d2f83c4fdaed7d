//! The levels that an endpoint can take in each mode.

use super::modes::{MODES, Mode};
use crate::format::astc::levels::endpoint_level;

/// For each mode, the level of each stored value. A value is its plain bits, with its trit or quint
/// above them.
pub(crate) static LEVELS: [[u8; 256]; MODES.len()] = tabulate(false);
/// The reverse of [`LEVELS`].
pub(crate) static VALUES: [[u8; 256]; MODES.len()] = tabulate(true);

const fn tabulate(is_reversed: bool) -> [[u8; 256]; MODES.len()] {
    let (mut table, mut at) = ([[0; 256]; MODES.len()], 0);
    while at < 256 * MODES.len() {
        let (mode, value) = (at / 256, at % 256);
        if value < MODES[mode].range.levels() as usize {
            let level = endpoint_level(MODES[mode].range, value as u32);
            if is_reversed {
                table[mode][level as usize] = value as u8;
            } else {
                table[mode][value] = level;
            }
        }
        at += 1;
    }
    table
}

/// The levels as arithmetic, so that SIMD code needs no table. They are symmetric about the middle,
/// and number `k` of the lower half is `(k * slope + offset) >> 8`.
#[derive(Clone, Copy)]
pub(crate) struct Steps {
    pub slope: i16,
    pub offset: i16,
    /// How far the levels lie below the multiples of the slope on average, in 32nds.
    pub lag: i16,
    /// The number of steps in a 32nd of a level, in Q15.
    pub rate: i16,
    /// The number of the lower half's last level.
    pub last: i16,
}

impl Steps {
    pub const fn of(mode: &Mode) -> Self {
        let levels = mode.range.levels() as i16;
        let (slope, offset, lag) = match levels {
            12 => (5940, 0, 11),
            16 => (4352, 0, 0),
            32 => (2112, 0, 12),
            40 => (1664, 0, 8),
            48 => (1387, 42, 10),
            160 => (410, 0, 15),
            192 => (342, 0, 15),
            _ => (256, 0, 0),
        };
        let rate = (((1 << 18) + slope as i32 / 2) / slope as i32) as i16;
        Self { slope, offset, lag, rate, last: levels / 2 - 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_steps_give_the_levels_of_every_mode() {
        for (mode, levels) in MODES.iter().zip(LEVELS) {
            let (steps, mut levels) =
                (Steps::of(mode), levels[..mode.range.levels() as usize].to_vec());
            levels.sort_unstable();
            let lower = (0..=steps.last).map(|k| ((k * steps.slope + steps.offset) >> 8) as u8);
            assert!(lower.clone().chain(lower.rev().map(|it| !it)).eq(levels), "{mode:?}");
        }
    }
}
