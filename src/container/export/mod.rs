//! Writes pictures of floats, as OpenEXR and as Radiance HDR.

pub(crate) mod exr;
pub(crate) mod radiance;
