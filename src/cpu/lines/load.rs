//! Gathers blocks from anywhere in a list into planes.

use fearless_simd::prelude::*;

use crate::cpu::bytes::{high_byte, low_byte, unpack_32, unpack_64};
use crate::cpu::lanes::{Int, Short};
use crate::cpu::pairs::{MAX_BLOCKS, Plane};

/// A block's RGBA texels, row by row.
pub(in crate::cpu) type Rows = [[u8; 16]; 4];

/// The order of the channels for each rotation. The fourth has indices of its own. Alpha must be
/// the last of the other three, so it takes blue's place, and blue that of the channel rotated out.
pub(in crate::cpu) const ROTATED: [[u8; 4]; 4] =
    [[0, 1, 2, 3], [2, 1, 3, 0], [0, 2, 3, 1], [0, 1, 3, 2]];

/// Loads a block into each lane, with its channels in the order of its rotation.
#[inline(always)]
pub(in crate::cpu) fn load_planes<S: Simd>(
    blocks: &[Rows],
    numbers: Int<S>,
    rotations: Option<Int<S>>,
) -> [Plane<S>; 4] {
    let (simd, parts) = (numbers.token(), Int::<S>::LEN / 4);
    // Each 128 bits become the first two channels of texels 0 and 1, then their last two, and then
    // the same for texels 2 and 3.
    let texels = S::u8s::from_fn(simd, |i| (i & 8 | (i & 2) << 1) as u8);
    let channels = S::u8s::from_fn(simd, |i| (i & 1 | (i & 4) >> 1) as u8);
    let mut rows = [[texels.bitcast::<Short<S>>(); 4]; 4];
    for lane in 0..4 {
        let mut order = texels | channels;
        if let Some(rotations) = rotations {
            let table = S::u8s::from_fn(simd, |i| ROTATED.as_flattened()[i % 16]);
            let own: S::u8s = (rotations << 2).bitcast();
            let own = own.swizzle_dyn_within_blocks(S::u8s::splat(simd, 4 * lane as u8));
            order = texels | table.swizzle_dyn_within_blocks(own | channels);
        }
        let mut gathered = [[[0; 16]; MAX_BLOCKS / 4]; 4];
        for part in 0..parts {
            let block = &blocks[numbers[4 * part + lane] as usize];
            for y in 0..4 {
                gathered[y][part] = block[y];
            }
        }
        for y in 0..4 {
            let bytes = S::u8s::from_slice(simd, gathered[y][..parts].as_flattened());
            rows[y][lane] = bytes.swizzle_dyn_within_blocks(order).bitcast();
        }
    }
    let mut planes = [[rows[0][0]; 8]; 4];
    for (y, [a, b, c, d]) in rows.into_iter().enumerate() {
        let (near, far) = (unpack_32::<S>(a, b), unpack_32::<S>(c, d));
        for x in 0..2 {
            let bytes = unpack_64::<S>(near[x], far[x]);
            for half in 0..2 {
                planes[2 * half][2 * y + x] = low_byte::<S>(bytes[half]);
                planes[2 * half + 1][2 * y + x] = high_byte::<S>(bytes[half]);
            }
        }
    }
    planes
}
