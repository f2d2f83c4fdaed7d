//! Software prefetching of the texels that the encoder will read, and the blocks that it will
//! write.
//!
//! The encoder reads four rows in bursts, a pattern that hardware prefetchers follow badly. This
//! module walks memory in order, at least one row of blocks ahead of it. Fitting a block takes longer
//! than fetching one, so the walk then gets further ahead, which spares the solid blocks that
//! follow from waiting. The addresses are only hints and
//! are never dereferenced, so they may run past the image.

use fearless_simd::prelude::*;

use super::lanes::Short;
use crate::texture::ImageView;

const LINE: usize = 64;
const PAGE: usize = 4096;
/// This many pages are touched together, so that their TLB misses overlap.
const PAGES: usize = 16;
/// The most bytes that are prefetched early, which the second-level cache holds with ease.
const LEAD: usize = 128 << 10;

pub(super) struct Prefetcher {
    next: *const u8,
    /// What the started groups need to have been prefetched, and the end of the image.
    due: *const u8,
    end: *const u8,
    /// The pages before this have been touched.
    translated: *const u8,
}

impl Prefetcher {
    /// Makes a prefetcher for an encoder that starts at this column and row of blocks.
    pub fn new(image: &ImageView<'_>, (column, row): (u32, u32)) -> Self {
        let (first, last) = (image.row(4 * row), image.row(image.height() - 1));
        let next =
            first.as_ptr().wrapping_add((4 * first.len()).max(2 * PAGE) + 64 * column as usize);
        Self { next, due: next, end: last.as_ptr_range().end, translated: next }
    }

    /// Starts a group of blocks that will be written to `out`, and catches up if need be.
    #[inline(always)]
    pub fn start_group<S: Simd>(&mut self, simd: S, out: &[u8]) {
        if self.next >= self.translated {
            self.translated = self.next.wrapping_add(PAGES * PAGE);
            for page in 4..4 + PAGES {
                prefetch(simd, self.next.wrapping_add(page * PAGE));
            }
        }
        prefetch_ahead(simd, out, 16 * LINE);
        while self.next < self.due.min(self.end) {
            self.half(simd).fetch_all();
        }
        self.due = self.due.wrapping_add(64 * Short::<S>::LEN);
    }

    /// Hands out the next half of a group of texels, which a fit prefetches in steps between its
    /// calculations. If the walk is far enough ahead, it is the last half again.
    #[inline(always)]
    pub fn half<S: Simd>(&mut self, simd: S) -> PrefetchSpan<S> {
        let len = 16 * PrefetchSpan::<S>::STEP;
        if self.next < self.due.wrapping_add(LEAD).min(self.end) {
            self.next = self.next.wrapping_add(len);
        }
        PrefetchSpan { simd, start: self.next.wrapping_sub(len) }
    }
}

/// A range of memory that is prefetched in 16 steps.
#[derive(Clone, Copy)]
pub(super) struct PrefetchSpan<S> {
    simd: S,
    start: *const u8,
}

impl<S: Simd> PrefetchSpan<S> {
    const STEP: usize = 2 * Short::<S>::LEN;

    #[inline(always)]
    pub fn fetch(self, step: usize) {
        if (step * Self::STEP).is_multiple_of(LINE) {
            prefetch(self.simd, self.start.wrapping_add(step * Self::STEP));
        }
    }

    #[inline(always)]
    pub fn fetch_pair(self, pair: usize) {
        self.fetch(2 * pair);
        self.fetch(2 * pair + 1);
    }

    #[inline(always)]
    pub fn fetch_all(self) {
        for step in 0..16 {
            self.fetch(step);
        }
    }
}

/// Prefetches as many bytes as these, from this far after them.
#[inline(always)]
pub(super) fn prefetch_ahead<S: Simd>(simd: S, bytes: &[u8], distance: usize) {
    for offset in (0..bytes.len()).step_by(LINE) {
        prefetch(simd, bytes.as_ptr().wrapping_add(distance + offset));
    }
}

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
fn prefetch<S: Simd>(simd: S, address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = simd.level().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn hint(_token: Sse2, address: *const u8) {
                _mm_prefetch::<_MM_HINT_T1>(address.cast());
            }
        );
        hint(token, address);
    }
}
