//! Widens texels within their buffer, so that no image is ever in memory twice.

/// The texels that are converted at a time. They are copied first, so input and output may overlap.
const RUN: usize = 1024;

/// Expands the texels of `N` bytes at the start of `bytes` to `M` bytes, working from the end.
pub(crate) fn widen<const N: usize, const M: usize>(
    bytes: &mut [u8],
    texel: impl Fn([u8; N]) -> [u8; M],
) {
    let count = bytes.len() / M;
    for start in (0..count).step_by(RUN).rev() {
        let run = start..count.min(start + RUN);
        let copy = &mut [[0; N]; RUN][..run.len()];
        copy.copy_from_slice(&bytes.as_chunks().0[run.clone()]);
        for (to, &from) in bytes.as_chunks_mut().0[run].iter_mut().zip(&*copy) {
            *to = texel(from);
        }
    }
}

/// Turns each little-endian word of `N` bytes into four channels of 16 bits.
pub(super) fn widen_words<const N: usize>(bytes: &mut [u8], texel: impl Fn(u32) -> [u16; 4]) {
    widen(bytes, |stored: [u8; N]| -> [u8; 8] {
        let mut word = [0; 4];
        word[..N].copy_from_slice(&stored);
        bytemuck::cast(texel(u32::from_le_bytes(word)).map(u16::to_le_bytes))
    });
}
