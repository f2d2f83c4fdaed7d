//! Brings texels, and the places for their blocks, into the cache before the encoder needs them.
//!
//! The encoder reads four rows in bursts, which the hardware's own prefetching follows badly. This
//! walks memory in order, a row of blocks ahead. The addresses are only hints and are never read,
//! so they may run past the image.

use fearless_simd::prelude::*;

use super::exact::Short;

const LINE: usize = 64;
const PAGE: usize = 4096;
/// Pages whose addresses are translated at once, so that their misses overlap.
const PAGES: usize = 16;

pub(super) struct Ahead {
    next: *const u8,
    /// The bytes of this group of blocks that are yet to be asked for.
    owed: usize,
    /// The bytes until pages are next touched.
    translated: usize,
}

impl Ahead {
    /// For an encoder that starts at `texels`, in an image whose rows are `row` bytes long.
    pub fn new(texels: &[u8], row: usize) -> Self {
        Self { next: texels.as_ptr().wrapping_add((4 * row).max(2 * PAGE)), owed: 0, translated: 0 }
    }

    /// Begins a group, whose blocks go to `out`, and asks for half of a group's texels.
    #[inline(always)]
    pub fn start_group<S: Simd>(&mut self, simd: S, out: &[u8]) {
        self.owed = 64 * Short::<S>::LEN;
        if self.translated == 0 {
            self.translated = PAGES * PAGE;
            for page in 4..4 + PAGES {
                prefetch(simd, self.next.wrapping_add(page * PAGE));
            }
        }
        self.translated -= self.owed;
        for offset in (0..out.len()).step_by(LINE) {
            prefetch(simd, out.as_ptr().wrapping_add(16 * LINE + offset));
        }
        self.half(simd).fetch_all();
    }

    /// Half of a group's texels, for a fit to ask for bit by bit while it calculates.
    #[inline(always)]
    pub fn half<S: Simd>(&mut self, simd: S) -> Stretch<S> {
        let stretch = Stretch { simd, start: self.next };
        self.next = self.next.wrapping_add(16 * Stretch::<S>::STEP);
        self.owed -= 16 * Stretch::<S>::STEP;
        stretch
    }

    /// Asks for the other half, if no fit has.
    #[inline(always)]
    pub fn finish_group<S: Simd>(&mut self, simd: S) {
        if self.owed > 0 {
            self.half(simd).fetch_all();
        }
    }
}

/// Memory in 16 steps.
#[derive(Clone, Copy)]
pub(super) struct Stretch<S> {
    simd: S,
    start: *const u8,
}

impl<S: Simd> Stretch<S> {
    const STEP: usize = 2 * Short::<S>::LEN;

    #[inline(always)]
    pub fn fetch(self, step: usize) {
        prefetch(self.simd, self.start.wrapping_add(step * Self::STEP));
    }

    #[inline(always)]
    fn fetch_all(self) {
        for step in (0..16).step_by(LINE / Self::STEP) {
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
