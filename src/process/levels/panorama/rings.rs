//! A panorama as rings of latitude, whose texels are all about square on the sphere.
//!
//! A panorama's texels get ever narrower towards the poles. Point samples would skip some, and
//! magnifying them would draw radial streaks, so each ring merges them with a box filter. A
//! panorama far finer than its cube is reduced in the same pass, which bounds the samples for each
//! texel.

use std::f32::consts::{PI, TAU};

use crate::error::Result;
use crate::process::levels::faces::pieces;
use crate::process::steps::{Value, Values};
use crate::sync::parallel_map;
use crate::texture::zeroed_values;

/// A point of the panorama, as fractions of its width and height. `across` may exceed 1 by a turn.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub across: f32,
    pub down: f32,
}

pub(super) struct Rings {
    rings: Vec<Ring>,
    /// The mean of the first ring and of the last, which are the values at the poles.
    poles: [Value; 2],
    /// The width or the height of a texel at the equator, whichever is less, in radians.
    pub step: f32,
}

struct Ring {
    values: Vec<f32>,
    texels_per_radian: f32,
}

impl Rings {
    /// Reads a panorama of finite values, for a cube whose faces have this side.
    pub fn new(light: &Values<'_>, (width, height): (u32, u32), side: u32) -> Result<Self> {
        // A texel in the middle of a face is then 2.5 rings high.
        let most = 4 * side.max(32);
        let (columns, count) = (width.min(2 * most) as f32, height.min(most) as usize);
        let (width, height) = (width as usize, height as usize);
        let ring = |number: usize| {
            let (mut row, mut merged) = (vec![[0.0; 4]; width], vec![[0.0; 4]; width]);
            let rows = overlaps(number, count, height);
            let rows: Vec<_> = rows.map(|(y, share)| (y, share * sine(y, height))).collect();
            let total: f32 = rows.iter().map(|row| row.1).sum();
            for (y, weight) in rows {
                light.read_from(width * y, &mut row);
                merged
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(sum, &it)| add_scaled(sum, it, weight / total));
            }
            let thinness = (columns / (2 * count) as f32).min(1.0) / sine(number, count);
            Ring::new(
                &merged,
                (columns / thinness.round().max(1.0)).ceil() as usize,
                sine(number, count),
            )
        };
        let rings = parallel_map(0..count, ring).into_iter().collect::<Result<Vec<_>>>()?;
        let poles = [0, count - 1].map(|number| mean_of(rings[number].texels(), 0, 1));
        Ok(Self { rings, poles, step: (PI / count as f32).min(TAU / columns) })
    }

    /// The mean of the interpolated panorama over a square `extent` radians wide, which is at most
    /// half of `step`.
    pub fn sample(&self, Place { across, down }: Place, extent: f32) -> Value {
        let (count, mut sum) = (self.rings.len(), [0.0; 4]);
        let y = down * count as f32;
        let (height, from_bottom) = (extent * count as f32 / PI, count as f32 - y);
        // Circles of latitude grow away from a pole, so linear interpolation would weight the first
        // ring by 13/12 of its solid angle. Moving samples away from the pole removes the excess.
        let shift = |away: f32| (away * away + (1.0 + height * height) / 12.0).sqrt() - away;
        let (middle, weights) = taps(y + shift(y) - shift(from_bottom), height);
        for (number, weight) in (middle..).zip(weights).filter(|tap| tap.1 > 0.0) {
            let ring = &self.rings[number.clamp(1, count) - 1];
            add_scaled(&mut sum, ring.sample(across, extent), weight);
        }
        // Within the last half ring, all longitudes fade to the one value of the pole.
        for (pole, away) in self.poles.into_iter().zip([y, from_bottom]) {
            if away < 0.5 && count > 1 {
                sum = sum.map(|value| value * 2.0 * away);
                add_scaled(&mut sum, pole, 1.0 - 2.0 * away);
            }
        }
        sum
    }
}

impl Ring {
    /// Reduces a row to `len` texels, which lie on a circle of this radius.
    fn new(row: &[Value], len: usize, radius: f32) -> Result<Self> {
        let mut values = zeroed_values(4 * len as u128)?;
        for (index, texel) in values.as_chunks_mut().0.iter_mut().enumerate() {
            *texel = mean_of(row, index, len);
        }
        Ok(Self { values, texels_per_radian: len as f32 / (TAU * radius) })
    }

    fn texels(&self) -> &[Value] {
        self.values.as_chunks().0
    }

    fn sample(&self, across: f32, extent: f32) -> Value {
        let (texels, mut sum) = (self.texels(), [0.0; 4]);
        let len = texels.len();
        let x = if across < 1.0 { across } else { across - 1.0 } * len as f32;
        let (middle, weights) = taps(x, extent * self.texels_per_radian);
        for (next, weight) in (middle..).zip(weights) {
            let index = if (1..=len).contains(&next) { next - 1 } else { (next + len - 1) % len };
            add_scaled(&mut sum, texels[index], weight);
        }
        sum
    }
}

/// A tent filter convolved with a box `extent` texels wide. Returns the texel that holds
/// `position`, and the weights of the one before, itself and the one after. Thanks to the box,
/// samples `extent` apart give a small light the same total wherever it lies between them.
fn taps(position: f32, extent: f32) -> (usize, [f32; 3]) {
    let (middle, extent) = (position as u32, extent.min(1.0));
    let offset = position - middle as f32 - 0.5;
    let toward = |offset: f32| {
        let inside = (offset + 0.5 * extent).max(0.0);
        if inside >= extent { offset } else { inside * inside / (2.0 * extent) }
    };
    let (before, after) = (toward(-offset), toward(offset));
    (middle as usize, [before, 1.0 - before - after, after])
}

/// The mean of one of `count` equal parts of a row.
fn mean_of(row: &[Value], part: usize, count: usize) -> Value {
    let mut sum = [0.0; 4];
    overlaps(part, count, row.len()).for_each(|(x, share)| add_scaled(&mut sum, row[x], share));
    sum
}

/// The texels of a line of `len` that lie in one of its `count` equal parts, each with its share of
/// that part.
fn overlaps(part: usize, count: usize, len: usize) -> impl Iterator<Item = (usize, f32)> {
    let share = move |[start, end]: [u64; 2]| (end - start) as f32 / len as f32;
    pieces(part, count, len).map(move |(index, ends)| (index, share(ends)))
}

/// The radius of the circle of latitude through the middle of one of `count` rows.
fn sine(row: usize, count: usize) -> f32 {
    libm::sinf((row.min(count - 1 - row) as f32 + 0.5) * PI / count as f32)
}

pub(super) fn add_scaled(sum: &mut Value, value: Value, weight: f32) {
    *sum = std::array::from_fn(|channel| sum[channel] + value[channel] * weight);
}
