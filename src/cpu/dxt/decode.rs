//! Decodes blocks with byte shuffles, one block in each 128 bits of a vector.
//!
//! A block's palette fits in 128 bits, and so does a row of its texels. One shuffle therefore looks
//! up a row of every block, and leaves the rows side by side as the image stores them. No shuffle
//! crosses a 128-bit boundary, which keeps each one a single instruction on every processor.

use fearless_simd::{prelude::*, u8x16, u16x8};

use crate::cpu::exact::multiply_high;
use crate::cpu::lanes::{Short, short};
use crate::format::dxt::SubBlock;

/// The bytes of the widest vector.
pub(super) const WIDEST: usize = 64;

/// An array whose element `$i` is computed at compile time.
macro_rules! table {
    ($type:ty; $len:expr, |$i:ident| $value:expr) => {
        const {
            let (mut table, mut $i) = ([0; $len], 0);
            while $i < $len {
                table[$i] = $value as $type;
                $i += 1;
            }
            table
        }
    };
}

/// Decodes the first blocks of `stored`, one for each 128 bits, into their four rows of texels.
#[inline(always)]
pub(super) fn decode_block<S: Simd, const SUB_BLOCKS: usize>(
    simd: S,
    sub_blocks: &[SubBlock; SUB_BLOCKS],
    is_signed: bool,
    stored: S::u8s,
) -> [S::u8s; 4] {
    let blocks = if SUB_BLOCKS == 1 {
        let picks = table!(u8; WIDEST, |i| i / 16 * 8 + i % 8);
        stored.swizzle_dyn(S::u8s::from_slice(simd, &picks[..S::u8s::LEN]))
    } else {
        stored
    };
    let has_alpha = !matches!(sub_blocks[0], SubBlock::Ramp(0..3));
    // A channel that is not stored is 0, which is the byte 128 in a signed format.
    let zeros = if is_signed { 0x80_8080 >> (8 * SUB_BLOCKS) << (8 * SUB_BLOCKS) } else { 0 };
    let absent = if has_alpha { 0 } else { 0xff00_0000 | zeros };
    let mut rows = [S::u32s::splat(simd, absent).bitcast(); 4];
    decode_sub_block(simd, sub_blocks[0], is_signed, blocks, 0, &mut rows);
    if SUB_BLOCKS == 2 {
        decode_sub_block(simd, sub_blocks[SUB_BLOCKS - 1], is_signed, blocks, 8, &mut rows);
    }
    rows
}

/// Decodes one sub-block into its channels of `rows`, which must still be 0.
#[inline(always)]
fn decode_sub_block<S: Simd>(
    simd: S,
    sub_block: SubBlock,
    is_signed: bool,
    blocks: S::u8s,
    start: u8,
    rows: &mut [S::u8s; 4],
) {
    let (values, channel): (S::u8s, _) = match sub_block {
        SubBlock::Color | SubBlock::PunchThroughColor => {
            let punch_through = sub_block == SubBlock::PunchThroughColor;
            let keep = S::u32s::splat(simd, if punch_through { !0 } else { 0x00ff_ffff });
            let palette =
                color_palette(simd, blocks, start, punch_through) & keep.bitcast::<S::u8s>();
            let offsets = unpack_indices::<S, 2, 2>(simd, blocks, start).bitcast();
            for (y, row) in rows.iter_mut().enumerate() {
                let picks = spread(simd, offsets, y) | bytes(simd, table!(u8; 16, |i| i % 4));
                *row |= palette.swizzle_dyn_within_blocks(picks);
            }
            return;
        }
        SubBlock::Alpha4 => ((unpack_indices::<S, 4, 0>(simd, blocks, start) * 17).bitcast(), 3),
        SubBlock::Ramp(channel) => {
            let picks: S::u8s = (unpack_indices::<S, 3, 1>(simd, blocks, start) | 0x0101).bitcast();
            let palette = if is_signed {
                signed_palette(simd, blocks, start)
            } else {
                ramp_palette(simd, blocks, start)
            };
            (palette.swizzle_dyn_within_blocks(picks), channel)
        }
    };
    let keep: S::u8s = S::u32s::splat(simd, 255 << (8 * channel)).bitcast();
    for (y, row) in rows.iter_mut().enumerate() {
        *row |= spread(simd, values, y) & keep;
    }
}

