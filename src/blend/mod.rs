//! Direct3D 9's texture blending.
