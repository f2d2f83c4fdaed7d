//! Runs the shaders through wgpu.

mod passes;