/// The four RGBA colours of a colour sub-block.
#[inline(always)]
fn color_palette<S: Simd>(simd: S, blocks: S::u8s, start: u8, punch_through: bool) -> S::u8s {
    let ends = widen_endpoints(simd, blocks, start);
    let others = pick(simd, ends.bitcast(), 8, table!(u8; 16, |i| i));
    let third = S::u16s::splat(simd, 10923);
    let mixes = if punch_through {
        let c0 = pick(simd, blocks, start, table!(u8; 16, |i| i % 2));
        let four = c0.simd_gt(pick(simd, blocks, start, table!(u8; 16, |i| 2 + i % 2)));
        let mixes = lerp::<S>(ends, others, four.select(third, S::u16s::splat(simd, 16384)));
        four.select(mixes, mixes & words(simd, table!(u16; 8, |i| [0xffff, 0][i / 4])))
    } else {
        lerp::<S>(ends, others, third)
    };
    let order = table!(u8; 16, |i| i / 4 % 2 * 8 + i % 4 * 2 + i / 8);
    pick(simd, (ends | (mixes & 0xff00)).bitcast(), 0, order).bitcast()
}

/// Widens both endpoints to RGBA8, with one channel in each lane.
#[inline(always)]
fn widen_endpoints<S: Simd>(simd: S, blocks: S::u8s, start: u8) -> S::u16s {
    let colors = pick(simd, blocks, start, table!(u8; 16, |i| i / 8 * 2 + i % 2));
    let fields = (colors * words(simd, table!(u16; 8, |i| [1, 32, 2048, 0][i % 4]))) >> 10;
    let fields = fields & words(simd, table!(u16; 8, |i| [62, 63, 62, 0][i % 4]));
    ((fields * words(simd, table!(u16; 8, |i| [66, 65, 66, 0][i % 4]))) >> 4)
        | words(simd, table!(u16; 8, |i| [0, 0, 0, 255][i % 4]))
}

/// The eight values of a ramp, in the odd bytes.
#[inline(always)]
fn ramp_palette<S: Simd>(simd: S, blocks: S::u8s, start: u8) -> S::u8s {
    let a = pick(simd, blocks, start, [0; 16]) & 255;
    let b = pick(simd, blocks, start, [1; 16]) & 255;
    let sevenths = a.bitcast::<S::i16s>().simd_gt(b.bitcast::<S::i16s>());
    let weights = sevenths.select(
        words(simd, table!(u16; 8, |i| [0, 7, 1, 2, 3, 4, 5, 6][i] * 32768 / 7)),
        words(simd, table!(u16; 8, |i| [0, 5, 1, 2, 3, 4, 0, 0][i] * 32768 / 5)),
    );
    let values = lerp::<S>(a, b, weights);
    sevenths.select(values, with_extremes(simd, values)).bitcast()
}

