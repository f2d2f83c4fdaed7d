//! Predicts and fits *lines*: pairs of endpoints, with the texels of a 4×4 block that are
//! interpolated between them. The encoders of BC7 and UASTC are both built from these parts, and
//! each gives the fit its own `Rules`. docs/internals/bc7.md explains the method.

// A channel's number indexes several arrays at once, as it does in the shaders.
#![allow(clippy::needless_range_loop)]

mod axis;
pub(super) mod batch;
pub(super) mod ends;
mod fit;
pub(super) mod indices;
pub(super) mod layouts;
pub(super) mod line;
pub(super) mod lists;
pub(super) mod load;
pub(super) mod metric;
pub(super) mod partitions;
pub(super) mod polish;
mod regress;
pub(super) mod rules;
mod starts;
pub(super) mod summary;
