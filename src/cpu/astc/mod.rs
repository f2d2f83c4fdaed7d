//! ASTC on the CPU.

pub(super) mod decode;
pub(super) mod encode;
