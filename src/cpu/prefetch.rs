//! Software prefetching of the texels that the encoder will read, and the blocks that it will
//! write.
//!
//! The encoder reads four rows in bursts, a pattern that hardware prefetchers follow badly. This
//! module walks memory in order, one row of blocks ahead of it. The addresses are only hints and
//! are never dereferenced, so they may run past the image.

use fearless_simd::prelude::*;

use super::lanes::Short;

const LINE: usize = 64;
const PAGE: usize = 4096;
/// This many pages are touched together, so that their TLB misses overlap.
const PAGES: usize = 16;

pub(super) struct Prefetcher {
    next: *const u8,
    /// How many bytes of the started groups' shares have not been prefetched yet.
    owed: usize,
    /// How many more bytes may be prefetched before the next pages are touched.
    translated: usize,
}

impl Prefetcher {
    /// Makes a prefetcher for an encoder that starts at `texels`, in an image whose rows are `row`
    /// bytes long.
    pub fn new(texels: &[u8], row: usize) -> Self {
        Self { next: texels.as_ptr().wrapping_add((4 * row).max(2 * PAGE)), owed: 0, translated: 0 }
    }

    /// Starts a group of blocks that will be written to `out`, and prefetches half a group of
    /// texels.
    #[inline(always)]
    pub fn start_group<S: Simd>(&mut self, simd: S, out: &[u8]) {
        let share = 64 * Short::<S>::LEN;
        self.owed += share;
        if self.translated == 0 {
            self.translated = PAGES * PAGE;
            for page in 4..4 + PAGES {
                prefetch(simd, self.next.wrapping_add(page * PAGE));
            }
        }
        self.translated -= share;
        for offset in (0..out.len()).step_by(LINE) {
            prefetch(simd, out.as_ptr().wrapping_add(16 * LINE + offset));
        }
        self.half(simd).fetch_all();
    }

    /// Hands out the next half of a group of texels, which a fit prefetches in steps between its
    /// calculations.
    #[inline(always)]
    pub fn half<S: Simd>(&mut self, simd: S) -> PrefetchSpan<S> {
        let span = PrefetchSpan { simd, start: self.next };
        self.next = self.next.wrapping_add(16 * PrefetchSpan::<S>::STEP);
        self.owed -= 16 * PrefetchSpan::<S>::STEP;
        span
    }

    /// Prefetches the second halves of the started groups, unless a fit has done so.
    #[inline(always)]
    pub fn finish_groups<S: Simd>(&mut self, simd: S) {
        while self.owed > 0 {
            self.half(simd).fetch_all();
        }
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
    pub fn fetch_all(self) {
        for step in 0..16 {
            self.fetch(step);
        }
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
