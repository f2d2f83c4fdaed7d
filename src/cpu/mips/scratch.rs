//! The memory that the separable filter keeps from one row to the next.

use fearless_simd::prelude::*;

use super::space::{Lights, PLANES, read, texels_to_light, word_order};
use crate::cpu::lanes::{Int, stage};
use crate::format::mips::FilterSpace;

/// The most source rows that are summed at a time.
pub(super) const ROWS_AT_ONCE: usize = 16;

/// A row of sums, with a margin at each end for what lies beyond the edge. Each sum is split into
/// two signed words, and is `high * 65536 + low`. The high words come first.
pub(super) type Planes = [[Vec<i16>; 2]; PLANES];

pub(super) struct Scratch<'a, S: Simd> {
    /// The latest source rows, converted to light. Each serves several new rows.
    pub converted: Vec<(&'a [u8], Vec<Lights<S>>)>,
    /// For each group of source columns, the running sums and the low parts of the first three.
    pub totals: Vec<[[Int<S>; 2]; PLANES + 3]>,
    /// A row of sums for each way to weight texels.
    pub sums: [Planes; 3],
}

impl<'a, S: Simd> Scratch<'a, S> {
    pub fn new() -> Self {
        Self { converted: Vec::new(), totals: Vec::new(), sums: Default::default() }
    }

    /// Makes sure that these rows are converted, and returns where each is in `converted`.
    #[inline(always)]
    pub fn convert(
        &mut self,
        simd: S,
        space: FilterSpace,
        rows: &[(&'a [u8], i32)],
    ) -> [usize; ROWS_AT_ONCE] {
        let mut places = [0; ROWS_AT_ONCE];
        for (place, &(row, _)) in places.iter_mut().zip(rows) {
            if let Some(found) = self.converted.iter().position(|it| std::ptr::eq(it.0, row)) {
                *place = found;
                continue;
            }
            let is_wanted = |held: &[u8]| rows.iter().any(|it| std::ptr::eq(it.0, held));
            *place = self.converted.iter().position(|it| !is_wanted(it.0)).unwrap_or_else(|| {
                self.converted.push((row, Vec::new()));
                self.converted.len() - 1
            });
            let (held, lights) = &mut self.converted[*place];
            *held = row;
            lights.clear();
            stage!(simd, {
                let order = word_order(simd);
                for texels in row.chunks(2 * S::u8s::LEN) {
                    lights.push(texels_to_light::<S>(space, read(simd, texels), order));
                }
            });
        }
        places
    }
}
