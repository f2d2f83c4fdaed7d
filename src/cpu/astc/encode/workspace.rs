//! The vectors that the stages work in. They are too many for the stack of a small thread.

use fearless_simd::prelude::*;

use super::block::Block;
use super::codings::Coded;
use super::fit::{Buffers, Fitted};
use super::losses::WeightLosses;
use super::survey::Surveyed;
use crate::cpu::lanes::{float, int};

pub(super) struct Workspace<S: Simd> {
    pub block: Box<Block<S>>,
    pub buffers: Buffers<S>,
    pub surveyed: Surveyed<S>,
    pub fitted: Fitted<S>,
}

impl<S: Simd> Workspace<S> {
    #[inline(always)]
    pub fn new(simd: S, texels: usize) -> Self {
        let (real, whole) = (float(simd, 0.0), int(simd, 0));
        let colors = vec![[real; 4]; texels];
        Self {
            block: Box::new(Block::new(simd, texels)),
            buffers: Buffers {
                ideals: Box::new([real; _]),
                importance: Box::new([real; _]),
                grid_weights: Box::new([[real; _]; 2]),
                texel_weights: Box::new([[real; _]; 2]),
                decoded: colors.clone(),
                sources: colors,
            },
            surveyed: Surveyed {
                ends: [[whole; 2]; 4],
                weights: WeightLosses { sides: [[real; _]; 2], noise: [real; _] },
                modes: whole,
                codings: [Coded { misfit: real, exposure: real, number: whole }; _],
                proposals: [whole; _],
            },
            fitted: Fitted { error: whole, stored: [[whole; 2]; 4], weights: [whole; _] },
        }
    }
}
