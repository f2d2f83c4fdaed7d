//! Turns a recipe into the compute passes that carry it out.
//!
//! A pass is WGSL with the entry point `main`. It reads [`tables`] at binding 0 of group 0, and is
//! completed by a source and a sink, which bring their own bindings and define:
//!
//! ```wgsl
//! fn block_count() -> u32
//! fn load_block(index: u32) -> Block
//! fn store_half(index: u32, half: u32, bits: vec2<u32>)
//! ```

use crate::recipe::Recipe;

/// One dispatch over all blocks. Passes of a recipe run in order, and write different halves.
pub(crate) struct Pass {
    pub wgsl: String,
    /// Dispatch `blocks.div_ceil(blocks_per_group)` workgroups along x.
    pub blocks_per_group: u32,
}

pub(crate) fn passes(recipe: &Recipe) -> Vec<Pass> {
    let halves = recipe.format.halves().len();
    let wgsl = format!("const HALVES = {halves}u;\n{}", include_str!("../../shaders/encode.wgsl"));
    vec![Pass { wgsl, blocks_per_group: 64 }]
}

/// The most blocks that one submission may hold and still end soon on a slow GPU.
pub(crate) fn blocks_per_submission(_recipe: &Recipe) -> u32 {
    1 << 18
}

/// The contents of the read-only storage buffer at binding 0.
pub(crate) fn tables() -> &'static [u32] {
    &[0; 256]
}
