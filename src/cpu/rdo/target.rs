//! What a part should decode to, and how far a candidate is from that.

use fearless_simd::{i32x4, mask32x16, prelude::*, u32x16};

use super::kind::Kind;
use super::plane::{Plane, Planes, filled, total, totals, unpack_plane};
use crate::format::Prepare;
use crate::format::rdo::tuning::{DRIFT_WEIGHT, PLAIN_CARE, SOFT_SPAN};
use crate::format::rdo::{Part, PartPlan};

/// The cost of a candidate that must not be taken.
pub(super) const FORBIDDEN: i32 = 1 << 26;
/// 2²⁴, below which a sum is exact. Pinned texels have this weight, so any error in one reaches it.
const EXACT: f32 = 16_777_216.0;

pub(super) struct Goal<S: Simd> {
    pub texels: Planes<S>,
    /// The weight of each texel's error, from 0 to 16.
    pub importance: Plane<S>,
    /// Not 0 for a texel whose last channel must stay exact.
    pub pins: Plane<S>,
    /// The square of the greatest alpha if errors are weighted by alpha, and otherwise of 255.
    pub visibility: i32,
}

/// What the survey has found that a part's candidates are held to.
#[derive(Clone, Copy, Default)]
pub(super) struct Standard {
    /// The weight of the part's error against its bits, which is `PLAIN_CARE` for a busy part.
    pub care: i32,
    /// Whether all texels are equal.
    pub is_solid: bool,
    /// The error of the part as it was encoded, with its drift.
    pub own: i32,
    /// A bit for each texel whose alpha UASTC's encoder did not keep exact, and so is not pinned.
    pub loose: u16,
}

/// Takes the part's channels from a block's RGBA8 texels.
#[inline(always)]
pub(super) fn load_target<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    block: &[u32; 16],
) -> Goal<S> {
    let block = prepare(u32x16::load_array_ref(simd, block), plan.prepare);
    let (zero, alpha) = (filled(simd, 0.0), unpack_plane(block, 3));
    let mut target = Goal {
        texels: [zero, zero, zero, alpha],
        importance: filled(simd, 16.0),
        pins: zero,
        visibility: 255 * 255,
    };
    for c in 0..K::CHANNELS {
        target.texels[c] = unpack_plane(block, if K::CHANNELS == 1 { plan.channel } else { c });
    }
    if K::PUNCH_THROUGH {
        let is_cut = alpha.simd_lt(f32::from(plan.alpha_cutoff));
        target.texels[3] = filled(simd, 255.0);
        for plane in &mut target.texels {
            *plane = is_cut.select(zero, *plane);
        }
    }
    if K::PART != Part::Color {
        let last = target.texels[K::PINNED];
        target.pins = (last.simd_eq(0.0) | last.simd_eq(255.0)).select(filled(simd, EXACT), zero);
    }
    // A block with no visible texel keeps equal weights, since filtering still reads its colour.
    if K::CHANNELS > 1 && plan.by_alpha && alpha.reduce_max() > 0.0 {
        let most = alpha.reduce_max() * alpha.reduce_max();
        target.importance = ((alpha * alpha).mul_add(16.0, most - 1.0) / most).floor();
        target.visibility = most as i32;
    }
    target
}

/// The weighted squared error in 64ths, or [`FORBIDDEN`] if a pin has moved.
#[inline(always)]
fn measure<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    loose: u16,
    texels: &Planes<S>,
) -> i32 {
    let mut errors = filled(target.pins.token(), 0.0);
    for c in 0..K::CHANNELS.min(3) {
        let miss = texels[c] - target.texels[c];
        errors = (miss * plan.weights[c] as f32).mul_add(miss, errors);
    }
    errors *= target.importance;
    if K::PART != Part::Color {
        // BC7's alpha counts in full, however the colour is weighted.
        let weight = if K::CHANNELS == 4 { 16.0 * plan.weights[3] as f32 } else { 0.0 };
        let miss = texels[K::PINNED] - target.texels[K::PINNED];
        let mut pins = target.pins;
        if K::PART == Part::Uastc {
            let simd = pins.token();
            pins = mask32x16::from_bitmask(simd, loose.into()).select(filled(simd, 0.0), pins);
        }
        errors = (miss * (pins + weight)).mul_add(miss, errors);
    }
    let error = total(errors);
    if error < EXACT { (error as i32 * 4) >> plan.weight_shift } else { FORBIDDEN }
}

