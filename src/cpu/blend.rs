//! Blends texels.
