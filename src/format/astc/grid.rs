//! A weight grid over a footprint, as the encoder needs it: the infill, and its transpose.

use super::infill::{grid_position, taps};
use super::ise::Range;
use crate::format::footprint::Footprint;

pub(crate) struct Grid {
    pub size: (u32, u32),
    /// Whether each texel has a weight of its own.
    pub is_full: bool,
    /// For each texel, the first of its four weights and their shares, as [`taps`] gives them.
    pub infill: Vec<(u8, [f32; 4])>,
    /// The weights in four classes, by the parity of their column and row. No two of a class share
    /// a texel, so a sweep may take those in any order.
    pub weights: Vec<Weight>,
    /// Where each class ends in that list.
    #[cfg(feature = "shaders")]
    pub class_ends: [u8; 4],
    /// The bits that its weights take in each range, in one plane and in two.
    pub bits: [[u8; 2]; Range::WEIGHT_COUNT],
    /// How much of the weights' quantisation noise reaches the texels, in 64ths.
    pub gain: u32,
}

pub(crate) struct Weight {
    /// Its place in the grid, row by row.
    pub number: u8,
    /// The texel that is nearest to it.
    pub texel: u8,
    /// The texels that it has a share in, and those shares.
    pub reach: Vec<(u8, f32)>,
}

impl Grid {
    pub fn new(footprint: Footprint, size: (u32, u32)) -> Self {
        let texels = 0..footprint.texels() as u32;
        let infill: Vec<_> = texels.map(|texel| taps(footprint, size, texel)).collect();
        let mut weights: Vec<_> = (0..size.0 * size.1)
            .map(|number| {
                let x = nearest(number % size.0, footprint.width, size.0);
                let y = nearest(number / size.0, footprint.height, size.1);
                Weight {
                    number: number as u8,
                    texel: (y * footprint.width + x) as u8,
                    reach: vec![],
                }
            })
            .collect();
        for (texel, &(first, shares)) in infill.iter().enumerate() {
            for (offset, share) in [0, 1, size.0, size.0 + 1].into_iter().zip(shares) {
                if share > 0 {
                    weights[(first + offset) as usize].reach.push((texel as u8, share as f32));
                }
            }
        }
        let class =
            |it: &Weight| u32::from(it.number) % size.0 % 2 + u32::from(it.number) / size.0 % 2 * 2;
        weights.sort_by_key(class);
        let squares: u32 = infill.iter().flat_map(|it| it.1).map(|share| share * share).sum();
        Self {
            size,
            is_full: size == (footprint.width, footprint.height),
            #[cfg(feature = "shaders")]
            class_ends: [0, 1, 2, 3]
                .map(|last| weights.partition_point(|it| class(it) <= last) as u8),
            bits: std::array::from_fn(|range| {
                [1, 2].map(|planes| {
                    Range(range as u8).sequence_bits(planes * size.0 * size.1).min(255) as u8
                })
            }),
            gain: squares / (4 * footprint.texels() as u32),
            infill: infill.iter().map(|it| (it.0 as u8, it.1.map(|share| share as f32))).collect(),
            weights,
        }
    }
}

fn nearest(weight: u32, texels: u32, weights: u32) -> u32 {
    let distance = |&texel: &u32| grid_position(texel, texels, weights).abs_diff(16 * weight);
    (0..texels).min_by_key(distance).unwrap_or(0)
}

/// An orthonormal basis, rounded to 1,024ths, for what a row of `weights` cannot reproduce of a row
/// of `texels`. The energy of a row in this basis is what decimating it by least squares loses.
///
/// It is the Gram–Schmidt process on the infill's columns, and then on unit vectors. IEEE
/// arithmetic in a fixed order makes it the same on every machine.
pub(crate) fn lost_basis(texels: u32, weights: u32) -> Vec<Vec<f32>> {
    let tent = |weight: u32, texel| {
        16 - grid_position(texel, texels, weights).abs_diff(16 * weight).min(16)
    };
    let tents = (0..weights).map(|i| (0..texels).map(|x| f64::from(tent(i, x))).collect());
    let units = (0..texels).map(|i| (0..texels).map(|x| f64::from(u8::from(x == i))).collect());
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut vector in tents.chain(units).collect::<Vec<Vec<f64>>>() {
        for earlier in &basis {
            let shared = dot(&vector, earlier);
            vector.iter_mut().zip(earlier).for_each(|(own, other)| *own -= shared * other);
        }
        let length = dot(&vector, &vector).sqrt();
        if length > 1e-4 && basis.len() < texels as usize {
            basis.push(vector.iter().map(|value| value / length).collect());
        }
    }
    let fixed =
        |vector: &Vec<f64>| vector.iter().map(|it| (1024.0 * it).round() as f32 / 1024.0).collect();
    basis[weights as usize..].iter().map(fixed).collect()
}
