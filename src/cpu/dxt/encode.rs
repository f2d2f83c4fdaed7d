//! The encoder's first pass: fits every block of a run, and queues those that a search may improve.
//!
//! Where the shader goes straight on to search a block, this twin leaves that to `refine.rs`.

use fearless_simd::prelude::*;

use super::alpha4::encode_alpha4;
use super::color::{ColorFit, fit_color};
use super::ramp::{fit_ramp, prepare_signed, sign_endpoints};
use super::refine::Queues;
use super::store::store;
use crate::cpu::lanes::{Bits, MAX_LANES, Short, short, stage};
use crate::cpu::prefetch::Prefetcher;
use crate::cpu::runs::Run;
use crate::cpu::strip::Strip;
use crate::cpu::texels::{Bounds, Group, Texels, channel, channel_bounds, load_texels, prepare};
use crate::format::dxt::ramp_moves::{WIDE_RANGE, unsearched_range};
use crate::format::dxt::{Layout, SubBlock};
use crate::format::{EncodeParams, Quality};

/// A sub-block for each lane, and two masks: the lanes that need the shorter search, and those that
/// need the longer one.
type Fitted<S> = (Bits<S>, [u64; 2]);

/// How many groups of blocks are fitted together.
const BATCH: usize = 2;

#[inline(always)]
pub(super) fn encode_blocks<S: Simd>(simd: S, layout: Layout, run: &mut Run<'_>) -> Queues {
    let (lanes, params, image) = (Short::<S>::LEN, run.params, run.image);
    let (sub_blocks, block_bytes) = (layout.sub_blocks(), params.format.block_bytes());
    let has_color =
        matches!(sub_blocks.last(), Some(SubBlock::Color | SubBlock::PunchThroughColor));
    let (zero, mut queues, mut strip) = (short(simd, 0), Queues::default(), Strip::new());
    let mut groups = [Group::<S> { texels: [[zero; 16]; 2], bounds: [(zero, zero); 4] }; BATCH];
    let is_final = params.quality == Quality::Fast && params.weighs_evenly();
    let mut fits = [ColorFit::new(simd); BATCH];
    // The last solid-colour group is cached, because empty areas repeat it many times. With
    // fractions, even such a block is searched.
    let (mut cached_texel, mut cached_blocks) = (None, [0; 16 * MAX_LANES]);
    let mut place = run.place(0);
    let mut prefetcher = Prefetcher::new(&image, place);
    let mut outputs = run.blocks.chunks_mut(lanes * block_bytes).enumerate();
    loop {
        let mut batch: [(usize, &mut [u8], Option<u32>); BATCH] = Default::default();
        let mut len = 0;
        for (number, out) in outputs.by_ref() {
            let is_full = out.len() == lanes * block_bytes;
            let count = if is_full { lanes } else { out.len() / block_bytes };
            let rows = strip.next_rows(&image, &mut place, count, lanes);
            prefetcher.start_group(simd, out);
            let solid = solid_texel(simd, rows).filter(|_| is_full && !params.has_fractions);
            if solid.is_some() && solid == cached_texel {
                out.copy_from_slice(&cached_blocks[..out.len()]);
                continue;
            }
            let group = &mut groups[len];
            load_texels(simd, rows, &mut group.texels);
            prepare(simd, params.prepare, &mut group.texels);
            if layout.is_signed() {
                prepare_signed(simd, &mut group.texels);
            }
            group.bounds = channel_bounds::<S>(&group.texels);
            (batch[len], len) = ((number, out, solid), len + 1);
            if len == BATCH {
                break;
            }
        }
        if len == 0 {
            return queues;
        }
        if has_color {
            fit_color(simd, &groups[..len], &mut fits, params.punch_through(), &mut prefetcher);
        }

        for (((number, out, solid), group), fit) in batch.iter_mut().zip(&groups[..len]).zip(&fits)
        {
            let Group { texels, bounds } = group;
            // DXT5 at `fast` is the usual case, and it has nothing to queue.
            if let (&[SubBlock::Ramp(c), SubBlock::Color], true) = (sub_blocks, is_final)
                && solid.is_none()
                && out.len() == 16 * lanes
            {
                store::<S>(&[fit_ramp::<S>(texels, c, bounds[c]), fit.bits], out);
                continue;
            }
            let mut bits = [[zero; 4]; 2];
            for (i, &sub_block) in sub_blocks.iter().enumerate() {
                let to_search;
                (bits[i], to_search) = match sub_block {
                    SubBlock::Alpha4 => (
                        encode_alpha4(simd, &channel::<S>(texels, 3), params.alpha_rounding),
                        [0; 2],
                    ),
                    SubBlock::Ramp(c) => encode_ramp::<S>(texels, c, bounds[c], layout, params),
                    SubBlock::Color | SubBlock::PunchThroughColor => {
                        encode_color(fit, bounds[3], params)
                    }
                };
                for (queue, to_search) in queues[i].iter_mut().zip(to_search) {
                    queue.add::<S>(*number * lanes, to_search, out.len() / block_bytes);
                }
            }
            if out.len() == lanes * block_bytes {
                store::<S>(&bits[..sub_blocks.len()], out);
            } else {
                let mut spare = [0; 16 * MAX_LANES];
                store::<S>(&bits[..sub_blocks.len()], &mut spare);
                out.copy_from_slice(&spare[..out.len()]);
            }
            if solid.is_some() {
                cached_texel = *solid;
                cached_blocks[..out.len()].copy_from_slice(out);
            }
        }
    }
}

