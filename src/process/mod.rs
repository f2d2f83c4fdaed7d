//! From a source texture to its blocks, and back.
//!
//! `role/` finds what a source is for. `plan/` decides all about a conversion, and gives the
//! changes to single texels as lists of steps. `steps/` runs such lists. `levels/` makes the mip
//! chain by the plan, and `encode.rs` hands it to the codec through `stages.rs`. `rdo/` then
//! optimises the blocks. `decode/` reads any texture, `combine/` joins several, and `compare/`
//! measures the error. `transcode.rs` turns UASTC into ASTC, `appraise.rs` says what a source needs
//! of a format, and `calls.rs` has the public calls.

#[cfg(feature = "pipeline")]
mod appraise;
mod calls;
mod combine;
mod compare;
mod decode;
mod encode;
mod levels;
mod options;
mod plan;
mod rdo;
mod role;
mod sizing;
mod stages;
mod steps;
mod transcode;

#[cfg(feature = "pipeline")]
pub(crate) use appraise::{Appraisal, Need, appraise};
pub use combine::Packing;
pub use compare::Comparison;
pub use decode::Decoding;
pub use options::{BlockFit, Mips, PowerOfTwo, TextureOptions};
#[cfg(feature = "pipeline")]
pub(crate) use options::{LOSS_LIMITS, LOSS_SYNTAX};
#[cfg(feature = "pipeline")]
pub(crate) use role::Hint;
pub(crate) use role::implied_color_space;
