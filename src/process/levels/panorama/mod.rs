//! Projects an equirectangular panorama onto the six faces of a cube.
//!
//! Each texel of the cube is the mean of the bilinearly interpolated panorama over the solid angle
//! that it covers. So a small light keeps its energy at any size, and there is no seam, since no
//! face is filtered apart from the others. The mean is found by supersampling, on a grid of samples
//! that are at most half a texel of the panorama apart.
//!
//! The middle of the panorama is +Z, its top is +Y, and +X is a quarter turn to the right. The
//! trigonometry is that of the `libm` crate, which gives the same bits on every machine.

mod rings;

use std::f32::consts::{PI, TAU};

use self::rings::{Place, Rings, add_scaled};
use super::faces::rows_of_faces;
use crate::error::Result;
use crate::process::steps::{Value, Values};
use crate::sync::parallel_map;
use crate::texture::zeroed;

/// Makes the faces +X, −X, +Y, −Y, +Z and −Z of side `side`. They are single-precision floats.
pub(super) fn project(light: &Values<'_>, size: (u32, u32), side: u32) -> Result<Vec<u8>> {
    let rings = Rings::new(light, size, side)?;
    let (side, row_len) = (side as usize, size_of::<Value>() * side as usize);
    let mut cube = zeroed(6 * side as u128 * row_len as u128)?;
    let rows = rows_of_faces(&mut cube, side);
    parallel_map(rows.into_iter().enumerate(), |(y, outs)| {
        let texels: Vec<_> = (0..side).map(|x| mean_texels(&rings, [x, y], side)).collect();
        for (face, out) in outs.into_iter().enumerate() {
            let row: Vec<Value> = texels.iter().map(|faces| faces[face]).collect();
            out.copy_from_slice(bytemuck::cast_slice(&row));
        }
    });
    Ok(cube)
}

/// Supersamples the texel at column and row `place` of all six faces. A face spans −1 to 1, at a
/// distance of 1 from the cube's centre.
fn mean_texels(rings: &Rings, place: [usize; 2], side: usize) -> [Value; 6] {
    let width = 2.0 / side as f32;
    let [left, top] = place.map(|index| index as f32 * width - 1.0);
    // At the distance `r` from the cube's centre, a length covers an angle of at most 1/r of it.
    let nearest = |start: f32| start.max(-start - width).max(0.0);
    let angle = width / distance(nearest(left), nearest(top));
    let count = (2.0 * angle / rings.step) as usize + 1;
    let spacing = width / count as f32;

    let (mut sums, mut total) = ([[0.0; 4]; 6], 0.0);
    for t in (0..count).map(|j| top + (j as f32 + 0.5) * spacing) {
        // Each row is added up alone, so that the rounding errors of a large texel stay small.
        let (mut row_sums, mut row_total) = ([[0.0; 4]; 6], 0.0);
        for s in (0..count).map(|i| left + (i as f32 + 0.5) * spacing) {
            let r = distance(s, t);
            let (solid_angle, extent) = (1.0 / (r * r * r), spacing / (r * r.sqrt()));
            for (sum, place) in row_sums.iter_mut().zip(places(s, t)) {
                add_scaled(sum, rings.sample(place, extent), solid_angle);
            }
            row_total += solid_angle;
        }
        sums.iter_mut().zip(row_sums).for_each(|(sum, row)| add_scaled(sum, row, 1.0));
        total += row_total;
    }
    sums.map(|sum| sum.map(|value| value / total))
}

fn distance(s: f32, t: f32) -> f32 {
    (1.0 + s * s + t * t).sqrt()
}

/// Where the point `s` to the right and `t` down from the centre of each face lies in the panorama.
///
/// The faces look along (1, −t, −s), (−1, −t, s), (s, 1, t), (s, −1, −t), (s, −t, 1) and
/// (−s, −t, −1), as in Direct3D and Vulkan.
fn places(s: f32, t: f32) -> [Place; 6] {
    let turn = libm::atanf(s) / TAU;
    let down = 0.5 + libm::atanf(t / (1.0 + s * s).sqrt()) / PI;
    let side = |middle: f32| Place { across: middle + turn, down };
    let around = libm::atan2f(s, t) / TAU;
    let from_pole = libm::atanf((s * s + t * t).sqrt()) / PI;
    let top = Place { across: 0.5 + around, down: from_pole };
    let bottom = Place { across: 1.0 - around, down: 1.0 - from_pole };
    [side(0.75), side(0.25), top, bottom, side(0.5), side(1.0)]
}
