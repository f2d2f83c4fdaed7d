//! Takes a sample of a texture's base level, which is the same on every machine.

use crate::codec::Codec;
use crate::error::Result;
use crate::format::TexelType;
use crate::process::decode::{Decoder, Decoding};
use crate::process::steps::Value;
use crate::texture::{Shape, Texture};

/// The values of up to `count` texels, as a sampler reads them. It is stratified: each comes from
/// its own share of the level, and from a place in that which no pattern of the image follows.
pub(super) fn sample(texture: &Texture, count: usize) -> Result<Vec<Value>> {
    let (unit, stored) = (texture.unit(), texture.level(0)?);
    let (footprint, len) = (unit.footprint(), stored.len() / unit.bytes());
    // The texels of one block are alike, so more of them are taken.
    let count = if texture.format.is_some() { count / 4 } else { count }.min(len);
    let mut picked = Vec::with_capacity(count * unit.bytes());
    for number in 0..count as u64 {
        let [start, end] = [number, number + 1].map(|it| it * len as u64 / count as u64);
        let scatter = (number.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ number << 40)
            .wrapping_mul(0xbf58_476d_1ce4_e5b9)
            >> 32;
        let place = (start + scatter % (end - start)) as usize;
        picked.extend_from_slice(&stored[place * unit.bytes()..][..unit.bytes()]);
    }
    let shape = Shape::new(footprint.width * count as u32, footprint.height);
    let strip =
        Texture { encoding: texture.encoding, ..Texture::from_units(unit, shape, vec![picked])? };
    let values = Decoder::new(&Codec::cpu(), &strip, Decoding::Sampled)?.values(0)?;
    Ok(bytemuck::pod_collect_to_vec(&values.into_texels(TexelType::Rgba32Float)?))
}

pub(super) fn is_opaque(sample: &[Value]) -> bool {
    sample.iter().all(|value| value[3] >= 1.0)
}

/// This allows for the noise of JPEG and of DXT1, and for a format that has red alone.
pub(super) fn is_grey(sample: &[Value]) -> bool {
    let is_near = |&[r, g, b, _]: &Value| (r - g).abs().max((b - g).abs()) <= 0.035;
    is_opaque(sample)
        && (sample.iter().all(is_near) || sample.iter().all(|it| it[1..3] == [0.0; 2]))
}

/// Whether nearly all values are 0 or 1.
pub(super) fn is_binary(sample: &[Value]) -> bool {
    let is_extreme = |value: &&Value| value[..3].iter().all(|it| !(0.02..0.98).contains(it));
    is_opaque(sample) && 10 * sample.iter().filter(is_extreme).count() >= 7 * sample.len()
}
