//! Rate-distortion optimisation: what its shaders and their CPU twins both work from.
//! docs/internals/rdo.md explains the method.

pub(crate) mod astc;
mod chunks;
mod part;
mod plan;
pub(crate) mod tuning;

#[cfg(feature = "shaders")]
pub(crate) use chunks::CHUNK_BLOCKS;
pub(crate) use chunks::{chunk_rows, chunks};
pub(crate) use part::Part;
pub(crate) use plan::{PartPlan, Rdo};
