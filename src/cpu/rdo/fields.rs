//! Packs and unpacks a part's indices.

use fearless_simd::{i32x16, prelude::*, u32x8};

use super::plane::Plane;

/// Splits 16 fields of `bits` bits each into lanes, the lowest first.
#[inline(always)]
pub(super) fn unpack_fields<S: Simd>(simd: S, fields: u64, bits: u32) -> Plane<S> {
    let shifts = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) * bits;
    let low = u32x8::splat(simd, fields as u32) >> shifts;
    let high = u32x8::splat(simd, (fields >> (8 * bits)) as u32) >> shifts;
    (low.combine(high) & ((1 << bits) - 1)).cast_signed().to_float()
}

/// The reverse of [`unpack_fields`].
#[inline(always)]
pub(super) fn pack_fields<S: Simd>(plane: Plane<S>, bits: u32) -> u64 {
    let shifts = u32x8::load_array(plane.token(), [0, 1, 2, 3, 4, 5, 6, 7]) * bits;
    let (low, high) = plane.to_int::<i32x16<S>>().cast_unsigned().split();
    u64::from((low << shifts).reduce_sum()) | u64::from((high << shifts).reduce_sum()) << (8 * bits)
}
