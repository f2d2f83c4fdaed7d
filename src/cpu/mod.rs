//! The SIMD twins of the shaders: `shaders/X.wgsl` pairs with `src/cpu/X.rs`.
//!
//! The encoder gives each block a lane, as the shaders give each an invocation.

mod ahead;
mod alpha4;
pub(crate) mod blend;
mod color;
pub(crate) mod decode;
mod encode;
mod exact;
mod ramp;
mod texels;

pub(crate) use encode::encode;

#[cfg(target_endian = "big")]
compile_error!("the SIMD code reads texels and writes blocks as little-endian words");

/// Every SIMD level that this machine has.
#[cfg(test)]
pub(crate) fn levels() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;

    let best = Level::new();
    let mut levels = vec![best];
    #[cfg(feature = "test-scalar")]
    levels.push(Level::fallback());
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [
            best.as_sse2().map(Level::Sse2),
            best.as_sse4_2().map(Level::Sse4_2),
            best.as_avx2().map(Level::Avx2),
        ]
        .into_iter()
        .flatten(),
    );
    levels
}
