//! Tells HDR ASTC by its blocks. An `.astc` header cannot say that they are HDR, and tools that
//! convert such a file to KTX2 give it a format of low dynamic range.

use rayon::prelude::*;

use crate::cpu::AstcBlock;
use crate::error::{Error, Result};
use crate::texture::Texture;

/// The endpoint modes of high dynamic range.
const HDR_MODES: [u32; 6] = [2, 3, 7, 11, 14, 15];

/// Refuses a texture whose base level is HDR ASTC, and would decode to the error colour. No encoder
/// writes an illegal block, so a texture that has one is damaged instead, and opens.
pub(in crate::container) fn refuse_hdr(texture: Texture) -> Result<Texture> {
    let Some(format) = texture.format.filter(|it| it.is_astc()) else { return Ok(texture) };
    let blocks = || texture.levels[0].as_chunks::<16>().0.par_iter().with_min_len(1 << 14);
    let is_legal = |block: &[u8; 16]| {
        is_hdr_constant(block) || AstcBlock::parse(format, block) != Some(AstcBlock::Illegal)
    };
    if blocks().any(|it| is_hdr_constant(it) || has_hdr_endpoints(it)) && blocks().all(is_legal) {
        return Err(Error::unsupported("HDR ASTC"));
    }
    Ok(texture)
}

fn low_word(&[a, b, c, d, ..]: &[u8; 16]) -> u32 {
    u32::from_le_bytes([a, b, c, d])
}

fn is_hdr_constant(block: &[u8; 16]) -> bool {
    low_word(block) & 0xfff == 0xffc
}

/// This looks only at blocks whose partitions share one mode, which lies at a fixed place. That is
/// quick enough for every file, and nearly all blocks of an HDR image are of that kind.
fn has_hdr_endpoints(block: &[u8; 16]) -> bool {
    let low = low_word(block);
    let (is_constant, is_divided) = (low & 0x1ff == 0x1fc, low >> 11 & 3 != 0);
    let (is_shared, mode) =
        if is_divided { (low >> 23 & 3 == 0, low >> 25) } else { (true, low >> 13) };
    !is_constant && is_shared && HDR_MODES.contains(&(mode & 15))
}
