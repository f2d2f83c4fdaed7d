//! The sections of the report. Each runs its own race and prints its own tables.

pub mod astc;
pub mod backends;
pub mod bc6h;
pub mod bc7;
pub mod decode;
pub mod encode;
pub mod gpu;
pub mod host;
pub mod mips;
pub mod process;
pub mod rdo;
pub mod scaling;
pub mod sharing;
#[cfg(feature = "basis")]
pub mod uastc;
pub mod zstandard;
