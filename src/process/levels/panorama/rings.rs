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

pub(super) struct Rings {
    /// Opposite rings are equally long.
    pub rings: Vec<Ring>,
    /// The mean of the first ring and of the last, which are the values at the poles.
    pub poles: [Value; 2],
    /// The width or the height of a texel at the equator, whichever is less, in radians.
    pub step: f32,
}

pub(super) struct Ring {
    /// They are a multiple of 4, so that a quarter turn takes texels to texels.
    pub texels: Vec<Value>,
    pub texels_per_radian: f32,
}

impl Rings {
    /// Reads a panorama of finite values, for a cube whose faces have this side.
    pub fn new(light: &Values<'_>, (width, height): (u32, u32), side: u32) -> Result<Self> {
        // A texel in the middle of a face is then 2.5 rings high.
        let most = 4 * side.max(32);
        let (columns, count) = (width.min(2 * most) as f32, height.min(most) as usize);
        let (width, height) = (width as usize, height as usize);
        let ring = |number: usize| {
            let mut merged = zeroed_values(width as u128)?;
            if count == height {
                light.read_from(width * number, &mut merged);
            } else {
                let rows = pieces(number, count, height);
                let weigh =
                    |(y, [start, end]): (_, [u64; 2])| (y, (end - start) as f32 * sine(y, height));
                let (rows, mut row): (Vec<_>, _) = (rows.map(weigh).collect(), merged.clone());
                let total: f32 = rows.iter().map(|row| row.1).sum();
                for (y, weight) in rows {
                    light.read_from(width * y, &mut row);
                    let share = weight / total;
                    merged.iter_mut().zip(&row).for_each(|(sum, &it)| add_scaled(sum, it, share));
                }
            }
            let thinness = (columns / (2 * count) as f32).min(1.0) / sine(number, count);
            let len = ((columns / thinness.round().max(1.0)).ceil() as usize).next_multiple_of(4);
            let texels = if len == width { merged } else { reduce(&merged, len)? };
            Ok(Ring { texels, texels_per_radian: len as f32 / (TAU * sine(number, count)) })
        };
        let rings = parallel_map(0..count, ring).into_iter().collect::<Result<Vec<_>>>()?;
        let poles = [reduce(&rings[0].texels, 1)?[0], reduce(&rings[count - 1].texels, 1)?[0]];
        Ok(Self { rings, poles, step: (PI / count as f32).min(TAU / columns) })
    }
}

/// The means of `count` equal parts of a row.
fn reduce(row: &[Value], count: usize) -> Result<Vec<Value>> {
    let mut means = zeroed_values(count as u128)?;
    // A texel is `count` long, and a part is as long as the row has texels.
    let (mut x, mut left, unit) = (0, count as u32, 1.0 / row.len() as f32);
    for mean in &mut means {
        let mut wanted = row.len() as u32;
        while wanted > 0 {
            let taken = wanted.min(left);
            add_scaled(mean, row[x], taken as f32 * unit);
            (wanted, left) = (wanted - taken, left - taken);
            if left == 0 {
                (x, left) = (x + 1, count as u32);
            }
        }
    }
    Ok(means)
}

/// The radius of the circle of latitude through the middle of one of `count` rows.
fn sine(row: usize, count: usize) -> f32 {
    libm::sinf((row.min(count - 1 - row) as f32 + 0.5) * PI / count as f32)
}

pub(super) fn add_scaled(sum: &mut Value, value: Value, weight: f32) {
    *sum = std::array::from_fn(|channel| sum[channel] + value[channel] * weight);
}
