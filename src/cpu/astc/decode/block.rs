//! Gives each texel of a block its weights and its partition, and interpolates its colour.

use fearless_simd::{i16x16, prelude::*, u8x16, u8x32, u16x16, u32x4};

use super::endpoints::unpack_endpoints;
use super::header::{Header, constant_color, read_header};
use super::sequence::{Levels, read_values, read_weights};
use super::tables::{MAX_BATCHES, Tables, Taps};
use crate::cpu::bc7::decode_indices::{load, pick};
use crate::cpu::bc7::decode_ops::dot_bytes;
use crate::cpu::lanes::each;
use crate::format::astc::decoding::ERROR_COLOR;
use crate::format::astc::partitions::SEEDS;

/// The memory in which blocks are decoded.
pub(in crate::cpu) struct Workspace {
    /// The last block's grids of weights, row by row.
    pub planes: [Levels; 2],
    values: Levels,
    /// The last block's RGBA texels, row by row.
    pub texels: [[u8; 64]; MAX_BATCHES],
}

/// All of a block but its weights.
#[derive(Clone, Copy)]
pub(in crate::cpu) struct OpenBlock {
    pub header: Header,
    /// The two RGBA endpoints of each partition.
    pub ends: [[[u8; 4]; 2]; 4],
}

/// The bilinear filter from a grid that is `across` weights wide to a batch of texels.
#[inline(always)]
pub(super) fn infill<S: Simd>(simd: S, plane: &Levels, across: u8, taps: &Taps) -> i16x16<S> {
    let [upper, lower] = each!(row in 2 => {
        let [left, right] = each!(half in 2 => {
            let start = usize::from(taps.windows[half] & 63) + row * usize::from(across & 15);
            u8x16::from_slice(simd, &plane[start..][..16])
        });
        let pairs = pick(left.combine(right), load(simd, &taps.picks));
        dot_bytes(pairs.cast_signed(), load(simd, &taps.shares[row]).cast_signed())
    });
    (upper + lower + 8) >> 4
}

/// The partition whose wave is highest at each texel. The lowest wins a tie.
#[inline(always)]
pub(super) fn partition_of<S: Simd>(
    simd: S,
    tables: &Tables,
    header: &Header,
    batch: usize,
) -> u16x16<S> {
    let mut best = u16x16::splat(simd, 3);
    if header.partitions > 1 {
        let waves = &tables.waves[((header.partitions - 2) * SEEDS + header.seed) as usize];
        let [x, y] = each!(axis in 2 => load(simd, &tables.places[batch][axis]));
        for (number, &wave) in (0..header.partitions as u16).zip(waves) {
            let height = (x * (wave >> 6 & 31) + y * (wave >> 11) + (wave & 63)) & 63;
            best = best.max(height << 2 | (3 - number));
        }
    }
    !best & 3
}

/// One channel of each texel, from the two endpoints in the bytes of its lane.
///
/// The endpoints are widened to 16 bits first: by 257, or under sRGB to `256 * value + 128`. That
/// is the same as adding a little to their 14-bit weighted sum, before it is cut to 8 bits.
#[inline(always)]
fn interpolate<S: Simd>(ends: u16x16<S>, weight: i16x16<S>, is_srgb: bool) -> u16x16<S> {
    let sum = dot_bytes(ends.cast_signed(), weight * 255 + 64);
    let (mask, bias) = if is_srgb { (0, 32 << 8) } else { (-1, 32) };
    ((sum + (((sum & mask) + bias) >> 8)) >> 6).cast_unsigned()
}

/// Reads a block's fields, and leaves its weights in the workspace. Returns `None` for an illegal
/// block, and for a void extent.
#[inline(always)]
fn open_block<S: Simd>(
    simd: S,
    tables: &Tables,
    block: u128,
    work: &mut Workspace,
) -> Option<OpenBlock> {
    let header = read_header(tables.shared, tables.footprint, block)?;
    read_planes(simd, tables, &header, block, &mut work.planes);
    read_values(tables.shared, &header, block, &mut work.values);
    Some(OpenBlock { header, ends: unpack_endpoints(&header, &work.values) })
}

