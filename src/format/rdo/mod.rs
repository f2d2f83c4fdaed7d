//! Rate-distortion optimisation: what its shaders and their CPU twins both work from. docs/rdo.md
//! explains the method.

mod chunks;
mod part;
mod plan;
pub(crate) mod tuning;

pub(crate) use chunks::{CHUNK_BLOCKS, chunk_rows, chunks};
pub(crate) use part::Part;
pub(crate) use plan::{Plan, Rdo};
