//! The pass of the ASTC decoder, and its tables.

use super::compose::Definitions;
use super::pass::Pass;
use crate::format::Format;

pub(super) fn pass() -> Pass {
    Pass::new("astc/decode_band", &Definitions::default())
}

pub(super) fn tables(_format: Format) -> Vec<u32> {
    vec![0]
}