/// Makes the texels from the weights that are in the workspace.
#[inline(always)]
pub(in crate::cpu) fn draw<S: Simd>(
    simd: S,
    tables: &Tables,
    is_srgb: bool,
    OpenBlock { header, ends }: &OpenBlock,
    work: &mut Workspace,
) {
    let ends = by_channel(simd, ends);
    for (batch, (taps, out)) in tables.taps(header.grid).iter().zip(&mut work.texels).enumerate() {
        let mut weights = [infill(simd, &work.planes[0], header.grid[0], taps); 4];
        if let Some(channel) = header.lone_channel {
            weights[channel & 3] = infill(simd, &work.planes[1], header.grid[0], taps);
        }
        let picks = partition_of(simd, tables, header, batch) * 0x404 + 0x100;
        let [r, g, b, a] = each!(c in 4 => {
            interpolate(pick(ends[c / 2], picks + 0x202 * (c as u16 % 2)), weights[c], is_srgb)
        });
        let (red_green, blue_alpha) = (r | g << 8, b | a << 8);
        red_green.zip_low(blue_alpha).bitcast::<u8x32<S>>().store_slice(&mut out[..32]);
        red_green.zip_high(blue_alpha).bitcast::<u8x32<S>>().store_slice(&mut out[32..]);
    }
}

// CPU only.

impl Workspace {
    pub fn new() -> Self {
        Self { planes: [[0; _]; 2], values: [0; _], texels: [[0; _]; _] }
    }
}

/// Leaves a block's texels in the workspace, and returns what [`open_block`] does.
#[inline(always)]
pub(in crate::cpu) fn decode_block<S: Simd>(
    simd: S,
    tables: &Tables,
    is_srgb: bool,
    block: u128,
    work: &mut Workspace,
) -> Option<OpenBlock> {
    let open = open_block(simd, tables, block, work);
    if let Some(open) = &open {
        draw(simd, tables, is_srgb, open, work);
    } else {
        let color = constant_color(block).unwrap_or(ERROR_COLOR);
        work.texels[..tables.places.len()].as_flattened_mut().as_chunks_mut().0.fill(color);
    }
    open
}

/// Reads the weights, and puts those of a second plane apart.
#[inline(always)]
pub(super) fn read_planes<S: Simd>(
    simd: S,
    tables: &Tables,
    header: &Header,
    block: u128,
    planes: &mut [Levels; 2],
) {
    read_weights(tables.shared, header, block, &mut planes[0]);
    if header.lone_channel.is_some() {
        let [low, high] =
            each!(half in 2 => u8x32::from_slice(simd, &planes[0][32 * half..][..32]));
        low.unzip_low(high).store_slice(&mut planes[0][..32]);
        low.unzip_high(high).store_slice(&mut planes[1][..32]);
    }
}

/// Reorders the endpoints for shuffles. Both halves of the first vector have red and green of each
/// partition in turn, and those of the second blue and alpha. A channel's two ends are adjacent.
#[inline(always)]
fn by_channel<S: Simd>(simd: S, pairs: &[[[u8; 4]; 2]; 4]) -> [u8x32<S>; 2] {
    let order = u8x16::from_fn(simd, |i| (i / 8 * 8 + i % 2 * 4 + i % 8 / 2) as u8);
    let [first, second] = each!(half in 2 => {
        let bytes = u8x16::from_slice(simd, pairs[2 * half..][..2].as_flattened().as_flattened());
        bytes.swizzle_dyn_within_blocks(order).bitcast::<u32x4<S>>()
    });
    let ends = [first.unzip_low(second), first.unzip_high(second)];
    each!(half in 2 => u8x32::block_splat(ends[half].bitcast::<u8x16<S>>()))
}
