//! Turns UASTC into ASTC 4×4, of which it is a subset. Every texel decodes as it did.

use std::borrow::Cow;

use rayon::prelude::*;

use crate::cpu::uastc::to_astc;
use crate::format::Format;
use crate::texture::{Memory, Texture};

/// This many blocks are enough work to be worth handing to another thread.
const BLOCKS_PER_THREAD: usize = 1 << 12;

/// The same texture in ASTC if it is in UASTC, and otherwise as it is.
pub(super) fn uastc_as_astc(texture: &Texture) -> Cow<'_, Texture> {
    if texture.format != Some(Format::Uastc) {
        return Cow::Borrowed(texture);
    }
    let mut astc = Texture { format: Some(Format::Astc4x4), ..texture.clone() };
    for level in &mut astc.levels {
        let mut bytes = level.to_vec();
        let blocks = bytes.as_chunks_mut().0.par_iter_mut().with_min_len(BLOCKS_PER_THREAD);
        blocks.for_each(|block| *block = to_astc(*block));
        *level = Memory::Owned(bytes);
    }
    Cow::Owned(astc)
}
