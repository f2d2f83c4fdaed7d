//! Rate-distortion optimisation on the CPU. docs/internals/rdo.md explains the method.
//!
//! Each part depends on the choices before it, so a lane cannot hold a block, as it does in the
//! encoders. It holds an entry of the dictionary in `screen.rs`, and a texel everywhere else.

// A channel's number indexes several arrays at once, as it does in the shaders.
#![allow(clippy::needless_range_loop)]

mod alpha4;
mod astc;
mod bc7;
mod bits;
mod chunk;
mod color;
mod fields;
mod hints;
mod kind;
mod line;
mod moves;
mod passes;
mod plane;
mod polish;
mod ramp;
mod refit;
mod reindex;
mod repeats;
mod screen;
mod select;
mod survey;
mod target;
mod uastc;

use fearless_simd::{Level, dispatch};
use rayon::prelude::*;

use self::chunk::Chunk;
use super::level::{dispatch_encoder, level};
use crate::format::rdo::{PartPlan, Rdo, chunks};
use crate::texture::{ImageView, Surface};

/// What a thread keeps from one chunk to the next. A format uses only one of the two.
type Memory = (Chunk, astc::Chunk);

/// Optimises the blocks that the surfaces have been encoded to, on the current rayon pool.
pub(crate) fn optimize(surfaces: &mut [Surface<'_>], rdo: &Rdo) {
    let level = level();
    let mut work = Vec::new();
    for Surface { image, blocks } in surfaces {
        let mut rest = &mut **blocks;
        for range in chunks(rdo.params.format.footprint().grid(image.size())) {
            let own = rest.split_off_mut(..range.len() * rdo.params.format.block_bytes());
            work.extend(own.map(|own| (*image, range.start, own)));
        }
    }
    // Chunks differ in cost, so threads take few at a time.
    work.into_par_iter().with_max_len(4).for_each_init(
        Memory::default,
        |memory, (image, first, own)| {
            optimize_in(level, memory, (image, first), own, rdo);
        },
    );
}

/// Optimises the one chunk that starts at an image's block `first`, on this thread.
#[cfg(feature = "shaders")]
pub(crate) fn optimize_chunk(image: ImageView<'_>, first: usize, blocks: &mut [u8], rdo: &Rdo) {
    optimize_in(level(), &mut Memory::default(), (image, first), blocks, rdo);
}

fn optimize_in(
    level: Level,
    (chunk, astc_chunk): &mut Memory,
    (image, first): (ImageView<'_>, usize),
    blocks: &mut [u8],
    rdo: &Rdo,
) {
    let format = rdo.params.format;
    if format.is_astc() {
        let blocks = blocks.as_chunks_mut().0;
        return dispatch_encoder!(level, simd => astc::optimize_blocks(simd, rdo, astc_chunk, (image, first), blocks));
    }
    let (grid, count) =
        (format.footprint().grid(image.size()), blocks.len() / format.block_bytes());
    let texels = (first as u32..).take(count).map(|at| image.block::<4>(grid.place(at)).0);
    chunk.texels.clear();
    chunk.texels.extend(texels.map(bytemuck::cast::<_, [u32; 16]>));
    dispatch!(level, _ => repeats::find_repeats(&chunk.texels, &mut chunk.originals));
    for plan in PartPlan::all(&rdo.params) {
        dispatch_encoder!(level, simd => passes::optimize_parts(simd, &plan, rdo.price, chunk, blocks));
    }
}
