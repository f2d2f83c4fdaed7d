//! Float textures to test with.

use dxtc::{Codec, Decoding, ImageView, TexelType, Texture};

use crate::support::{encode, fast};

pub type Value = [f32; 4];

pub fn paint_floats(width: u32, height: u32, mut texel: impl FnMut(u32, u32) -> Value) -> Texture {
    let rgba: Vec<_> = (0..width * height).flat_map(|i| texel(i % width, i / width)).collect();
    Texture::from_floats(&rgba, width, height).unwrap()
}

pub fn flat_floats(texel: Value) -> Texture {
    paint_floats(8, 8, |_, _| texel)
}

/// 8 × 8 texels of a 16-bit type, all with these bits.
pub fn flat_words(texel_type: TexelType, words: [i32; 4]) -> Texture {
    let bytes = words.map(|word| (word as u16).to_le_bytes()).as_flattened().repeat(64);
    ImageView::of_type(texel_type, &bytes, 8, 8, 64).unwrap().try_into().unwrap()
}

/// Colour over 20 stops, and alpha that is often 0 or 1.
pub fn float_noise(width: u32, height: u32, seed: u64) -> Texture {
    let mut random = fastrand::Rng::with_seed(seed);
    paint_floats(width, height, |_, _| {
        let scale = (1 << random.u32(..20)) as f32 / 1024.0;
        let [r, g, b, a] = [(); 4].map(|()| f32::from(random.u16(..)) / 65536.0);
        [r * scale, g * scale, b * scale, [0.0, 1.0, a][random.usize(..3)]]
    })
}

pub fn stored_as(texel_type: TexelType) -> dxtc::TextureOptions {
    fast(dxtc::Format::Dxt5).uncompressed_as(Some(texel_type))
}

/// The base level of a texture, in another type.
pub fn converted(texture: &Texture, texel_type: TexelType) -> Texture {
    encode(texture, &stored_as(texel_type).mips(dxtc::Mips::Count(1)))
}

pub fn decode_floats(texture: &Texture, level: u32, decoding: Decoding) -> Vec<Value> {
    let image = |index| Codec::cpu().decode_float_image(texture, level, index, decoding).unwrap();
    (0..texture.shape().images(level)).flat_map(|i| image(i).as_chunks().0.to_vec()).collect()
}

/// The stored values of all images of a level.
pub fn values(texture: &Texture, level: u32) -> Vec<Value> {
    decode_floats(texture, level, Decoding::Raw)
}

/// The tolerance is relative for values above 1.
#[track_caller]
pub fn assert_close(actual: Value, expected: Value, tolerance: f32) {
    let near = |(a, b): (&f32, f32)| (a - b).abs() <= tolerance * b.abs().max(1.0);
    assert!(actual.iter().zip(expected).all(near), "{actual:?} is not near {expected:?}");
}
