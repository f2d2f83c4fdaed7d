//! Whole textures: levels, layers and faces.
