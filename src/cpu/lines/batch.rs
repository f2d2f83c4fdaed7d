//! Walks a run of blocks. It encodes the solid ones at once, and collects the others in batches.

use fearless_simd::{prelude::*, u8x16};

use super::load::Rows;
use crate::cpu::lanes::each;
use crate::cpu::runs::Run;

/// Enough blocks to fill the lanes of each mode, and few enough to stay in the cache.
const BATCH: usize = 1024;

/// Some blocks of a run that are not solid.
#[derive(Default)]
pub(in crate::cpu) struct Batch {
    pub texels: Vec<Rows>,
    /// The place of each block in the output.
    pub places: Vec<u32>,
    /// A bit for each texel of padding. The list ends at the last block that has any.
    pub padded: Vec<u16>,
    /// The place of the first block that has not been read.
    next: usize,
}

impl Batch {
    /// Takes the run's next blocks, and says whether there were any.
    #[inline(always)]
    pub fn refill<S: Simd>(
        &mut self,
        simd: S,
        run: &mut Run<'_>,
        encode_solid: impl Fn([u8; 4]) -> [u8; 16],
    ) -> bool {
        self.texels.clear();
        self.places.clear();
        self.padded.clear();
        let (image, (mut column, mut row)) = (run.image, run.place(self.next));
        let output = run.blocks.as_chunks_mut().0;
        self.texels.reserve(BATCH.min(output.len()));
        self.places.reserve(BATCH.min(output.len()));
        // Empty areas repeat one solid block many times, so the last is kept with its texel.
        let mut last_solid = None;
        let mut solid = |texel| match last_solid {
            Some((last, bytes)) if last == texel => bytes,
            _ => last_solid.insert((texel, encode_solid(texel))).1,
        };
        while self.next < output.len() && self.texels.len() <= BATCH - 64 {
            let (place, room) =
                (self.next, (BATCH - self.texels.len()).min(output.len() - self.next));
            let mut count = room.min((image.width() / 4).saturating_sub(column) as usize);
            if let Some(rows) = image.whole_blocks::<4>((column, row), count).filter(|_| count > 0)
            {
                let [a, b, c, d] = rows.map(|row| row.as_chunks().0);
                for (i, (((&a, &b), &c), &d)) in a.iter().zip(b).zip(c).zip(d).enumerate() {
                    if let Some(texel) = self.add(simd, [a, b, c, d], place + i) {
                        output[place + i] = solid(texel);
                    }
                }
            } else {
                let (texels, inside) = image.block::<4>((column, row));
                if let Some(texel) = self.add(simd, bytemuck::cast(texels), place) {
                    output[place] = solid(texel);
                } else {
                    self.padded.resize(self.texels.len() - 1, 0);
                    self.padded.push(!inside);
                }
                count = 1;
            }
            (self.next, column) = (place + count, column + count as u32);
            if 4 * column >= image.width() {
                (column, row) = (0, row + 1);
            }
        }
        !self.texels.is_empty()
    }

    /// Adds a block, unless it is solid. It then returns the block's one texel.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, rows: Rows, place: usize) -> Option<[u8; 4]> {
        let [a, b, c, d] = each!(y in 4 => u8x16::load_array_ref(simd, &rows[y]));
        let first = a.swizzle_dyn_within_blocks(u8x16::from_fn(simd, |i| i as u8 % 4));
        if ((a ^ first) | (b ^ first) | (c ^ first) | (d ^ first)).simd_eq(0).all_true() {
            return Some(each!(c in 4 => rows[0][c]));
        }
        self.texels.push(rows);
        self.places.push(place as u32);
        None
    }
}
