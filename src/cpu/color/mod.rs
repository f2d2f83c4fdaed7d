//! Colour halves. docs/color.md explains the stages.

mod codes;
mod fit;
mod refit;
mod search;
mod weights;

pub(super) use fit::fit;
pub(super) use search::refine;
pub(super) use weights::Block;
