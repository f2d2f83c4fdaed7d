//! Changes the size of texels within their buffer, so that no image is ever in memory twice.

/// The texels that are converted at a time. They are copied first, so input and output may overlap.
const RUN: usize = 1024;

/// Expands the texels of at most 4 bytes at the start of `bytes` to RGBA8, working from the end.
pub(super) fn widen<const N: usize>(bytes: &mut [u8], texel: impl Fn([u8; N]) -> [u8; 4]) {
    widen_to(bytes, texel);
}

/// The same from `N` bytes to `M`, which is no fewer.
pub(super) fn widen_to<const N: usize, const M: usize>(
    bytes: &mut [u8],
    texel: impl Fn([u8; N]) -> [u8; M],
) {
    let count = bytes.len() / M;
    for start in (0..count).step_by(RUN).rev() {
        convert(bytes, start..count.min(start + RUN), &texel);
    }
}

/// Turns texels of more than 4 bytes into RGBA8, and frees the rest.
pub(super) fn narrow<const N: usize>(bytes: &mut Vec<u8>, texel: impl Fn([u8; N]) -> [u8; 4]) {
    let count = bytes.len() / N;
    for start in (0..count).step_by(RUN) {
        convert(bytes, start..count.min(start + RUN), &texel);
    }
    bytes.truncate(4 * count);
    bytes.shrink_to_fit();
}

fn convert<const N: usize, const M: usize>(
    bytes: &mut [u8],
    run: std::ops::Range<usize>,
    texel: &impl Fn([u8; N]) -> [u8; M],
) {
    let copy = &mut [[0; N]; RUN][..run.len()];
    copy.copy_from_slice(&bytes.as_chunks().0[run.clone()]);
    for (to, &from) in bytes.as_chunks_mut().0[run].iter_mut().zip(&*copy) {
        *to = texel(from);
    }
}
