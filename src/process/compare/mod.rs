//! Measures the error of one image against another.

mod comparison;
mod light;
mod textures;

pub use comparison::Comparison;
