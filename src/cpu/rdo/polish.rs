//! Lloyd's centroid step: endpoints or indices that several parts share are fitted to all of them.
//!
//! The shared bytes were fitted to the first part alone. Changing them in every part at once keeps
//! each LZ match, so the error falls and the packed size stays.
//! See <https://doi.org/10.1109/TIT.1982.1056489>.

use fearless_simd::{i32x16, prelude::*};

use super::bits::{can_refit, is_sound, pack_line, unpack_line};
use super::chunk::{Chunk, ENDS, ring};
use super::kind::Kind;
use super::line::{Line, draw};
use super::refit::{find_moments, refit};
use super::reindex::{Projection, project_texels, reindex};
use super::target::{FORBIDDEN, find_error, judge, load_target};
use crate::cpu::lanes::stage;
use crate::format::rdo::PartPlan;
use crate::format::rdo::tuning::MEMBERS;

/// Fits the endpoints or the levels that a ring shares to up to `MEMBERS` of its parts, and returns
/// the first part's line with them.
#[inline(always)]
fn find_centroid<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    chunk: &Chunk,
    (kind, first): (usize, usize),
) -> Line<S> {
    let mut moments = [[0; 4]; 5];
    let mut projection = Projection { places: [i32x16::splat(simd, 0); 2], lengths: [0; 2] };
    for number in ring(&chunk.links, kind, first).take(MEMBERS) {
        let target = load_target::<S, K>(simd, plan, &chunk.texels[number]);
        let line = unpack_line::<S, K>(simd, plan, chunk.parts[number]);
        let weight = (chunk.surveys[number].standard.care + 7) >> 3;
        if kind == ENDS {
            let own = find_moments::<S, K>(&target, &line);
            for (sum, own) in moments.as_flattened_mut().iter_mut().zip(own.as_flattened()) {
                *sum += own * weight;
            }
        } else {
            let own = project_texels::<S, K>(plan, &target, &line);
            for plane in 0..K::PLANES {
                projection.places[plane] += own.places[plane] * weight;
                projection.lengths[plane] += own.lengths[plane] * weight;
            }
        }
    }
    let mut centroid = unpack_line::<S, K>(simd, plan, chunk.parts[first]);
    if kind == ENDS {
        let target = load_target::<S, K>(simd, plan, &chunk.texels[first]);
        refit::<S, K>(&target, &mut centroid, &moments);
    } else {
        reindex::<S, K>(&mut centroid, &projection);
    }
    centroid
}

/// Gives a part's line the centroid's endpoints or levels, whichever the ring shares.
#[inline(always)]
fn adopt<S: Simd>(mut line: Line<S>, centroid: &Line<S>, kind: usize) -> Line<S> {
    if kind == ENDS {
        line.ends = centroid.ends;
    } else {
        line.levels = centroid.levels;
    }
    line
}

/// Gives a ring its centroid, if every part can take it and their error falls.
#[inline(always)]
fn polish_ring<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    chunk: &mut Chunk,
    (kind, first): (usize, usize),
) {
    let centroid = find_centroid::<S, K>(simd, plan, chunk, (kind, first));
    if !is_sound::<S, K>(&centroid) || pack_line::<S, K>(&centroid) == chunk.parts[first] {
        return;
    }
    let mut change = 0;
    for number in ring(&chunk.links, kind, first) {
        let target = load_target::<S, K>(simd, plan, &chunk.texels[number]);
        let standard = &chunk.surveys[number].standard;
        let old = unpack_line::<S, K>(simd, plan, chunk.parts[number]);
        let new = adopt(old, &centroid, kind);
        let error = judge::<S, K>(plan, &target, standard, &draw::<S, K>(&new), FORBIDDEN);
        if error == FORBIDDEN || !is_sound::<S, K>(&new) {
            return;
        }
        let rise =
            error - find_error::<S, K>(plan, &target, standard, &draw::<S, K>(&old), FORBIDDEN);
        change += ((rise >> 6) * standard.care).clamp(-(1 << 19), 1 << 19);
    }
    if change < 0 {
        for number in ring(&chunk.links, kind, first) {
            let line = adopt(unpack_line::<S, K>(simd, plan, chunk.parts[number]), &centroid, kind);
            chunk.parts[number] = pack_line::<S, K>(&line);
        }
    }
}

// CPU only.

#[inline(always)]
pub(super) fn polish_rings<S: Simd, K: Kind>(
    simd: S,
    plan: &PartPlan,
    chunk: &mut Chunk,
    kind: usize,
) {
    for first in 0..chunk.parts.len() {
        let link = chunk.links[first][kind];
        if link.is_first && usize::from(link.next) != first && can_refit::<K>(chunk.parts[first]) {
            stage!(simd, polish_ring::<S, K>(simd, plan, chunk, (kind, first)));
        }
    }
}
