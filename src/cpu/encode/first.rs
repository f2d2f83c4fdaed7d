//! The first pass: fits every block of a run, and notes those that a search may improve.

use fearless_simd::prelude::*;

use super::strip::{Strip, rows_at};
use super::{Queues, Run};
use crate::Quality;
use crate::block::Half;
use crate::cpu::ahead::Ahead;
use crate::cpu::exact::{Bits, MAX_LANES, Short, lanes_of, short, stage};
use crate::cpu::texels::{self, Texels, bounds};
use crate::cpu::{alpha4, color, ramp};
use crate::moves::ramp::{LOSSLESS_RANGE, WIDE_RANGE};
use crate::recipe::Recipe;

/// A half for each lane, and a bit for the lanes that go in each of its two queues.
type Fitted<S> = (Bits<S>, [u64; 2]);

#[inline(always)]
pub(super) fn fit_all<S: Simd>(simd: S, run: &mut Run<'_>) -> Queues {
    let (lanes, recipe, image) = (Short::<S>::LEN, run.recipe, run.image);
    let (halves, block_bytes) = (recipe.format.halves(), recipe.format.block_bytes());
    let across = image.width().div_ceil(4);
    let mut queues = Queues::default();
    let mut strip = Strip::new();
    let mut texels = [[short(simd, 0); 16]; 4];
    // Empty areas repeat one texel, so the blocks of the last such group serve again.
    let (mut flat_texel, mut flat_blocks) = (None, [0; 16 * MAX_LANES]);
    let (mut column, mut row) = run.place(0);
    let mut ahead = Ahead::new(image.row(4 * row), 4 * image.width() as usize);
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

        let flat = only_texel(simd, rows).filter(|_| count == lanes);
        if flat.is_some() && flat == flat_texel {
            out.copy_from_slice(&flat_blocks[..lanes * block_bytes]);
            ahead.start_group(simd, out);
            ahead.finish_group(simd);
            continue;
        }
        texels::load(simd, rows, recipe.channels(), &mut texels);
        texels::prepare(simd, recipe.prepare, &mut texels);
        ahead.start_group(simd, out);
        let mut bits = [[short(simd, 0); 4]; 2];
        for (i, &half) in halves.iter().enumerate() {
            let open;
            (bits[i], open) = match half {
                Half::Alpha4 => (alpha4::quantize(simd, &texels[3], recipe.alpha_rounding), [0; 2]),
                Half::Ramp(channel) => fit_ramp(simd, &texels[channel], recipe.quality),
                Half::Color | Half::ColorOrClear => fit_color(simd, &texels, recipe, &mut ahead),
            };
            for (queue, open) in queues[i].iter_mut().zip(open) {
                for lane in lanes_of(open & ((1 << count) - 1)) {
                    queue.push((group * lanes + lane) as u16);
                }
            }
        }
        ahead.finish_group(simd);
        if count == lanes {
            store::<S>(&bits[..halves.len()], out);
        } else {
            let mut spare = [0; 16 * MAX_LANES];
            store::<S>(&bits[..halves.len()], &mut spare);
            out.copy_from_slice(&spare[..out.len()]);
        }
        if flat.is_some() {
            flat_texel = flat;
            flat_blocks[..out.len()].copy_from_slice(out);
        }
    }
    queues
}

/// The texel that fills all lanes, if one does.
#[inline(always)]
fn only_texel<S: Simd>(simd: S, rows: [&[u8]; 4]) -> Option<u32> {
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

#[inline(always)]
fn fit_ramp<S: Simd>(simd: S, values: &[Short<S>; 16], quality: Quality) -> Fitted<S> {
    let (bits, range) = ramp::fit(simd, values);
    let settled = match quality {
        Quality::Fast => return (bits, [0; 2]),
        Quality::Balanced => LOSSLESS_RANGE,
        // A narrower pair may be as exact.
        Quality::Best => 0,
    };
    let wide = range.simd_ge(WIDE_RANGE).to_bitmask();
    (bits, [range.simd_gt(settled).to_bitmask() & !wide, wide])
}

/// The longer search is for blocks whose texels or channels count unevenly.
#[inline(always)]
fn fit_color<S: Simd>(
    simd: S,
    texels: &Texels<S>,
    recipe: &Recipe,
    ahead: &mut Ahead,
) -> Fitted<S> {
    let (mut bits, flat) = color::fit(simd, texels, recipe.may_clear(), ahead);
    let mut open = !flat;
    let mut uneven = if recipe.channel_weights == [1; 3] { 0 } else { !0 };
    if !recipe.weighs_evenly() {
        stage!(simd, {
            let (least, greatest) = bounds::<S>(&texels[3]);
            let some_clear = least.simd_lt(i16::from(recipe.alpha_cutoff)).to_bitmask();
            let all_clear = greatest.simd_lt(i16::from(recipe.alpha_cutoff));
            for (word, clear) in bits.iter_mut().zip([0, 0, -1, -1]) {
                *word = all_clear.select(short(simd, clear), *word);
            }
            open = (open | some_clear) & !all_clear.to_bitmask();
            uneven |= if recipe.weight_by_alpha {
                least.simd_ne(greatest).to_bitmask()
            } else {
                some_clear
            };
        });
    }
    let even = if recipe.quality == Quality::Fast { 0 } else { !uneven };
    (bits, [open & even, open & uneven])
}

/// Writes each lane's one or two halves, block after block.
#[inline(always)]
pub(super) fn store<S: Simd>(halves: &[Bits<S>], out: &mut [u8]) {
    let len = S::u8s::LEN;
    let first = join::<S>(&halves[0]);
    if let Some(second) = halves.get(1) {
        let (second, out) = (join::<S>(second), &mut out[..8 * len]);
        for i in 0..4 {
            let (low, high) = first[i].interleave(second[i]);
            low.bitcast::<S::u8s>().store_slice(&mut out[2 * i * len..][..len]);
            high.bitcast::<S::u8s>().store_slice(&mut out[(2 * i + 1) * len..][..len]);
        }
    } else {
        for (i, half) in first.iter().enumerate() {
            half.bitcast::<S::u8s>().store_slice(&mut out[i * len..][..len]);
        }
    }
}

/// Each lane's four words as one value.
#[inline(always)]
fn join<S: Simd>(words: &Bits<S>) -> [S::u64s; 4] {
    let (low, high) = (words[0].interleave(words[1]), words[2].interleave(words[3]));
    let (a, b) = low.0.bitcast::<S::u32s>().interleave(high.0.bitcast::<S::u32s>());
    let (c, d) = low.1.bitcast::<S::u32s>().interleave(high.1.bitcast::<S::u32s>());
    [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()]
}
