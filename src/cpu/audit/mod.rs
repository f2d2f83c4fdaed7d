//! Decodes blocks that a GPU has made, and holds each to the texels that it was made from.
//!
//! An encoder's error in a block is a fraction of the range of the block's own texels. A block that
//! is further off than that in any texel is a *suspect*, and the CPU encodes it again to judge it.
//! So the tolerance can be tight: a sound block that is past it costs only time.

mod bytes;
mod halves;
mod tolerance;

use std::ops::Range;

use fearless_simd::dispatch;

pub(crate) use tolerance::Tolerance;

use super::dispatch::decode_band;
use super::lanes::MAX_LANES;
use super::level::level;
use crate::format::{Family, Footprint};
use crate::texture::ImageView;

/// This many blocks are decoded at a time, and stay in the first-level cache with their texels.
const RUN: usize = 128;

/// A block that is past its tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Suspect {
    pub number: usize,
    /// By how much, in its worst channel.
    pub excess: u16,
}

/// What has been found in the blocks so far.
#[derive(Default)]
pub(crate) struct Audit {
    /// The sum of the words of their texels, with partial blocks padded.
    pub texel_sum: u32,
    pub suspects: Vec<Suspect>,
    /// How many there have been. They are numbered in turn.
    count: usize,
}

/// Four rows that hold blocks side by side.
type Rows<'a> = [&'a [u8]; 4];

impl Audit {
    /// Adds the blocks of an image from number `first` on.
    pub fn add(&mut self, image: ImageView<'_>, first: usize, blocks: &[u8], limit: &Tolerance) {
        match image.texel_type().bytes() {
            4 => self.add_runs::<4>(image, first, blocks, limit),
            _ => self.add_runs::<8>(image, first, blocks, limit),
        }
    }

    /// A texel has `N` bytes.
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
        let mut padded = Vec::new();
        while !blocks.is_empty() {
            let place = grid.place(next as u32);
            let in_row = ((grid.across - place.0) as usize).min(blocks.len() / size).min(RUN);
            // Whole vectors of whole blocks are read in place, and the rest is copied.
            let whole = in_row.min((image.width() / 4).saturating_sub(place.0) as usize);
            let whole = whole - whole % (MAX_LANES / 2);
            let direct = image.whole_blocks::<N>(place, whole).filter(|_| whole > 0);
            let count = if direct.is_some() { whole } else { in_row };
            let (own, decoded) = (&blocks[..size * count], &mut decoded[..16 * N * count]);
            decode_band(format, own, 4 * count as u32, decoded);
            let pair = match direct {
                Some(rows) => [rows, rows_of(decoded)],
                None => {
                    pad::<N>(image, place.1, place.0..place.0 + count as u32, decoded, &mut padded)
                }
            };
            dispatch!(level(), simd => match format.info().family {
                Family::Bc6h => halves::compare(simd, pair, limit, self),
                Family::Dxt(_) | Family::Bc7 => bytes::compare(simd, pair, limit, self),
            });
            // The zeros after the last block are no block.
            while self.suspects.pop_if(|it| it.number >= self.count + count).is_some() {}
            (blocks, next, self.count) = (&blocks[own.len()..], next + count, self.count + count);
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
