//! Lets the ramp encoder serve the signed BC4 and BC5, by a step before it and a step after it.
//!
//! The encoder sees a signed level from −127 to 127 as that level plus 128. It keeps only 0 and 255
//! exact, so −1 is shown to it as 0, which is −128 and stands for −1 too.

use fearless_simd::prelude::*;

use crate::cpu::bytes::{byte_pair, high_byte, low_byte};
use crate::cpu::lanes::{Bits, short, stage};
use crate::cpu::texels::{Plane, Texels, bounds, channel};
use crate::format::dxt::ramp_moves::LOSSLESS_RANGE;

/// Maps the bytes 0 to 255 to levels. Both 127 and 128 stand for 0. In a block that is narrow
/// enough for the first fit, −1 stays 1, so that the fit is still lossless.
#[inline(always)]
fn to_levels<S: Simd>(mut plane: Plane<S>) -> Plane<S> {
    let simd = plane[0].token();
    let is_wide = bounds::<S>(&plane).1.simd_gt(LOSSLESS_RANGE);
    let lowest = is_wide.select(short(simd, 0), short(simd, 1));
    for byte in &mut plane {
        *byte = byte.simd_gt(0).select(*byte + 1 - (*byte >> 7), lowest);
    }
    plane
}

/// Makes the endpoints signed bytes. Their order stays, and −128 is written as −127.
#[inline(always)]
pub(in crate::cpu) fn sign_endpoints<S: Simd>([ends, a, b, c]: Bits<S>) -> Bits<S> {
    let (a0, a1) = (low_byte::<S>(ends).max(1), high_byte::<S>(ends).max(1));
    [byte_pair::<S>(a0 ^ 128, a1 ^ 128), a, b, c]
}

// CPU only.

/// Maps red and green to levels.
#[inline(always)]
pub(in crate::cpu) fn prepare_signed<S: Simd>(simd: S, texels: &mut Texels<S>) {
    stage!(simd, {
        let red = to_levels::<S>(channel::<S>(texels, 0));
        let green = to_levels::<S>(channel::<S>(texels, 1));
        for (i, pair) in texels[0].iter_mut().enumerate() {
            *pair = byte_pair::<S>(red[i], green[i]);
        }
    });
}
