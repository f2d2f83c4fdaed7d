//! The SIMD twins of the shaders, which give the same bytes on the CPU.
//!
//! `src/cpu/X.rs` is the twin of `shaders/X.wgsl`. Twins define the same functions in the same
//! order, followed by whatever only one of them needs. Where a shader gives each block an
//! invocation, its twin gives each block a SIMD lane.

mod astc;
#[cfg(feature = "shaders")]
mod audit;
mod bc6h;
mod bc7;
mod blend;
mod bytes;
mod chain;
mod dispatch;
mod dxt;
mod exact;
mod halves;
mod lanes;
mod level;
#[cfg(test)]
#[path = "../../tests/common/levels.rs"]
mod levels;
mod lines;
mod load;
mod mips;
mod pairs;
mod prefetch;
mod rdo;
mod runs;
#[cfg(all(test, feature = "test-scalar"))]
#[path = "../../tests/common/scalar.rs"]
mod scalar;
#[cfg(feature = "shaders")]
mod seal;
mod short_float;
mod strip;
mod texels;
pub(crate) mod uastc;

pub use astc::decode::AstcBlock;
#[cfg(feature = "shaders")]
pub(crate) use audit::{Audit, Suspect, Tolerance};
pub use level::force_simd_level;
#[cfg(feature = "shaders")]
pub(crate) use seal::{seal, unseal};
pub(crate) use {blend::blend, chain::Chain, dispatch::decode, dispatch::encode};
#[cfg(feature = "shaders")]
pub(crate) use {blend::blend_span, dispatch::decode_band, dispatch::encode_from};
pub(crate) use {mips::Resampler, mips::resample_floats, rdo::optimize};
#[cfg(feature = "shaders")]
pub(crate) use {mips::Rows, rdo::optimize_chunk};

#[cfg(target_endian = "big")]
compile_error!("the SIMD code reads texels and writes blocks as little-endian words");
