//! The block formats: their layouts, their palettes, and the plain decoder that checks all else.

mod format;
pub(crate) mod palette;
#[cfg(test)]
pub(crate) mod plain;
pub(crate) mod solid;

pub use format::Format;
pub(crate) use format::Half;
