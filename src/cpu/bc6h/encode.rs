//! Fits each block as one subset, and as two where that leaves enough error.

use fearless_simd::prelude::*;

use super::candidate::{Candidate, better, fit_candidate, no_candidate};
use super::load::Texels;
use super::rank::rank_partitions;
use crate::cpu::lanes::{Int, int, stage};
use crate::cpu::short_float::whole;
use crate::format::bc6h::effort::{Effort, Search};

#[inline(always)]
pub(super) fn encode_whole<S: Simd>(texels: &Texels<S>, search: &Search) -> Candidate<S> {
    let simd = texels.gain.token();
    let quick = fit_candidate::<S, 1>(texels, int(simd, 0), Effort::QUICK);
    if !search.is_thorough {
        return quick;
    }
    better(&quick, &stage!(simd, fit_candidate::<S, 1>(texels, int(simd, 0), Effort::THOROUGH)))
}

/// The error of one subset above which two are tried.
#[inline(always)]
pub(super) fn split_threshold<S: Simd>(texels: &Texels<S>, search: &Search) -> Int<S> {
    let [least, most] = search.split_above;
    let rms = (texels.range * (1.0 / 32.0)).floor().max(least).min(most) * texels.gain;
    // A block has 48 values, with weights of up to 16.
    whole::<S>((rms * rms * 768.0).min(1e9))
}

/// The best partitions get a quick fit, and the two that fit best may get a thorough one.
#[inline(always)]
pub(super) fn encode_split<S: Simd>(texels: &Texels<S>, search: &Search) -> Candidate<S> {
    let simd = texels.gain.token();
    let ranked = stage!(simd, rank_partitions(texels, search.tried));
    let mut best = no_candidate(simd);
    // The two least errors, with their partitions in the low bits.
    let mut leaders = [int(simd, i32::MAX); 2];
    for &partition in &ranked[..search.tried] {
        let fitted = stage!(simd, fit_candidate::<S, 2>(texels, partition, Effort::QUICK));
        let key = fitted.error & !31 | partition;
        leaders = [leaders[0].min(key), leaders[1].min(key.max(leaders[0]))];
        best = better(&best, &fitted);
    }
    for &leader in leaders.iter().filter(|_| search.is_thorough) {
        let fitted = stage!(simd, fit_candidate::<S, 2>(texels, leader & 31, Effort::THOROUGH));
        best = better(&best, &fitted);
    }
    best
}
