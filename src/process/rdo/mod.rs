//! Holds rate-distortion optimisation to the promises that only a whole texture can keep.
//!
//! The optimiser sees one chunk at a time, and estimates what a packer will make of it. So a
//! texture is first encoded plainly, and a copy of those blocks is optimised. Each block decodes on
//! its own, and so any of them can be given its plain bytes back.
//!
//! | File | Job |
//! |---|---|
//! | `strength.rs` | Finds the strength that a limit on the loss allows. |
//! | `repeats.rs` | Gives blocks with equal texels equal bytes, however far apart they lie. |
//! | `budget.rs` | Gives blocks back until the loss is within its limit. |
//! | `coverage.rs` | Gives blocks back until as many texels pass an alpha test as did before. |
//! | `packing.rs` | Says whether a level packs smaller. If it does not, all of it is given back. |
//!
//! `pass.rs` runs them in that order, on the levels of `level.rs`. `errors.rs` measures the loss.

mod budget;
mod coverage;
mod errors;
mod level;
mod packing;
mod pass;
mod repeats;
mod strength;

pub(super) use pass::{Candidate, optimize};
