//! Encodes blocks in one mode, with a given pattern or second plane.

use fearless_simd::prelude::*;

use super::keys::Plan;
use super::nudge::nudge_endpoints;
use crate::cpu::lanes::{Int, Short, each, int, short, stage};
use crate::cpu::lines::ends::Pins;
use crate::cpu::lines::layouts::{Fitting, fit_planes, fit_subset};
use crate::cpu::lines::line::Line;
use crate::cpu::lines::load::{Rows, load_planes};
use crate::cpu::lines::rules::Rules;
use crate::cpu::pairs::{Plane, choose, spread};
use crate::cpu::uastc::rules::{Precision, find_precision, index_weights, misses, quantize};
use crate::format::bc7::effort::Effort;
use crate::format::uastc::modes::Mode;
use crate::format::uastc::patterns::PATTERNS;

/// The endpoints and the indices of a block in each lane.
pub(super) struct Fitted<S: Simd> {
    /// What the two endpoints decode to, by subset and channel.
    pub ends: [[Short<S>; 4]; 3],
    /// Those of a second plane are in the bits above the first's.
    pub indices: Plane<S>,
}

/// Fits a block of `texels` in each lane, and returns the error.
#[inline(always)]
pub(super) fn encode_mode<S: Simd>(
    (texels, blocks): (&[Rows], Int<S>),
    (mode, variant): (&Mode, Int<S>),
    (effort, plan): (Effort, &Plan),
    out: &mut Fitted<S>,
) -> Int<S> {
    let (simd, metric, how) =
        (blocks.token(), &plan.metric, (mode, find_precision(mode, plan.is_srgb)));
    if mode.planes == 2 {
        stage!(simd, {
            let rotation = (variant + 1) & 3;
            let planes = &load_planes::<S>(texels, blocks, Some(rotation));
            encode_planes(&Fitting { planes, inside: None, metric, effort }, rotation, how, out)
        })
    } else {
        let planes = &load_planes::<S>(texels, blocks, None);
        let fitting = &Fitting { planes, inside: None, metric, effort };
        match (mode.has_alpha(), mode.subsets) {
            (false, 1) => stage!(simd, encode_subsets::<S, 3, false>(fitting, variant, how, out)),
            (false, _) => stage!(simd, encode_subsets::<S, 3, true>(fitting, variant, how, out)),
            (true, 1) => stage!(simd, encode_subsets::<S, 4, false>(fitting, variant, how, out)),
            (true, _) => stage!(simd, encode_subsets::<S, 4, true>(fitting, variant, how, out)),
        }
    }
}

// CPU only.

/// Encodes a mode in which all `N` channels of a texel share one index, and returns the error.
#[inline(always)]
fn encode_subsets<S: Simd, const N: usize, const IS_SPLIT: bool>(
    fitting: &Fitting<'_, S>,
    variant: Int<S>,
    (mode, rules): (&Mode, Precision),
    out: &mut Fitted<S>,
) -> Int<S> {
    let (simd, patterns) = (variant.token(), &PATTERNS[mode.first_pattern as usize..]);
    let (top, mut error) = (int(simd, (1 << mode.weight_bits) - 1), int(simd, 0));
    for subset in 0..if IS_SPLIT { mode.subsets as usize } else { 1 } {
        let mut members = [short(simd, -1); 8];
        if IS_SPLIT {
            let mask = |lane: usize| patterns[variant[lane] as usize].masks[subset].into();
            members = spread::<S>(Int::<S>::from_fn(simd, mask));
        }
        let fit = fit_subset::<S, N>(fitting, IS_SPLIT.then_some(&members), (rules, top));
        error += fit.error;
        out.ends[subset][..N].copy_from_slice(&fit.ends);
        out.indices = each!(i in 8 => out.indices[i] & !members[i] | fit.indices[i] & members[i]);
    }
    error
}

/// The same for a mode with two planes. The texels come in the order of `rotation`.
#[inline(always)]
fn encode_planes<S: Simd>(
    fitting: &Fitting<'_, S>,
    rotation: Int<S>,
    (mode, rules): (&Mode, Precision),
    out: &mut Fitted<S>,
) -> Int<S> {
    let top = int(rotation.token(), (1 << mode.weight_bits) - 1);
    let (three, one) = fit_planes(fitting, rotation, ([rules; 2], [top; 2]));
    let ([x, y, z], [lone]) = (three.ends, one.ends);
    let is = each!(c in 4 => rotation.simd_eq((c as i32 + 1) % 4));
    out.ends[0] = [
        choose::<S>(is[0], lone, x),
        choose::<S>(is[1], lone, y),
        choose::<S>(is[2], lone, choose::<S>(is[0], x, choose::<S>(is[1], y, z))),
        choose::<S>(is[3], lone, z),
    ];
    out.indices = each!(i in 8 => three.indices[i] | one.indices[i] << mode.weight_bits);
    three.error + one.error
}

impl Rules for Precision {
    const HOLDS_PINS: bool = false;

    #[inline(always)]
    fn quantize<S: Simd, const N: usize>(
        &self,
        pins: Option<&Pins<S>>,
        weights: &[Short<S>; N],
        ends: [Short<S>; N],
    ) -> [Short<S>; N] {
        quantize::<S, N>(self, pins, weights, ends)
    }

    #[inline(always)]
    fn index_weights<S: Simd>(&self, indices: &Plane<S>, _: Int<S>) -> Plane<S> {
        index_weights::<S>(self, indices)
    }

    #[inline(always)]
    fn misses<S: Simd>(&self, values: &Plane<S>, ends: Short<S>, weights: &Plane<S>) -> Plane<S> {
        misses::<S>(self, values, ends, weights)
    }

    #[inline(always)]
    fn nudge_endpoints<S: Simd, const N: usize>(
        line: &Line<'_, S, N, Self>,
        ends: &[Short<S>; N],
        weights: &Plane<S>,
    ) -> [Short<S>; N] {
        nudge_endpoints(line, ends, weights)
    }
}
