//! What is done with the bits of any kind of part.

use fearless_simd::prelude::*;

use super::kind::Kind;
use super::line::{Line, draw, is_anchored};
use super::plane::{Planes, unpack_plane};
use super::{alpha4, bc7, color, ramp, uastc};
use crate::cpu::bc7::decode_texels;
use crate::format::rdo::{Part, PartPlan};

/// The bytes of a part, the first lowest.
pub(super) type Bits = u128;

/// Whether a part can be unpacked to a line.
#[inline(always)]
pub(super) fn can_refit<K: Kind>(bits: Bits) -> bool {
    match K::PART {
        Part::Bc7 => bc7::is_line(bits),
        Part::Uastc => uastc::is_line(bits),
        _ => true,
    }
}

#[inline(always)]
pub(super) fn decode_part<S: Simd, K: Kind>(simd: S, plan: &PartPlan, bits: Bits) -> Planes<S> {
    let texels = match K::PART {
        Part::Bc7 => decode_texels(simd, &bits.to_le_bytes()),
        Part::Uastc => uastc::decode_whole(simd, bits, plan.is_srgb),
        _ => return draw::<S, K>(&unpack_line::<S, K>(simd, plan, bits)),
    };
    [
        unpack_plane(texels, 0),
        unpack_plane(texels, 1),
        unpack_plane(texels, 2),
        unpack_plane(texels, 3),
    ]
}

// CPU only.

#[inline(always)]
pub(super) fn unpack_line<S: Simd, K: Kind>(simd: S, plan: &PartPlan, bits: Bits) -> Line<S> {
    match K::PART {
        Part::Color | Part::PunchThroughColor => {
            color::unpack_line(simd, bits as u64, K::PUNCH_THROUGH)
        }
        Part::Alpha4 => alpha4::unpack_line(simd, bits as u64),
        Part::Ramp => ramp::unpack_line(simd, bits as u64),
        Part::Bc7 => bc7::unpack_line(simd, bits),
        Part::Uastc => uastc::unpack_line(simd, bits, plan.is_srgb),
    }
}

#[inline(always)]
pub(super) fn pack_line<S: Simd, K: Kind>(line: &Line<S>) -> Bits {
    match K::PART {
        Part::Color | Part::PunchThroughColor => color::pack_line(line).into(),
        Part::Alpha4 => alpha4::pack_line(line).into(),
        Part::Ramp => ramp::pack_line(line).into(),
        Part::Bc7 => bc7::pack_line(line),
        Part::Uastc => uastc::pack_line(line),
    }
}

/// Whether a line can be packed.
#[inline(always)]
pub(super) fn is_sound<S: Simd, K: Kind>(line: &Line<S>) -> bool {
    match K::PART {
        Part::Color | Part::PunchThroughColor => color::is_sound(line),
        Part::Alpha4 => true,
        Part::Ramp => ramp::is_sound(line),
        Part::Bc7 | Part::Uastc => is_anchored(line),
    }
}
