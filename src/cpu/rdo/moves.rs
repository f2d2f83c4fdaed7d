//! Makes a candidate from an earlier part, and finds its exact error.

use fearless_simd::prelude::*;

use super::bits::{Bits, can_refit, decode_part, is_sound, pack_line, unpack_line};
use super::kind::Kind;
use super::line::{BLACK, draw};
use super::plane::filled;
use super::refit::{find_moments, refit};
use super::reindex::{project_texels, reindex};
use super::target::{FORBIDDEN, Goal, Standard, judge};
use crate::format::rdo::PartPlan;
use crate::format::rdo::tuning::{COPY, REFIT};

/// Returns the error and the bits. The error is [`FORBIDDEN`] if it would be more than `limit`.
#[inline(always)]
pub(super) fn try_move<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    standard: &Standard,
    (how, bits): (usize, Bits),
    limit: i32,
) -> (i32, Bits) {
    let simd = target.pins.token();
    if how == COPY {
        let texels = decode_part::<S, K>(simd, plan, bits);
        return (judge::<S, K>(plan, target, standard, &texels, limit), bits);
    }
    if !can_refit::<K>(bits) {
        return (FORBIDDEN, bits);
    }
    let mut line = unpack_line::<S, K>(simd, plan, bits);
    if how == REFIT {
        let moments = find_moments::<S, K>(target, &line);
        refit::<S, K>(target, &mut line, &moments);
    } else {
        if K::PUNCH_THROUGH {
            let is_cut = target.texels[3].simd_eq(0.0);
            line.levels[0] = is_cut.select(filled(simd, BLACK), filled(simd, 0.0));
        }
        let projection = project_texels::<S, K>(plan, target, &line);
        reindex::<S, K>(&mut line, &projection);
    }
    let error = judge::<S, K>(plan, target, standard, &draw::<S, K>(&line), limit);
    if error < FORBIDDEN && is_sound::<S, K>(&line) {
        (error, pack_line::<S, K>(&line))
    } else {
        (FORBIDDEN, bits)
    }
}
