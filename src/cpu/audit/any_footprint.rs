//! Compares blocks of any footprint with what they decode to.
//!
//! Vectors run along a row of blocks, and keep the extremes of each column of texels. Each block
//! then gathers those of its own columns.

use fearless_simd::{dispatch, prelude::*};

use super::bytes::multiply;
use super::findings::{Audit, Suspect};
use super::tolerance::Tolerance;
use crate::cpu::dispatch::decode_band;
use crate::cpu::level::level;
use crate::format::Footprint;
use crate::format::astc::decoding::ERROR_COLOR;
use crate::texture::ImageView;

/// This many blocks are decoded at a time, and stay in the first-level cache with their texels.
const RUN: usize = 32;
/// The bytes of a row of texels in a run of the widest blocks. They are whole vectors.
const LINE: usize = 4 * 12 * RUN;

/// One row of the texels, and the same row as it decodes.
type Lines = [[u8; LINE]; 2];
/// For each byte of a row: the least value in its column, the greatest, and the worst error. They
/// are all kept as maxima, so the first is inverted.
type Extremes = [[u8; LINE]; 3];

impl Audit {
    /// [`Audit::add`] for RGBA8 texels and blocks of 16 bytes.
    pub(super) fn add_any_footprint(
        &mut self,
        image: ImageView<'_>,
        mut next: u32,
        mut blocks: &[u8],
        limit: &Tolerance,
    ) {
        let footprint @ Footprint { width, height } = limit.params.format.footprint();
        let (grid, mut decoded) = (footprint.grid(image.size()), Vec::new());
        while !blocks.is_empty() {
            let (column, row) = grid.place(next);
            let count = ((grid.across - column) as usize).min(blocks.len() / 16).min(RUN);
            let (left, top, run_width) = (width * column, height * row, width * count as u32);
            let (across, down) =
                (run_width.min(image.width() - left), height.min(image.height() - top));
            let line = 4 * across as usize;
            decoded.resize(line * down as usize, 0);
            decode_band(limit.params.decoding(), &blocks[..16 * count], across, &mut decoded);

            let (mut lines, mut extremes) = ([[0; LINE]; 2], [[0; LINE]; 3]);
            for y in (0..height).map(|y| y % down) {
                let texels = image.span::<4>(left, top + y, across as usize);
                pad(texels, width as usize, &mut lines[0]);
                pad(&decoded[line * y as usize..][..line], width as usize, &mut lines[1]);
                dispatch!(level(), simd => self.add_line(simd, &lines, run_width, &mut extremes, limit));
            }
            for first in (0..count).map(|number| number * width as usize) {
                let of = |line: &[u8; LINE]| line.as_chunks::<4>().0[first];
                // Most noise is an illegal block, which a wide range of colours would excuse.
                let is_illegal = of(&lines[1]) == ERROR_COLOR && of(&lines[0]) != ERROR_COLOR;
                let own =
                    extremes.each_ref().map(|it| &it.as_chunks().0[first..][..width as usize]);
                let excess = excess(own, limit).max(is_illegal.into());
                self.suspects
                    .extend((excess > 0).then_some(Suspect { number: self.count, excess }));
                self.count += 1;
            }
            (blocks, next) = (&blocks[16 * count..], next + count as u32);
        }
    }

    /// Takes in the first `width` texels of the lines, after which they have zeros.
    #[inline(always)]
    fn add_line<S: Simd>(
        &mut self,
        simd: S,
        lines: &Lines,
        width: u32,
        extremes: &mut Extremes,
        limit: &Tolerance,
    ) {
        let (len, mut sum) = (S::u8s::LEN, S::u32s::splat(simd, 0));
        for at in (0..4 * width as usize).step_by(len) {
            let wanted = S::u8s::from_slice(simd, &lines[0][at..][..len]);
            let got = S::u8s::from_slice(simd, &lines[1][at..][..len]);
            sum += wanted.bitcast::<S::u32s>();
            let mut error = wanted.max(got) - wanted.min(got);
            if limit.params.weight_by_alpha {
                error = multiply::<S>(error.bitcast(), wanted.bitcast()).bitcast();
            }
            for (line, value) in extremes.iter_mut().zip([!wanted, wanted, error]) {
                let kept = &mut line[at..][..len];
                value.max(S::u8s::from_slice(simd, kept)).store_slice(kept);
            }
        }
        self.texel_sum = sum.as_slice().iter().fold(self.texel_sum, |a, &b| a.wrapping_add(b));
    }
}

/// Copies a row of texels, and fills its last block by repeating the texels that it has.
fn pad(texels: &[u8], block_width: usize, line: &mut [u8; LINE]) {
    line[..texels.len()].copy_from_slice(texels);
    let (line, inside) = (line.as_chunks_mut::<4>().0, texels.len() / 4);
    for x in inside..inside.next_multiple_of(block_width) {
        line[x] = line[x - inside % block_width];
    }
}

/// How far a block is past its tolerance, given the extremes of its columns.
fn excess(columns: [&[[u8; 4]]; 3], limit: &Tolerance) -> u16 {
    let larger = |a: [u8; 4], b: &[u8; 4]| std::array::from_fn(|c| a[c].max(b[c]));
    let [low, high, worst] = columns.map(|it| it.iter().fold([0; 4], larger));
    let widest = (0..4).fold(0, |most, c| most.max(high[c] - !low[c]));
    let slack = widest.saturating_add(7).min(limit.slack);
    let share = u16::from(widest) * limit.sixteenths / 16 + u16::from(slack);
    let allowed = |c: usize| u16::from(limit.base[c]) + share;
    (0..4).fold(0, |most, c| most.max(u16::from(worst[c]).saturating_sub(allowed(c))))
}
