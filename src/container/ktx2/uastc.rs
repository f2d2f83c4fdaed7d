//! The channel ID in the descriptor of UASTC, which says where the blocks have the texture's
//! channels. A loader chooses by it whether to transcode to a format with alpha.
//!
//! In memory, a texture's swizzle says the same. So an ID is read as a swizzle, and the swizzles
//! that have an ID are written as that, with no `KTXswizzle`.

use rayon::prelude::*;

use crate::cpu;
use crate::format::Format;
use crate::texture::{Swizzle, Texture};

const RGB: u8 = 0;
const RGBA: u8 = 3;
/// The IDs for fewer than three channels, which the specification calls RRR, RRRG and RG, and what
/// each makes of the blocks' channels.
const NARROW: [(u8, Swizzle); 3] =
    [(4, Swizzle::RED), (5, Swizzle::GREEN_FROM_ALPHA), (6, Swizzle::RED_GREEN)];

/// The blocks that are decoded at a time, in search of alpha.
const STRIP_BLOCKS: usize = 1 << 12;

/// The swizzle of a file with this ID, and with that `key` for its `KTXswizzle`.
pub(super) fn swizzle_of(id: u8, key: Option<Swizzle>) -> Option<Swizzle> {
    let Some(&(_, own)) = NARROW.iter().find(|known| known.0 == id) else { return key };
    Some(match key {
        None => own,
        // A key that takes a channel which the ID lacks can only mean those of the blocks.
        Some(key) if key.takes_alpha() && own == Swizzle::GREEN_FROM_ALPHA => key,
        Some(key) => own.then(key),
    })
}

/// Under the ID for RGB, any alpha that the blocks have is not the texture's.
pub(super) fn hide_stray_alpha(id: u8, texture: &mut Texture) {
    if id == RGB && !is_opaque(texture) {
        texture.encoding.swizzle = Swizzle::OPAQUE.then(texture.encoding.swizzle);
    }
}

/// The ID that stands for a texture's swizzle, if it is UASTC and there is one.
pub(super) fn id_of_swizzle(texture: &Texture) -> Option<u8> {
    let mut known = NARROW.into_iter().chain([(RGB, Swizzle::OPAQUE)]);
    let id = known.find(|known| known.1 == texture.encoding.swizzle)?.0;
    (texture.format == Some(Format::Uastc)).then_some(id)
}

pub(super) fn id_for(texture: &Texture) -> u8 {
    id_of_swizzle(texture).unwrap_or_else(|| if is_opaque(texture) { RGB } else { RGBA })
}

fn is_opaque(texture: &Texture) -> bool {
    let (format, footprint) = (Format::Uastc, Format::Uastc.footprint());
    let is_opaque = |blocks: &[u8]| {
        let count = blocks.len() / format.block_bytes();
        let mut rgba = vec![0; 4 * footprint.texels() * count];
        let size = (footprint.width * count as u32, footprint.height);
        cpu::decode(format.into(), blocks, size, &mut rgba);
        rgba.as_chunks::<4>().0.iter().all(|texel| texel[3] == 255)
    };
    let strip = STRIP_BLOCKS * format.block_bytes();
    texture.levels.iter().all(|level| level.par_chunks(strip).all(is_opaque))
}
