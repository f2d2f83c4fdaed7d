//! The order in which the searches try things. The shaders and their SIMD twins read the same
//! lists, and each quality's list begins with the one below it, so more search never loses.

pub(crate) mod color;
pub(crate) mod ramp;