#[inline(always)]
fn encode_ramp<S: Simd>(
    texels: &Texels<S>,
    channel: usize,
    bounds: Bounds<S>,
    layout: Layout,
    params: &EncodeParams,
) -> Fitted<S> {
    let (bits, range) = (fit_ramp::<S>(texels, channel, bounds), bounds.1 - bounds.0);
    let bits = if layout.is_signed() { sign_endpoints::<S>(bits) } else { bits };
    let Some(unsearched) = unsearched_range(layout, params.ramp_effort()) else {
        return (bits, [0; 2]);
    };
    let searched = range.simd_gt(unsearched).to_bitmask();
    let wide = range.simd_ge(WIDE_RANGE).to_bitmask();
    (bits, [searched & !wide, searched & wide])
}

/// Blocks whose texels or channels have unequal weights get the longer search, even at `fast`,
/// because the first fit ignores weights.
#[inline(always)]
fn encode_color<S: Simd>(fit: &ColorFit<S>, alpha: Bounds<S>, params: &EncodeParams) -> Fitted<S> {
    let (simd, mut bits) = (alpha.0.token(), fit.bits);
    if params.quality == Quality::Fast && params.weighs_evenly() {
        return (bits, [0; 2]);
    }
    let mut to_search = (!fit.is_solid).to_bitmask();
    let mut uneven = if params.channel_weights == [1; 3] { 0 } else { !0 };
    if !params.weighs_evenly() {
        stage!(simd, {
            let (least, greatest) = alpha;
            let some_transparent = least.simd_lt(i16::from(params.alpha_cutoff)).to_bitmask();
            let all_transparent = greatest.simd_lt(i16::from(params.alpha_cutoff));
            for (word, transparent) in bits.iter_mut().zip([0, 0, -1, -1]) {
                *word = all_transparent.select(short(simd, transparent), *word);
            }
            to_search = (to_search | some_transparent) & !all_transparent.to_bitmask();
            uneven |= if params.weight_by_alpha {
                least.simd_ne(greatest).to_bitmask()
            } else {
                some_transparent
            };
        });
    }
    let even = if params.quality == Quality::Fast { 0 } else { !uneven };
    (bits, [to_search & even, to_search & uneven])
}

// CPU only.

/// Returns the texel if every block of the group is that one solid colour.
#[inline(always)]
fn solid_texel<S: Simd>(simd: S, rows: [&[u8]; 4]) -> Option<u32> {
    let len = 16 * Short::<S>::LEN;
    let texel = u32::from_ne_bytes(*rows[0].first_chunk()?);
    if rows[3][len - 4..len] != texel.to_ne_bytes() {
        return None;
    }
    let texels: S::u8s = S::u32s::splat(simd, texel).bitcast();
    let mut differ = S::u8s::splat(simd, 0);
    for row in rows {
        for bytes in row[..len].chunks_exact(S::u8s::LEN) {
            differ = differ.max(S::u8s::from_slice(simd, bytes) ^ texels);
        }
    }
    differ.simd_eq(0).all_true().then_some(texel)
}
