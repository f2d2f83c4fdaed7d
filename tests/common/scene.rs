//! An image in which many blocks nearly repeat earlier ones, as in real textures.

use image::RgbaImage;

/// The sample picture, tiled from its middle on, with a little noise in every other band of rows.
/// It has detail, gradients, flat areas, and both hard and soft alpha.
pub fn scene(width: u32, height: u32) -> RgbaImage {
    let sample = image::load_from_memory(include_bytes!("../../samples/butterfly.png"));
    let (sample, mut noise) = (sample.unwrap().into_rgba8(), fastrand::Rng::with_seed(1));
    let (across, down) = sample.dimensions();
    RgbaImage::from_fn(width, height, |x, y| {
        let mut texel = sample[((x + across / 8) % across, (y + down / 3) % down)];
        for value in &mut texel.0[..3] {
            *value = value.saturating_add(noise.u8(..5) * (y / 24 % 2) as u8);
        }
        texel
    })
}
