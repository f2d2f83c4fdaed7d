//! Fits one candidate: a whole block, or a block in one partition.

use fearless_simd::prelude::*;

use super::endpoints::quantize;
use super::indices::{choose_indices, measure_error, to_fractions};
use super::line::{fit_line, refit};
use super::load::Texels;
use super::subset::{Subset, make_subset};
use crate::cpu::lanes::{Int, each, int, rgb};
use crate::cpu::pairs::{Plane, dot, pair};
use crate::format::bc6h::effort::{Effort, SLACKS};
use crate::format::bc7::partitions::partitions;

/// All that a block stores, before its bits are laid out.
#[derive(Clone, Copy)]
pub(super) struct Candidate<S: Simd> {
    pub error: Int<S>,
    /// The mode's `summary`.
    pub mode: Int<S>,
    pub partition: Int<S>,
    /// As in `Quantized`.
    pub fields: [Int<S>; 3],
    /// The indices of the first eight texels and of the last, with all their bits.
    pub indices: [Int<S>; 2],
}

/// A candidate that any other beats.
#[inline(always)]
pub(super) fn no_candidate<S: Simd>(simd: S) -> Candidate<S> {
    let (error, zero) = (int(simd, i32::MAX), int(simd, 0));
    Candidate { error, mode: zero, partition: zero, fields: [zero; 3], indices: [zero; 2] }
}

/// The one with less error, or the first of two equal ones.
#[inline(always)]
pub(super) fn better<S: Simd>(first: &Candidate<S>, second: &Candidate<S>) -> Candidate<S> {
    let wins = second.error.simd_lt(first.error);
    Candidate {
        error: first.error.min(second.error),
        mode: wins.select(second.mode, first.mode),
        partition: wins.select(second.partition, first.partition),
        fields: rgb!(c => wins.select(second.fields[c], first.fields[c])),
        indices: each!(i in 2 => wins.select(second.indices[i], first.indices[i])),
    }
}

#[inline(always)]
fn join_indices<S: Simd, const N: usize>(indices: &Plane<S>) -> [Int<S>; 2] {
    let bits = if N == 1 { 4 } else { 3 };
    let digits = pair(indices[0].token(), 1, 1 << bits);
    let rows = each!(y in 4 => dot::<S>(indices[2 * y] | indices[2 * y + 1] << (2 * bits), digits));
    [rows[0] | rows[1] << (4 * bits), rows[2] | rows[3] << (4 * bits)]
}

/// Fits a line to each of `N` subsets. Then each round quantises the lines, chooses indices for
/// what they decode to, and refits them.
#[inline(always)]
pub(super) fn fit_candidate<S: Simd, const N: usize>(
    texels: &Texels<S>,
    partition: Int<S>,
    effort: Effort,
) -> Candidate<S> {
    let (simd, zero) = (partition.token(), int(partition.token(), 0));
    let mut mask = zero;
    if N == 2 {
        mask = Int::<S>::from_fn(simd, |lane| {
            partitions(2)[partition[lane] as usize & 31].masks[1].into()
        });
    }
    let subsets: [Subset<S, N>; N] = each!(s in N => make_subset(texels, [!mask, mask][s]));
    let mut lines = each!(s in N => fit_line(texels, &subsets[s], effort.starts));
    let mut best = no_candidate(simd);
    for round in 0..effort.rounds {
        let stored = quantize(texels, &lines, (SLACKS[round], N == 2 || effort.rounds > 1));
        let mut fitted = Candidate {
            error: zero,
            mode: stored.mode,
            partition,
            fields: stored.fields,
            indices: [zero; 2],
        };
        for s in 0..N {
            let mut indices = choose_indices(texels, &subsets[s], &stored.ends[s]);
            // Texel 0 is an anchor, so the top bit of its index must be 0.
            indices[0] = indices[0].min(pair(simd, Subset::<S, N>::LAST / 2, 15));
            let (fractions, joined) =
                (to_fractions::<S, N>(&indices), join_indices::<S, N>(&indices));
            fitted.error += measure_error(texels, &subsets[s], &stored.ends[s], &fractions);
            fitted.indices = each!(i in 2 => fitted.indices[i] | joined[i]);
            if round + 1 < effort.rounds {
                lines[s] = refit(texels, &subsets[s], &fractions);
            }
        }
        best = better(&best, &fitted);
    }
    best
}
