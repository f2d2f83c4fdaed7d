//! Projects an equirectangular panorama onto the six faces of a cube.
//!
//! Each texel of the cube is the mean of the bilinearly interpolated panorama over the solid angle
//! that it covers. So a small light keeps its energy at any size, and there is no seam, since no
//! face is filtered apart from the others. The mean is found by supersampling, on a grid of samples
//! that are at most half a texel of the panorama apart.
//!
//! The samples only add up weights, into a *stencil*. By the cube's symmetry, one stencil serves 16
//! texels of the side faces, or 8 of the top and the bottom.
//!
//! The middle of the panorama is +Z, its top is +Y, and +X is a quarter turn to the right. The
//! trigonometry is IEEE arithmetic in a fixed order, which gives the same bits on every machine.

mod rings;
mod samples;
mod stencil;

use self::rings::Rings;
use self::samples::Samples;
use self::stencil::{Stencil, Symmetry};
use super::faces::rows_of_faces;
use crate::error::Result;
use crate::process::steps::{Value, Values};
use crate::sync::parallel_map;
use crate::texture::zeroed;

/// This many rows are made together, a column at a time, so that the rings' texels stay cached.
const BAND_ROWS: usize = 8;

/// Makes the faces +X, −X, +Y, −Y, +Z and −Z of side `side`. They are single-precision floats.
pub(super) fn project(light: &Values<'_>, size: (u32, u32), side: u32) -> Result<Vec<u8>> {
    let rings = Rings::new(light, size, side)?;
    let (side, row_len) = (side as usize, size_of::<Value>() * side as usize);
    let mut cube = zeroed(6 * side as u128 * row_len as u128)?;
    let mut upper = rows_of_faces(&mut cube, side);
    // Each row of the lower half goes with its mirror image. A middle row has none.
    let lower = upper.split_off(side / 2).into_iter().zip(side / 2..side).rev();
    let mut upper = upper.into_iter();
    let mut pairs: Vec<_> = lower.map(|(lower, y)| (y, [Some(lower), upper.next()])).collect();
    parallel_map(pairs.chunks_mut(side.div_ceil(64).min(BAND_ROWS)), |band| {
        let (mut samples, mut stencil) = (Samples::default(), Stencil::default());
        for (is_cap, x) in
            [false, true].into_iter().flat_map(|it| (side / 2..side).map(move |x| (it, x)))
        {
            for (y, rows) in &mut *band {
                samples.spread([x, *y], side, rings.step, is_cap);
                stencil.weigh(&rings, &samples);
                let columns = [x, side - 1 - x];
                for is_flipped in [false, true] {
                    match is_cap {
                        true => put(&stencil, &rings, cap_quarters(is_flipped), columns, rows),
                        false => put(&stencil, &rings, side_quarters(is_flipped), columns, rows),
                    }
                }
            }
        }
    });
    Ok(cube)
}

/// A quarter of a face.
#[derive(Clone, Copy)]
struct Quarter {
    face: usize,
    is_left: bool,
    is_up: bool,
}

fn side_quarters(is_up: bool) -> [Quarter; 8] {
    std::array::from_fn(|i| Quarter { face: [0, 1, 4, 5][i / 2], is_left: i % 2 == 1, is_up })
}

fn cap_quarters(is_bottom: bool) -> [Quarter; 4] {
    std::array::from_fn(|i| Quarter {
        face: 2 + usize::from(is_bottom),
        is_left: i % 2 == 1,
        is_up: i >= 2,
    })
}

/// Fills a texel in some quarters. `columns` are its right and left ones, and `rows` are the lower
/// and the upper row of each face.
#[inline(always)]
fn put<const N: usize>(
    stencil: &Stencil,
    rings: &Rings,
    quarters: [Quarter; N],
    columns: [usize; 2],
    rows: &mut [Option<Vec<&mut [u8]>>; 2],
) {
    for (it, mean) in quarters.into_iter().zip(stencil.apply(rings, quarters.map(symmetry))) {
        if let Some(rows) = &mut rows[usize::from(it.is_up)] {
            rows[it.face].as_chunks_mut::<16>().0[columns[usize::from(it.is_left)]] =
                bytemuck::cast(mean);
        }
    }
}

/// How a stencil for the lower right quarter of a face must be moved for another quarter.
///
/// At `s` to the right and `t` down from their centres, the faces look along (1, −t, −s),
/// (−1, −t, s), (s, 1, t), (s, −1, −t), (s, −t, 1) and (−s, −t, −1), as in Direct3D and Vulkan.
fn symmetry(Quarter { face, is_left, is_up }: Quarter) -> Symmetry {
    let (quarters, is_mirrored, is_flipped) = match face {
        2 => (if is_up { 0 } else { 2 }, is_left != is_up, false),
        3 => (if is_up { 2 } else { 0 }, is_left == is_up, true),
        _ => ([3, 1, 0, 0, 2, 0][face], is_left, is_up),
    };
    Symmetry { quarters, is_mirrored, is_flipped }
}
