//! Chooses new weights for the block mode and the endpoints of an earlier block of one partition.
//!
//! It projects the texels on the line, decimates the result to the grid by least squares, and
//! rounds each weight to its nearest level.

use std::array::from_fn;

use fearless_simd::{i32x16, prelude::*};

use super::target::{Goal, Values, load, load_from};
use crate::cpu::astc::decode::block::{OpenBlock, Workspace};
use crate::cpu::astc::decode::tables::Tables;
use crate::cpu::rdo::plane::{Plane, filled};
use crate::format::Footprint;
use crate::format::astc::block_mode::MAX_WEIGHTS;
use crate::format::astc::decimation::{NEAREST_VALUES, Shares, shares};
use crate::format::astc::ise::Range;
use crate::format::astc::tables::MAX_SIDE;
use crate::format::rdo::astc::AstcPlan;

/// The stored values of a block's weights, with those of two planes in turn.
pub(super) type Stored = [u8; MAX_WEIGHTS];

/// The tables of decimation for one footprint, and the memory that it works in.
pub(super) struct Decimator {
    /// By the grid's width: for each column of texels, its shares in the weights of a row.
    across: Vec<[[f32; 16]; MAX_SIDE]>,
    down: &'static [Shares],
    nearest: &'static [[u8; 256]; Range::WEIGHT_COUNT],
    /// Where each texel lies between the endpoints, from 0 to 255.
    ideal: Values,
    /// The same for each weight of the grid, with room for a vector that starts at the last row.
    grid: [i32; MAX_WEIGHTS + 16],
}

/// Finds the ideal weights along a line, whose channels count by `weights`.
#[inline(always)]
fn project_texels<S: Simd>(
    simd: S,
    goal: &Goal,
    ([first, second], weights): ([[u8; 4]; 2], [i32; 4]),
    ideal: &mut [[f32; 16]],
) {
    let (mut pulls, mut start, mut length) = ([0.0; 4], 0, 0);
    for c in 0..4 {
        let span = i32::from(second[c]) - i32::from(first[c]);
        pulls[c] = (span * weights[c]) as f32;
        start += span * weights[c] * i32::from(first[c]);
        length += span * weights[c] * span;
    }
    let gain = (255 << 23) / length.max(1);
    for (batch, ideal) in ideal.iter_mut().enumerate() {
        let mut places = filled(simd, -start as f32);
        for c in 0..4 {
            places = load(simd, &goal.texels[c], batch).mul_add(pulls[c], places);
        }
        let places = places.to_int::<i32x16<S>>().max(0).min(length);
        *ideal = ((places * gain + (1 << 22)) >> 23).to_float::<Plane<S>>().into();
    }
}

/// Takes the ideal weights to a grid of this size, first down and then across.
#[inline(always)]
fn decimate<S: Simd>(simd: S, footprint: Footprint, size: [usize; 2], work: &mut Decimator) {
    let (width, height) = (footprint.width as usize, footprint.height as usize);
    if size == [width, height] {
        for (batch, grid) in work.grid[..MAX_WEIGHTS].chunks_mut(16).enumerate() {
            load(simd, &work.ideal, batch).to_int::<i32x16<S>>().store_slice(grid);
        }
        return;
    }
    let mut rows = [[0.0; 16]; MAX_SIDE];
    for (row, shares) in rows.iter_mut().zip(&work.down[size[1]]).take(size[1]) {
        let mut sums = filled(simd, 0.0);
        for (y, &share) in shares[..height].iter().enumerate() {
            sums = load_from(simd, &work.ideal, width * y).mul_add(f32::from(share), sums);
        }
        *row = sums.into();
    }
    for (y, row) in rows[..size[1]].iter().enumerate() {
        let mut sums = filled(simd, 2048.0);
        for (shares, &value) in work.across[size[0]][..width].iter().zip(row) {
            sums = Plane::load_array_ref(simd, shares).mul_add(value, sums);
        }
        let weights = (sums.to_int::<i32x16<S>>() >> 12).max(0).min(255);
        weights.store_slice(&mut work.grid[size[0] * y..][..16]);
    }
}

/// Returns the new weights as they are stored, and leaves their levels in the decoder's workspace.
#[inline(always)]
pub(super) fn reindex<S: Simd>(
    simd: S,
    (tables, plan, goal): (&Tables, &AstcPlan, &Goal),
    OpenBlock { header, ends }: &OpenBlock,
    (decimator, work): (&mut Decimator, &mut Workspace),
) -> Stored {
    let (size, range) = (header.grid.map(usize::from), usize::from(header.weight_range));
    let (nearest, levels) = (&decimator.nearest[range], &tables.shared.weights[range].levels);
    let (mut stored, planes) = ([0; _], 1 + usize::from(header.lone_channel.is_some()));
    for plane in 0..planes {
        let is_own = |c| (header.lone_channel == Some(c)) == (plane == 1);
        let weights = from_fn(|c| plan.weights[c] * i32::from(is_own(c)));
        project_texels(simd, goal, (ends[0], weights), &mut decimator.ideal[..tables.places.len()]);
        decimate(simd, tables.footprint, size, decimator);
        let grid = decimator.grid[..size[0] * size[1]].iter().zip(&mut work.planes[plane]);
        for (number, (&ideal, level)) in grid.enumerate() {
            let value = nearest[ideal as usize & 255];
            stored[(planes * number + plane) % MAX_WEIGHTS] = value;
            *level = levels[usize::from(value)];
        }
    }
    stored
}

// CPU only.

impl Decimator {
    pub fn new(footprint: Footprint) -> Self {
        let by_column = |shares: &Shares| {
            from_fn(|x| from_fn(|weight| shares.get(weight).map_or(0.0, |it| it[x].into())))
        };
        Self {
            across: shares(footprint.width).iter().map(by_column).collect(),
            down: shares(footprint.height),
            nearest: &NEAREST_VALUES,
            ideal: Values::default(),
            grid: [0; _],
        }
    }
}
