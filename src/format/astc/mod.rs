//! ASTC's definitions, and the tables that its shaders and their twins both read.

pub(crate) mod block_mode;
pub(crate) mod decoding;
pub(crate) mod infill;
pub(crate) mod ise;
pub(crate) mod levels;
pub(crate) mod partitions;
