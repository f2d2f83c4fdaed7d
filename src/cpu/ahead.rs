//! Brings texels into the cache before the encoder needs them.
//!
//! The encoder reads four rows in bursts, which the hardware's own prefetching follows badly. This
//! walks memory in order, a row of blocks ahead, and is stepped from inside the fits' loops, so
//! that the wait for memory hides behind their arithmetic.

use fearless_simd::prelude::*;

use super::exact::Short;

/// The steps that cover one group of blocks.
const STEPS: usize = 32;

/// Its addresses are only hints and are never read, so they may run past the image.
pub(super) struct Ahead {
    next: *const u8,
    steps: usize,
}

impl Ahead {
    /// For an encoder that starts at `texels`, in an image whose rows are `row` bytes long.
    pub fn new(texels: &[u8], row: usize) -> Self {
        Self { next: texels.as_ptr().wrapping_add((4 * row).max(8192)), steps: 0 }
    }

    /// Takes 16 of a group's steps, one for each texel: call the result's `fetch` in a loop.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S) -> Stretch<S> {
        let stretch = Stretch { simd, start: self.next };
        self.next = self.next.wrapping_add(16 * Stretch::<S>::STEP);
        self.steps += 16;
        stretch
    }

    /// Takes whatever steps the group's fits have left.
    #[inline(always)]
    pub fn finish_group<S: Simd>(&mut self, simd: S) {
        while self.steps < STEPS {
            let stretch = self.take(simd);
            for i in 0..16 {
                stretch.fetch(i);
            }
        }
        self.steps = 0;
    }
}

#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(super) struct Stretch<S> {
    simd: S,
    start: *const u8,
}

impl<S: Simd> Stretch<S> {
    const STEP: usize = 64 * Short::<S>::LEN / STEPS;

    #[inline(always)]
    pub fn fetch(self, _step: usize) {
        #[cfg(target_arch = "x86_64")]
        if let Some(token) = self.simd.level().as_sse2() {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            fearless_simd::kernel!(
                #[inline(always)]
                fn prefetch(_token: Sse2, address: *const u8) {
                    _mm_prefetch::<_MM_HINT_T1>(address.cast());
                }
            );
            prefetch(token, self.start.wrapping_add(_step * Self::STEP));
        }
    }
}
