//! Writes ordinary images: of bytes, and of floats as OpenEXR and as Radiance HDR.

pub(crate) mod exr;
pub(crate) mod picture;
pub(crate) mod radiance;
