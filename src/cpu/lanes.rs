//! The vector types of the encoder, which hold one block in each SIMD lane.

use fearless_simd::prelude::*;

/// A 16-bit value for each block.
pub(super) type Short<S> = <S as Simd>::i16s;
/// A 32-bit value for each block. It has half as many lanes as a [`Short`].
pub(super) type Int<S> = <S as Simd>::i32s;
/// A float for each block, with as many lanes as an [`Int`]. `exact.rs` says what it may hold.
pub(super) type Float<S> = <S as Simd>::f32s;
/// An encoded 8-byte sub-block for each block, as four 16-bit words with the lowest first.
pub(super) type Bits<S> = [Short<S>; 4];

/// The lanes of the widest [`Short`].
pub(super) const MAX_LANES: usize = 32;

/// Evaluates an expression for each of the three colour channels, and makes an array of the
/// results. It is a macro because a closure that is not inlined would be compiled without the SIMD
/// level.
macro_rules! rgb {
    ($c:ident => $value:expr) => {
        [
            {
                let $c = 0;
                $value
            },
            {
                let $c = 1;
                $value
            },
            {
                let $c = 2;
                $value
            },
        ]
    };
}
pub(super) use rgb;

/// Makes an array of `$len` values of an expression. It is a macro because a closure that is not
/// inlined would be compiled without the SIMD level.
macro_rules! each {
    ($i:ident in $len:expr => $value:expr) => {{
        let mut values = [{
            let $i = 0_usize;
            $value
        }; $len];
        #[allow(clippy::reversed_empty_ranges)]
        for $i in 1..$len {
            values[$i] = $value;
        }
        values
    }};
}
pub(super) use each;

/// Compiles the body as a separate function for each SIMD level, with a stack frame of its own.
/// Without it, `#[inline(always)]` would merge the whole encoder into one function.
macro_rules! stage {
    ($simd:expr, $body:expr) => {
        $crate::cpu::lanes::out_of_line(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use stage;

/// Runs the body in a function of its own, compiled for this SIMD level.
#[inline(never)]
pub(super) fn out_of_line<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    simd.vectorize(body)
}

#[inline(always)]
pub(super) fn short<S: Simd>(simd: S, value: i16) -> Short<S> {
    Short::<S>::splat(simd, value)
}

#[inline(always)]
pub(super) fn int<S: Simd>(simd: S, value: i32) -> Int<S> {
    Int::<S>::splat(simd, value)
}

#[inline(always)]
pub(super) fn float<S: Simd>(simd: S, value: f32) -> Float<S> {
    Float::<S>::splat(simd, value)
}

/// The lane that holds the block at this position among those side by side in memory. The transposes
/// work within each 128 bits of a vector, so those take the blocks in turn.
#[inline(always)]
pub(super) fn lane_of<S: Simd>(slot: usize) -> usize {
    slot % (Short::<S>::LEN / 8) * 8 + slot / (Short::<S>::LEN / 8)
}

/// The lanes whose bits are set in a mask, lowest first.
#[inline(always)]
pub(super) fn lanes_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
