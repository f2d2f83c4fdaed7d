//! The texels of a block in each lane, and the layout that divides them into lines.

use fearless_simd::prelude::*;

use super::arithmetic::Four;
use crate::cpu::bytes::{unpack_32, unpack_64};
use crate::cpu::lanes::{Float, Int, Short, each, float, int};
use crate::cpu::pairs::MAX_BLOCKS;
use crate::cpu::short_float::{real, whole};
use crate::format::astc::patterns::LABEL_WORDS;
use crate::format::astc::tables::MAX_TEXELS;

/// The dual-plane channel of a layout that has one plane.
pub(super) const NO_CHANNEL: i32 = 4;

/// A value for each texel or weight. A byte can index it with no check of the bounds.
pub(super) type Values<S> = [Float<S>; 256];
/// The two endpoints of a partition.
pub(super) type Ends<S> = [Four<S>; 2];

pub(super) struct Block<S: Simd> {
    pub count: usize,
    pub texels: [Four<S>; MAX_TEXELS],
    /// Each texel's partition. It is stale while `parts` is 1.
    pub labels: [Int<S>; MAX_TEXELS],
    /// The most partitions and planes of any lane.
    pub parts: usize,
    pub planes: usize,
    /// The channel that has the second plane.
    pub dual: Int<S>,
}

/// Which channels a plane has the weights of.
#[inline(always)]
pub(super) fn plane_channels<S: Simd>(dual: Int<S>, plane: usize) -> [S::mask32s; 4] {
    each!(c in 4 => {
        let is_dual = dual.simd_eq(c as i32);
        if plane == 1 { is_dual } else { !is_dual }
    })
}

#[inline(always)]
pub(super) fn split_color<S: Simd>(word: Int<S>) -> Four<S> {
    each!(c in 4 => real::<S>(word >> (8 * c as u32) & 255))
}

#[inline(always)]
pub(super) fn join_color<S: Simd>(color: &Four<S>) -> Int<S> {
    let [r, g, b, a] = each!(c in 4 => whole::<S>(color[c]));
    r | g << 8 | b << 16 | a << 24
}

// CPU only.

impl<S: Simd> Block<S> {
    #[inline(always)]
    pub fn new(simd: S, count: usize) -> Self {
        let (texels, labels) = ([[float(simd, 0.0); 4]; MAX_TEXELS], [int(simd, 0); MAX_TEXELS]);
        Self { count, texels, labels, parts: 1, planes: 1, dual: int(simd, NO_CHANNEL) }
    }

    /// Gathers a block into each lane, from a list in which each is padded to fours of texels.
    #[inline(always)]
    pub fn load(&mut self, texels: &[[u8; 4]], numbers: &[u32; MAX_BLOCKS]) {
        let (simd, stride, parts) = (self.dual.token(), self.count.div_ceil(4), Int::<S>::LEN / 4);
        let fours: &[[u8; 16]] = texels.as_flattened().as_chunks().0;
        for (four, texels) in self.texels.as_chunks_mut::<4>().0[..stride].iter_mut().enumerate() {
            let [a, b, c, d]: [Short<S>; 4] = each!(lane in 4 => {
                let mut gathered = [[0; 16]; MAX_BLOCKS / 4];
                for part in 0..parts {
                    gathered[part] = fours[numbers[4 * part + lane] as usize * stride + four];
                }
                S::u8s::from_slice(simd, gathered[..parts].as_flattened()).bitcast()
            });
            let (near, far) = (unpack_32::<S>(a, b), unpack_32::<S>(c, d));
            for x in 0..2 {
                let words = unpack_64::<S>(near[x], far[x]);
                texels[2 * x] = split_color::<S>(words[0].bitcast());
                texels[2 * x + 1] = split_color::<S>(words[1].bitcast());
            }
        }
    }

    /// Scales each channel by its root, in 16ths.
    #[inline(always)]
    pub fn weigh(&mut self, roots: [u32; 4]) {
        for texel in &mut self.texels[..if roots == [16; 4] { 0 } else { self.count }] {
            *texel = each!(c in 4 => (texel[c] * (roots[c] as f32 / 16.0)).round_ties_even());
        }
    }

    #[inline(always)]
    pub fn load_labels(&mut self, patterns: &[&[u32; LABEL_WORDS]; MAX_BLOCKS]) {
        let simd = self.dual.token();
        for (number, labels) in self.labels[..self.count].chunks_mut(16).enumerate() {
            let mut word = Int::<S>::from_fn(simd, |lane| patterns[lane][number] as i32);
            for label in labels {
                (*label, word) = (word & 3, word >> 2);
            }
        }
    }

    #[inline(always)]
    pub fn texels(&self) -> &[Four<S>] {
        &self.texels[..self.count]
    }
}
