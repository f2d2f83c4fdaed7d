//! What a block says of its texels. Its hints are no part of that.

use crate::format::uastc::modes::{MODE_OF_CODE, MODES, SOLID};
use crate::format::uastc::patterns::{PATTERNS, Pattern};

#[derive(Clone, Copy)]
pub(in crate::cpu) struct Fields {
    pub mode: usize,
    /// The number of the pattern among the mode's own, or the channel of the second plane.
    pub variant: usize,
    /// What the first endpoint of each subset decodes to, as RGBA, and then the second. The fourth
    /// subset only fills a vector.
    pub ends: [[[u8; 4]; 4]; 2],
    /// Each texel's index. That of the second plane is in the bits above it.
    pub indices: [u8; 16],
}

impl Fields {
    #[inline(always)]
    pub fn solid(texel: [u8; 4]) -> Self {
        Self { mode: SOLID, variant: 0, ends: [[texel; 4]; 2], indices: [0; 16] }
    }

    #[inline(always)]
    pub fn pattern(&self) -> &'static Pattern {
        let mode = &MODES[self.mode];
        &PATTERNS[mode.first_pattern as usize + if mode.subsets > 1 { self.variant } else { 0 }]
    }

    /// Swaps the endpoints of a subset in the plane 0 or 1, and turns its indices round, which
    /// changes no texel.
    #[inline(always)]
    pub fn reverse(&mut self, subset: usize, plane: usize) {
        let (mode, subsets) = (&MODES[self.mode], self.pattern().subsets);
        let top = ((1 << mode.weight_bits) - 1) << (plane as u32 * mode.weight_bits);
        for i in 0..16 {
            self.indices[i] ^= if usize::from(subsets[i]) == subset { top } else { 0 };
        }
        let lone = if mode.planes == 2 { 255 << (8 * self.variant) } else { 0 };
        let [first, second] = [0, 1].map(|end| u32::from_le_bytes(self.ends[end][subset]));
        let change = (first ^ second) & if plane == 1 { lone } else { !lone };
        self.ends[0][subset] = (first ^ change).to_le_bytes();
        self.ends[1][subset] = (second ^ change).to_le_bytes();
    }
}

/// The channel of RGBA that holds an endpoint's value with this number. Grey is in all of the
/// first three.
#[inline(always)]
pub(super) const fn channel_of(value: u32, channels: u32) -> usize {
    (if channels == 2 { 3 * value } else { value }) as usize
}

// CPU only.

/// The number of a block's mode. It is 19 for the reserved code.
#[inline(always)]
pub(in crate::cpu) fn mode_of(bits: u128) -> usize {
    MODE_OF_CODE[bits as usize & 127].into()
}

/// Evaluates `$function::<M>($argument)` for the mode that has the number `$mode`, so that each
/// mode's code has its layout as constants.
macro_rules! by_mode {
    ($mode:expr, $function:ident($argument:expr), else $other:expr) => {
        by_mode!($mode, $function($argument), $other, 0 1 2 3 4 5 6 7 9 10 11 12 13 14 15 16 17 18)
    };
    ($mode:expr, $function:ident($argument:expr), $other:expr, $($number:literal)+) => {
        match $mode {
            $($number => $function::<$number>($argument),)+
            _ => $other,
        }
    };
}
pub(super) use by_mode;