/// The charge for *drift*, the error in each channel's mean, in the units of [`measure`].
///
/// Where parts are smooth, neighbours that drift apart show as squares, though noise of the same
/// energy is hardly seen. A solid part has no charge, so that its plain error decides.
#[inline(always)]
fn charge_drift<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    standard: &Standard,
    texels: &Planes<S>,
) -> i32 {
    let weight = ((standard.care - PLAIN_CARE) >> 2).min(DRIFT_WEIGHT);
    if K::CHANNELS == 1 || standard.is_solid || weight <= 0 {
        return 0;
    }
    let simd = target.pins.token();
    let mut misses = [filled(simd, 0.0); 4];
    for c in 0..K::CHANNELS {
        let importance = if c == 3 { filled(simd, 16.0) } else { target.importance };
        misses[c] = (texels[c] - target.texels[c]) * importance;
    }
    // These are in 16ths of a level. The limit keeps the products small.
    let drifts = (totals(misses).abs().to_int::<i32x4<S>>() >> 4).min(255);
    let weights = i32x4::load_array_ref(simd, &plan.weights);
    ((drifts * drifts * weights).reduce_sum() * weight) >> plan.weight_shift
}

/// The error with its drift, or [`FORBIDDEN`] if that is more than `limit` or a pin has moved.
#[inline(always)]
pub(super) fn find_error<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    standard: &Standard,
    texels: &Planes<S>,
    limit: i32,
) -> i32 {
    let mut error = measure::<S, K>(plan, target, standard.loose, texels);
    if error <= limit {
        error += charge_drift::<S, K>(plan, target, standard, texels);
    }
    if error <= limit { error.min(FORBIDDEN) } else { FORBIDDEN }
}

/// The same for a candidate. Where the part is solid, or where the candidate flattens a soft last
/// channel, it is also forbidden to be worse than the encoder's.
#[inline(always)]
pub(super) fn judge<S: Simd, K: Kind>(
    plan: &PartPlan,
    target: &Goal<S>,
    standard: &Standard,
    texels: &Planes<S>,
    limit: i32,
) -> i32 {
    let error = find_error::<S, K>(plan, target, standard, texels, limit);
    let is_worse = error > standard.own && error < FORBIDDEN;
    if is_worse && (standard.is_solid || flattens::<S, K>(target, texels)) {
        FORBIDDEN
    } else {
        error
    }
}

/// Whether the last channel should vary by `SOFT_SPAN` or more, and has a single value.
#[inline(always)]
fn flattens<S: Simd, K: Kind>(target: &Goal<S>, texels: &Planes<S>) -> bool {
    let (wanted, made) = (target.texels[K::PINNED], texels[K::PINNED]);
    K::PART.has_pins()
        && made.simd_eq(made[0]).all_true()
        && wanted.reduce_max() - wanted.reduce_min() >= SOFT_SPAN as f32
}

// CPU only.

/// `texels::prepare` for a single block.
#[inline(always)]
fn prepare<S: Simd>(block: u32x16<S>, how: Prepare) -> u32x16<S> {
    match how {
        Prepare::Nothing => block,
        Prepare::RedToAlpha { keep, set } => block & keep | set | block << 24,
        Prepare::Premultiply => {
            let mut result = block & 0xff00_0000;
            for shift in [0, 8, 16] {
                let product = (block >> shift & 255) * (block >> 24) + 128;
                result |= (product + (product >> 8)) >> 8 << shift;
            }
            result
        }
    }
}