/// The same for a signed ramp, with −1 to 1 mapped onto 0 to 255 and rounded once.
#[inline(always)]
fn signed_palette<S: Simd>(simd: S, blocks: S::u8s, start: u8) -> S::u8s {
    let a0 = pick(simd, blocks, start, [0; 16]).bitcast::<Short<S>>() >> 8;
    let a1 = pick(simd, blocks, start, [1; 16]).bitcast::<Short<S>>() >> 8;
    let (sevenths, a, b) = (a0.simd_gt(a1), (a0 + 127).max(0), (a1 + 127).max(0));
    let steps = sevenths.select(short(simd, 7), short(simd, 5));
    let step = sevenths.select(
        words(simd, [0, 7, 1, 2, 3, 4, 5, 6]).bitcast::<Short<S>>(),
        words(simd, [0, 5, 1, 2, 3, 4, 0, 0]).bitcast(),
    );
    let sum = a * steps + (b - a) * step;
    // Adding a rounded 254th stretches 254 to 255. Both divisions are exact in this range.
    let stretched = sum + (multiply_high::<S>(sum + 127, short(simd, 16514)) >> 6);
    let per_step = sevenths.select(short(simd, 9363), short(simd, 13108));
    let values = (multiply_high::<S>(stretched + (steps >> 1), per_step) << 8).bitcast();
    sevenths.select(values, with_extremes(simd, values)).bitcast()
}

/// Interpolates `weight / 32768` of the way from `a` to `b`, rounding halves up, and leaves the
/// result in each lane's high byte. The weight is split so that the products fit in 16 bits. That
/// costs less than 2/256, and multiples of 1/3, 1/5 and 1/7 are at least 1/14 from a tie.
#[inline(always)]
fn lerp<S: Simd>(a: S::u16s, b: S::u16s, weight: S::u16s) -> S::u16s {
    let span = b - a;
    let fine: S::i16s = (span * (weight & 127)).bitcast();
    (a << 8) + 128 + span * (weight >> 7) + (fine >> 7).bitcast::<S::u16s>()
}

/// Unpacks the 16 indices of `BITS` bits that end the sub-block at byte `start`. Each goes into a
/// byte of its own, multiplied by `1 << SCALE`.
#[inline(always)]
fn unpack_indices<S: Simd, const BITS: usize, const SCALE: usize>(
    simd: S,
    blocks: S::u8s,
    start: u8,
) -> S::u16s {
    // Each lane takes the two bytes that hold two indices, and a multiply shifts them to its top.
    let picks = table!(u8; 16, |i| (64 - 16 * BITS + i / 2 * 2 * BITS) / 8 + i % 2);
    let shifts = table!(u16; 8, |i| 1 << (16 - 2 * BITS - i * 2 * BITS % 8));
    let pair = pick(simd, blocks, start, picks) * words(simd, shifts);
    let mask = ((1 << BITS) - 1) << SCALE;
    ((pair >> (16 - 2 * BITS - SCALE) as u32) & mask)
        | ((pair >> (8 - BITS - SCALE) as u32) & (mask << 8))
}

// CPU only.

/// Puts the fixed values of the six-value mode in the last two places of a palette.
#[inline(always)]
fn with_extremes<S: Simd>(simd: S, values: S::u16s) -> S::u16s {
    (values & words(simd, table!(u16; 8, |i| [0xffff, 0][i / 6])))
        | words(simd, table!(u16; 8, |i| [0, 0xffff][i / 7]))
}

/// Repeats 16 bytes for every block.
#[inline(always)]
fn bytes<S: Simd>(simd: S, block: [u8; 16]) -> S::u8s {
    S::u8s::block_splat(u8x16::simd_from(simd, block))
}

/// Repeats eight 16-bit words for every block.
#[inline(always)]
fn words<S: Simd>(simd: S, block: [u16; 8]) -> S::u16s {
    S::u16s::block_splat(u16x8::simd_from(simd, block))
}

/// Shuffles the bytes of the sub-block at byte `start` of each block, and returns them as 16-bit
/// lanes.
#[inline(always)]
fn pick<S: Simd>(simd: S, blocks: S::u8s, start: u8, picks: [u8; 16]) -> S::u16s {
    blocks.swizzle_dyn_within_blocks((bytes(simd, picks) + start) & 15).bitcast()
}

/// Repeats each of a row's bytes over the four channels of its texel.
#[inline(always)]
fn spread<S: Simd>(simd: S, per_texel: S::u8s, y: usize) -> S::u8s {
    pick(simd, per_texel, 4 * y as u8, table!(u8; 16, |i| i / 4)).bitcast()
}
