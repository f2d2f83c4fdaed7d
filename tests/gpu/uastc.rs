//! UASTC's shaders give the CPU's bytes, by every path.

use dxtc::image::RgbaImage;
use dxtc::wgpu::{self, TextureFormat as Wgpu};
use dxtc::{Codec, ColorSpace, Format, GpuTexels, Mips, Options, Quality, Texture, TextureOptions};

use crate::draw::Painter;
use crate::images::{assert_near, assert_same, random_bytes, varied, view};
use crate::on_device::{BOUND, into_buffer};
use crate::rig::Rig;
use crate::same_bytes::{check_encode, corpus_images};
use crate::scene::scene;

crate::tests! {
    Adapter: random_blocks_decode_in_both_colour_spaces,
    Adapter: every_quality_and_option_encodes,
    Adapter: rdo_gives_the_same_bytes,
    Adapter: rdo_of_whole_chunks,
    Adapter: chains_are_streamed_and_recorded,
    Adapter: an_upload_is_converted_for_the_device,
    AstcSampler: a_target_for_an_astc_sampler_is_refused,
    Corpus: the_corpus_with_rdo_and_without,
}

const FAST: Options = Options::new(Format::Uastc).quality(Quality::Fast);

/// Between them, these take every mode that the encoder uses.
fn images() -> [RgbaImage; 4] {
    let (mut grey, mut opaque) = (varied(61, 50, 2), varied(125, 98, 3));
    grey.pixels_mut().for_each(|texel| texel.0 = [0, 0, 0, 3].map(|c| texel[c]));
    opaque.pixels_mut().for_each(|texel| texel[3] = 255);
    [scene(125, 74), varied(125, 98, 4), grey, opaque]
}

fn random_blocks_decode_in_both_colour_spaces(rig: &Rig) {
    let (width, height) = (255, 254);
    let blocks = random_bytes(Format::Uastc.encoded_len(width, height), 1);
    for decode in [Codec::decode, Codec::decode_srgb] {
        let decode = |codec| decode(codec, Format::Uastc, &blocks, width, height).unwrap();
        assert_same(&decode(&rig.codec), &decode(&Codec::cpu()), Format::Uastc);
    }
}

fn every_quality_and_option_encodes(rig: &Rig) {
    let [balanced, best] = [Quality::Balanced, Quality::Best].map(|it| FAST.quality(it));
    for options in [
        FAST,
        balanced,
        balanced.color_space(ColorSpace::Srgb),
        best,
        best.weight_by_alpha(true).channel_weights([16, 0, 15]),
    ] {
        images().iter().for_each(|image| check_encode(&rig.codec, view(image), &options));
    }
}

fn rdo_gives_the_same_bytes(rig: &Rig) {
    let weighted = FAST.weight_by_alpha(true).perceptual(true);
    for options in [FAST.rdo(15), FAST.color_space(ColorSpace::Srgb).rdo(100), weighted.rdo(60)] {
        images().iter().for_each(|image| check_encode(&rig.codec, view(image), &options));
    }
}

/// These give the longest loops. In the first image every block tries every move, and in the second
/// most blocks join one ring.
fn rdo_of_whole_chunks(rig: &Rig) {
    let (mut noise, tile) = (fastrand::Rng::with_seed(1), varied(4, 4, 9));
    for (grain, strength) in [(64, 60), (3, 100)] {
        let texel = |x, y| tile[(x % 4, y % 4)].0.map(|it| it / 2 + noise.u8(..grain)).into();
        let image = RgbaImage::from_fn(256, 132, texel);
        check_encode(&rig.codec, view(&image), &FAST.rdo(strength));
    }
}

fn chains_are_streamed_and_recorded(rig: &Rig) {
    let image = scene(331, 162);
    let (source, (width, height)) = (Texture::try_from(image.clone()).unwrap(), image.dimensions());
    let options = TextureOptions::new(FAST).color_space(ColorSpace::Srgb);
    let expected = Codec::cpu().encode_texture(&source, &options).unwrap();
    for codec in [&rig.codec, &rig.cramped()[0].codec] {
        assert!(codec.encode_texture(&source, &options).unwrap() == expected);
    }
    let levels = (0..expected.shape().levels).map(|level| expected.level(level).unwrap());
    let all = levels.collect::<Vec<_>>().concat();
    let texture = rig.texture(Wgpu::Rgba8UnormSrgb, [width, height, 1, 1], BOUND);
    rig.write(&texture, 0, 0, &image);
    let texels = GpuTexels::from(&texture).mip_levels(u32::MAX);
    assert_same(&into_buffer(rig, texels, all.len(), &FAST), &all, Format::Uastc);
}

/// A sampler of ASTC may round by way of half floats, which is at most one level off.
fn an_upload_is_converted_for_the_device(rig: &Rig) {
    let options = TextureOptions::new(FAST).color_space(ColorSpace::Linear).mips(Mips::Count(1));
    let (cpu, source) = (Codec::cpu(), Texture::try_from(scene(64, 20)).unwrap());
    let texture = cpu.encode_texture(&source, &options).unwrap();
    let uploaded = rig.codec.create_texture(&texture).unwrap();
    let expected = if rig.samples_astc() { Format::Astc4x4.to_wgpu() } else { Wgpu::Rgba8Unorm };
    assert_eq!(uploaded.format(), expected);
    let texels = Painter::new(rig, &uploaded, wgpu::TextureViewDimension::D2, None).sample(0, 0);
    let expected = cpu.decode(Format::Uastc, texture.level(0).unwrap(), 64, 20).unwrap();
    assert_near(&texels, &expected, [1; 4], Format::Uastc);
}

fn a_target_for_an_astc_sampler_is_refused(rig: &Rig) {
    let formats = [Wgpu::Rgba8Unorm, Format::Astc4x4.to_wgpu()];
    let [source, target] = formats.map(|it| rig.texture(it, [64, 20, 1, 1], BOUND));
    let result = rig.run(|encoder| rig.codec.record_encode(encoder, &source, &target, &FAST));
    assert!(result.unwrap_err().to_string().contains("no texture holds UASTC"));
}

fn the_corpus_with_rdo_and_without(rig: &Rig) {
    for image in corpus_images() {
        let band = |rows| {
            dxtc::image::imageops::crop_imm(&image, 0, image.height() / 2, 512, rows).to_image()
        };
        for &quality in Quality::ALL {
            check_encode(&rig.codec, view(&band(64)), &FAST.quality(quality));
        }
        check_encode(&rig.codec, view(&band(16)), &FAST.rdo(50));
    }
}
