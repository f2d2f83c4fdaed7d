//! Writes to mapped memory past the cache, with non-temporal stores.
//!
//! An ordinary store first reads its line from memory, and the line then evicts another. The host
//! never reads an upload, so both are wasted, and they are half the cost of staging.
#![cfg_attr(target_arch = "x86_64", expect(unsafe_code, reason = "no safe call stores so"))]

use wgpu::WriteOnly;

pub(super) struct Uncached<'a>(WriteOnly<'a, [u8]>);

impl Uncached<'_> {
    /// Lends `fill` a writer. It must write no byte twice.
    pub fn write(memory: WriteOnly<'_, [u8]>, fill: impl FnOnce(&mut Uncached<'_>)) {
        fill(&mut Uncached(memory));
    }

    pub fn put(&mut self, at: usize, bytes: &[u8]) {
        let mut place = self.0.slice(at..at + bytes.len());
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{__m128i, _mm_stream_si128};
            let to = place.as_raw_element_ptr().cast::<__m128i>();
            // Less than a few lines is not worth it.
            if let (vectors @ [_, _, _, _, _, _, _, _, ..], []) = bytes.as_chunks::<16>()
                && to.is_aligned()
            {
                for (number, &vector) in vectors.iter().enumerate() {
                    // SAFETY: `place` is ours alone, aligned, and as long as `vectors`. Nothing can
                    // read it through a `WriteOnly`, and `drop` fences the stores before the borrow
                    // ends. Every x86-64 has SSE2.
                    unsafe { _mm_stream_si128(to.add(number).as_ptr(), bytemuck::cast(vector)) };
                }
                return;
            }
        }
        place.copy_from_slice(bytes);
    }
}

#[cfg(target_arch = "x86_64")]
impl Drop for Uncached<'_> {
    fn drop(&mut self) {
        // SAFETY: Every x86-64 has SSE.
        unsafe { std::arch::x86_64::_mm_sfence() };
    }
}
