//! Walks the blocks of an image a run at a time, and decodes each run beside its texels.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::findings::{Audit, Rows};
use super::tolerance::Tolerance;
use super::{bytes, halves};
use crate::cpu::bc7::decode_texels;
use crate::cpu::dispatch::decode_band;
use crate::cpu::lanes::MAX_LANES;
use crate::cpu::level::level;
use crate::cpu::prefetch::prefetch_ahead;
use crate::format::{Family, Footprint, Format};
use crate::texture::ImageView;

/// This many blocks are decoded at a time, and stay in the first-level cache with their texels.
const RUN: usize = 64;

impl Audit {
    /// Adds the blocks of an image from number `first` on.
    pub fn add(&mut self, image: ImageView<'_>, first: usize, blocks: &[u8], limit: &Tolerance) {
        match image.texel_type().bytes() {
            _ if limit.params.format.is_astc() => {
                self.add_any_footprint(image, first as u32, blocks, limit);
            }
            4 => self.add_runs::<4>(image, first, blocks, limit),
            _ => self.add_runs::<8>(image, first, blocks, limit),
        }
    }

    /// The blocks are 4×4, and a texel has `N` bytes.
    fn add_runs<const N: usize>(
        &mut self,
        image: ImageView<'_>,
        mut next: usize,
        mut blocks: &[u8],
        limit: &Tolerance,
    ) {
        let format = limit.params.format;
        let (grid, size) = (Footprint::BC.grid(image.size()), format.block_bytes());
        let mut decoded = vec![0; 16 * N * RUN.min(blocks.len() / size)];
        let (mut padded, level) = (Vec::new(), level());
        while !blocks.is_empty() {
            let place = grid.place(next as u32);
            let in_row = ((grid.across - place.0) as usize).min(blocks.len() / size).min(RUN);
            // Whole vectors of whole blocks are read in place, and the rest is copied.
            let whole = in_row.min((image.width() / 4).saturating_sub(place.0) as usize);
            let whole = whole - whole % (MAX_LANES / 2);
            let direct = image.whole_blocks::<N>(place, whole).filter(|_| whole > 0);
            let count = if direct.is_some() { whole } else { in_row };
            let (own, decoded) = (&blocks[..size * count], &mut decoded[..16 * N * count]);
            // The texels have left the cache since they were staged. Those of the next row of blocks
            // come back while these are decoded.
            let ahead = direct.map(|rows| (rows, 4 * N * image.width() as usize));
            dispatch!(level, simd => decode(simd, format, own, decoded, ahead));
            let pair = match direct {
                Some(rows) => [rows, rows_of(decoded)],
                None => {
                    pad::<N>(image, place.1, place.0..place.0 + count as u32, decoded, &mut padded)
                }
            };
            dispatch!(level, simd => match format.info().family {
                Family::Bc6h => halves::compare(simd, pair, limit, self),
                _ => bytes::compare(simd, pair, limit, self),
            });
            // The zeros after the last block are no block.
            while self.suspects.pop_if(|it| it.number >= self.count + count).is_some() {}
            (blocks, next, self.count) = (&blocks[own.len()..], next + count, self.count + count);
        }
    }
}

/// Decodes a row of blocks, and prefetches as many bytes as some rows have, from a distance after
/// them.
#[inline(always)]
fn decode<S: Simd>(
    simd: S,
    format: Format,
    blocks: &[u8],
    decoded: &mut [u8],
    ahead: Option<(Rows<'_>, usize)>,
) {
    match ahead {
        // BC7 takes long enough to hide the wait for memory, if each block asks for one line.
        Some((rows, distance)) if format.info().family == Family::Bc7 => {
            let (blocks, decoded) = (blocks.as_chunks().0, decoded.as_chunks_mut::<16>().0);
            for (number, block) in blocks.iter().enumerate() {
                prefetch_ahead(simd, &rows[number % 4][number / 4 * 64..][..64], distance);
                let texels: u8x64<S> = decode_texels(simd, block).bitcast();
                for (y, row) in texels.as_slice().as_chunks().0.iter().enumerate() {
                    decoded[y * blocks.len() + number] = *row;
                }
            }
        }
        _ => {
            if let Some((rows, distance)) = ahead {
                for row in rows {
                    prefetch_ahead(simd, row, distance);
                }
            }
            decode_band(
                format.into(),
                blocks,
                4 * (blocks.len() / format.block_bytes()) as u32,
                decoded,
            );
        }
    }
}

fn rows_of(bytes: &[u8]) -> Rows<'_> {
    let len = bytes.len() / 4;
    [0, 1, 2, 3].map(|y| &bytes[y * len..][..len])
}

/// Copies some blocks of one row, and their decoded texels, into rows of whole vectors that end in
/// zeros. Outside the image, both repeat the texels inside.
fn pad<'a, const N: usize>(
    image: ImageView<'_>,
    row: u32,
    columns: Range<u32>,
    decoded: &[u8],
    padded: &'a mut Vec<u8>,
) -> [Rows<'a>; 2] {
    let len = 4 * N * columns.len().next_multiple_of(MAX_LANES / 2);
    padded.clear();
    padded.resize(8 * len, 0);
    let (left, down) = (4 * columns.start, (image.height() - 4 * row).min(4));
    let inside = (image.width().min(4 * columns.end) - left) as usize;
    for (number, out) in (0..).zip(padded.chunks_mut(len)) {
        let (y, out) = (number % 4 % down, out.as_chunks_mut::<N>().0);
        let texels = match number < 4 {
            true => image.span::<N>(left, 4 * row + y, inside),
            false => &rows_of(decoded)[y as usize][..N * inside],
        };
        out[..inside].as_flattened_mut().copy_from_slice(texels);
        for x in inside..4 * columns.len() {
            out[x] = out[x - x % 4 + x % 4 % (inside % 4)];
        }
    }
    let (texels, decoded) = padded.split_at(4 * len);
    [rows_of(texels), rows_of(decoded)]
}
