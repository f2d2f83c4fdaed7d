//! The encoder's first pass: fits every block of a run, and queues those that a search may improve.
//!
//! Where the shader goes straight on to search a block, this twin leaves that to `refine.rs`.

use fearless_simd::prelude::*;

use super::alpha4::encode_alpha4;
use super::color::fit_color;
use super::ramp::fit_ramp;
use super::refine::Queues;
use super::store::store;
use crate::cpu::lanes::{Bits, MAX_LANES, Short, lanes_of, short, stage};
use crate::cpu::prefetch::Prefetcher;
use crate::cpu::runs::Run;
use crate::cpu::strip::{Strip, rows_at};
use crate::cpu::texels::{Texels, bounds, load_texels, prepare};
use crate::format::dxt::ramp_moves::{LOSSLESS_RANGE, WIDE_RANGE};
use crate::format::dxt::{Layout, SubBlock};
use crate::format::{EncodeParams, Quality};

/// A sub-block for each lane, and two masks: the lanes that need the shorter search, and those that
/// need the longer one.
type Fitted<S> = (Bits<S>, [u64; 2]);

#[inline(always)]
pub(super) fn encode_blocks<S: Simd>(simd: S, layout: Layout, run: &mut Run<'_>) -> Queues {
    let (lanes, params, image) = (Short::<S>::LEN, run.params, run.image);
    let (sub_blocks, block_bytes) = (layout.sub_blocks(), params.format.block_bytes());
    let channels = params.format.info().channels;
    let across = image.width().div_ceil(4);
    let mut queues = Queues::default();
    let mut strip = Strip::new();
    let mut texels = [[short(simd, 0); 16]; 4];
    // Cache the last solid-colour group: empty areas repeat it many times.
    let (mut cached_texel, mut cached_blocks) = (None, [0; 16 * MAX_LANES]);
    let (mut column, mut row) = run.place(0);
    let mut prefetcher = Prefetcher::new(image.row(4 * row), 4 * image.width() as usize);
    for (group, out) in run.blocks.chunks_mut(lanes * block_bytes).enumerate() {
        let count = out.len() / block_bytes;
        let whole = count == lanes
            && column + lanes as u32 <= image.width() / 4
            && row < image.height() / 4;
        let rows = if whole {
            rows_at(&image, column, row)
        } else {
            let next =
                |&(x, y): &(u32, u32)| Some(if x + 1 == across { (0, y + 1) } else { (x + 1, y) });
            strip.gather(&image, std::iter::successors(Some((column, row)), next).take(count));
            strip.rows()
        };
        column += lanes as u32;
        if column >= across {
            (column, row) = (column % across, row + column / across);
        }

        let solid = solid_texel(simd, rows).filter(|_| count == lanes);
        if solid.is_some() && solid == cached_texel {
            out.copy_from_slice(&cached_blocks[..lanes * block_bytes]);
            prefetcher.start_group(simd, out);
            prefetcher.finish_group(simd);
            continue;
        }
        load_texels(simd, rows, channels, &mut texels);
        prepare(simd, params.prepare, &mut texels);
        prefetcher.start_group(simd, out);
        let mut bits = [[short(simd, 0); 4]; 2];
        for (i, &sub_block) in sub_blocks.iter().enumerate() {
            let to_search;
            (bits[i], to_search) = match sub_block {
                SubBlock::Alpha4 => {
                    (encode_alpha4(simd, &texels[3], params.alpha_rounding), [0; 2])
                }
                SubBlock::Ramp(channel) => encode_ramp(simd, &texels[channel], params.quality),
                SubBlock::Color | SubBlock::PunchThroughColor => {
                    encode_color(simd, &texels, params, &mut prefetcher)
                }
            };
            for (queue, to_search) in queues[i].iter_mut().zip(to_search) {
                for lane in lanes_of(to_search & ((1 << count) - 1)) {
                    queue.push((group * lanes + lane) as u16);
                }
            }
        }
        prefetcher.finish_group(simd);
        if count == lanes {
            store::<S>(&bits[..sub_blocks.len()], out);
        } else {
            let mut spare = [0; 16 * MAX_LANES];
            store::<S>(&bits[..sub_blocks.len()], &mut spare);
            out.copy_from_slice(&spare[..out.len()]);
        }
        if solid.is_some() {
            cached_texel = solid;
            cached_blocks[..out.len()].copy_from_slice(out);
        }
    }
    queues
}

#[inline(always)]
fn encode_ramp<S: Simd>(simd: S, values: &[Short<S>; 16], quality: Quality) -> Fitted<S> {
    let (bits, range) = fit_ramp(simd, values);
    let needs_no_search = match quality {
        Quality::Fast => return (bits, [0; 2]),
        Quality::Balanced => LOSSLESS_RANGE,
        // Even a lossless fit is searched, since narrower endpoints may be lossless too.
        Quality::Best => 0,
    };
    let wide = range.simd_ge(WIDE_RANGE).to_bitmask();
    (bits, [range.simd_gt(needs_no_search).to_bitmask() & !wide, wide])
}

/// Blocks whose texels or channels have unequal weights get the longer search, even at `fast`,
/// because the first fit ignores weights.
#[inline(always)]
fn encode_color<S: Simd>(
    simd: S,
    texels: &Texels<S>,
    params: &EncodeParams,
    prefetcher: &mut Prefetcher,
) -> Fitted<S> {
    let (mut bits, solid) = fit_color(simd, texels, params.punch_through(), prefetcher);
    let mut to_search = !solid;
    let mut uneven = if params.channel_weights == [1; 3] { 0 } else { !0 };
    if !params.weighs_evenly() {
        stage!(simd, {
            let (least, greatest) = bounds::<S>(&texels[3]);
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
    let mut differ = S::u32s::splat(simd, 0);
    for row in rows {
        for bytes in row[..len].chunks_exact(S::u8s::LEN) {
            differ |= S::u8s::from_slice(simd, bytes).bitcast::<S::u32s>() ^ texel;
        }
    }
    differ.simd_eq(0).all_true().then_some(texel)
}
