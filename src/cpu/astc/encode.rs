//! Stores each block as the mean of its texels.

pub(super) fn encode_block(texels: &[[u8; 4]]) -> [u8; 16] {
    let mut block = u128::from(0xffff_ffff_ffff_fdfc_u64);
    for channel in 0..4 {
        let sum: usize = texels.iter().map(|texel| usize::from(texel[channel])).sum();
        block |= (((sum + texels.len() / 2) / texels.len() * 257) as u128) << (64 + 16 * channel);
    }
    block.to_le_bytes()
}
