//! Rate-distortion optimisation of ASTC gives the CPU's bytes. The options are those that
//! `astc.rs` has compiled the encoder for.

use dxtc::image::RgbaImage;
use dxtc::wgpu::TextureFormat as Wgpu;
use dxtc::{Codec, ColorSpace, Format, GpuTexels, Options, Quality};

use crate::images::{assert_same, varied, view};
use crate::on_device::{BOUND, into_buffer};
use crate::rig::Rig;
use crate::same_bytes::check_encode;
use crate::scene::scene;

crate::tests! {
    Adapter: every_footprint,
    Adapter: weights_and_colour_spaces,
    Adapter: whole_chunks,
    Adapter: recorded_chunks,
}

const fn fast(format: Format) -> Options {
    Options::new(format).quality(Quality::Fast)
}

fn every_footprint(rig: &Rig) {
    let image = scene(125, 74);
    for &format in Format::ALL.iter().filter(|format| format.is_astc()) {
        check_encode(&rig.codec, view(&image), &fast(format).rdo(60));
    }
}

fn weights_and_colour_spaces(rig: &Rig) {
    let tile = scene(60, 30);
    let tiled = RgbaImage::from_fn(127, 61, |x, y| tile[(x % 60, y % 30)]);
    for options in [
        Options::new(Format::Astc6x6).color_space(ColorSpace::Srgb).rdo(20),
        fast(Format::Astc10x5).weight_by_alpha(true).channel_weights([16, 0, 15]).rdo(100),
    ] {
        for image in [&tiled, &varied(61, 50, 4), &varied(1, 1, 5)] {
            check_encode(&rig.codec, view(image), &options);
        }
    }
}

/// The image has two chunks, and the first takes every pass of the selection.
fn whole_chunks(rig: &Rig) {
    check_encode(&rig.codec, view(&scene(255, 131)), &fast(Format::Astc4x4).rdo(50));
}

/// The image has two chunks, and its texture says that the blocks are sRGB.
fn recorded_chunks(rig: &Rig) {
    let (image, options) = (scene(401, 153), fast(Format::Astc6x5).rdo(50));
    let srgb = options.color_space(ColorSpace::Srgb);
    let expected = Codec::cpu().encode(view(&image), &srgb).unwrap();
    let texels = rig.texture(Wgpu::Rgba8UnormSrgb, [401, 153, 1, 1], BOUND);
    rig.write(&texels, 0, 0, &image);
    let recorded = into_buffer(rig, GpuTexels::from(&texels), expected.len(), &options);
    assert_same(&recorded, &expected, options);
}
