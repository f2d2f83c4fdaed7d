//! Many textures in one call.
