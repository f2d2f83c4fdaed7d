//! Changes to single texels, as lists of steps.
//!
//! `floats.rs` runs any list. `bytes.rs` runs the commonest steps on RGBA8, many times faster, and
//! rounds after each. [`Values`] picks between the two.

mod bytes;
mod floats;
mod step;
#[cfg(test)]
mod tests;
mod values;

pub(super) use floats::{Value, finite, settle};
pub(super) use step::{Step, steps};
pub(super) use values::Values;
