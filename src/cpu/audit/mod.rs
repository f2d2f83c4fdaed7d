//! Decodes blocks that a GPU has made, and holds each to the texels that it was made from.
//!
//! An encoder's error in a block is a fraction of the range of the block's own texels. A block that
//! is further off than that in any texel is a *suspect*, and the CPU encodes it again to judge it.
//! So the tolerance can be tight: a sound block that is past it costs only time.

mod any_footprint;
mod bytes;
mod findings;
mod halves;
mod tolerance;
mod walk;

pub(crate) use findings::{Audit, Suspect};
pub(crate) use tolerance::Tolerance;
