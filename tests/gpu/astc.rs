//! ASTC's shaders give the CPU's bytes in every footprint and colour space, by every path.

use dxtc::wgpu::{self, Features, TextureFormat as Wgpu};
use dxtc::{
    Backend, Codec, ColorSpace, Format, GpuTexels, Mips, Options, Quality, Texture, TextureOptions,
};

use crate::astc_blocks::astc_blocks;
use crate::draw::Painter;
use crate::images::{assert_near, assert_same, varied, view};
use crate::on_device::{BOUND, COPIED, into_buffer};
use crate::rig::Rig;
use crate::same_bytes::check_encode;
use crate::scene::scene;
use crate::sharing::until;

crate::tests! {
    Adapter: random_blocks_decode_in_every_footprint_and_colour_space,
    Adapter: every_footprint_encodes,
    Adapter: every_quality_and_option_encodes,
    Adapter: mip_chains_in_many_tiles,
    Adapter: chains_are_recorded_and_decoded_in_their_colour_space,
    Adapter: the_cpu_and_the_gpu_share_a_call,
    Adapter: a_device_without_the_feature_gets_decoded_texels,
    AstcSampler: an_astc_sampler_reads_uploaded_and_recorded_blocks,
}

const fn fast(format: Format) -> Options {
    Options::new(format).quality(Quality::Fast)
}

fn formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|format| format.is_astc())
}

/// A device on which a small image takes many tiles, but which can still bind the tables.
fn cramped(rig: &Rig) -> Rig {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 600_000,
        max_compute_workgroups_per_dimension: 20,
        ..Rig::least_limits()
    };
    Rig::open(rig.device.features(), limits)
}

fn random_blocks_decode_in_every_footprint_and_colour_space(rig: &Rig) {
    let blocks = astc_blocks(2);
    for format in formats() {
        let footprint = format.footprint();
        let (width, height) =
            (64 * footprint.width - 1, blocks.len() as u32 / 64 * footprint.height - 2);
        for decode in [Codec::decode, Codec::decode_srgb] {
            let decode =
                |codec| decode(codec, format, blocks.as_flattened(), width, height).unwrap();
            assert_same(&decode(&rig.codec), &decode(&Codec::cpu()), format);
        }
    }
}

fn every_footprint_encodes(rig: &Rig) {
    let images = [scene(125, 98), varied(7, 63, 5), varied(67, 1, 6)];
    for format in formats() {
        images.iter().for_each(|image| check_encode(&rig.codec, view(image), &fast(format)));
    }
}

/// Each case takes a software driver ten seconds or more to compile. With
/// `every_footprint_encodes`, they have every effort, every size of team, and each weighting with
/// and without trials.
fn every_quality_and_option_encodes(rig: &Rig) {
    let images = [scene(125, 74), varied(61, 50, 4)];
    let of = |format, quality| Options::new(format).quality(quality);
    for options in [
        of(Format::Astc4x4, Quality::Balanced),
        of(Format::Astc5x4, Quality::Best).weight_by_alpha(true).perceptual(true),
        of(Format::Astc6x6, Quality::Balanced).color_space(ColorSpace::Srgb),
        of(Format::Astc10x5, Quality::Fast).weight_by_alpha(true).channel_weights([16, 0, 15]),
        of(Format::Astc12x12, Quality::Best),
    ] {
        images.iter().for_each(|image| check_encode(&rig.codec, view(image), &options));
    }
}

/// The first image is wider than a strip, and has more than one piece.
fn mip_chains_in_many_tiles(rig: &Rig) {
    let cramped = cramped(rig);
    for (rig, width, height) in [(rig, 4103, 27), (&cramped, 331, 162)] {
        let source = Texture::try_from(scene(width, height)).unwrap();
        for format in [Format::Astc5x4, Format::Astc12x10] {
            let expected = Codec::cpu().encode_texture(&source, &fast(format).into()).unwrap();
            assert!(rig.codec.encode_texture(&source, &fast(format).into()).unwrap() == expected);
        }
    }
}

fn chains_are_recorded_and_decoded_in_their_colour_space(rig: &Rig) {
    let (image, cramped) = (scene(401, 311), cramped(rig));
    let (width, height) = image.dimensions();
    for (rig, format, of_texels, usage) in [
        (rig, Format::Astc6x5, Wgpu::Rgba8UnormSrgb, BOUND),
        (&cramped, Format::Astc10x8, Wgpu::Rgba8Unorm, COPIED),
    ] {
        let space = if of_texels.is_srgb() { ColorSpace::Srgb } else { ColorSpace::Linear };
        let decode = if of_texels.is_srgb() { Codec::decode_srgb } else { Codec::decode };
        let (cpu, source) = (Codec::cpu(), Texture::try_from(image.clone()).unwrap());
        let options = TextureOptions::new(fast(format)).color_space(space);
        let expected = cpu.encode_texture(&source, &options).unwrap();
        let levels = (0..expected.shape().levels).map(|level| expected.level(level).unwrap());
        let levels: Vec<_> = levels.collect();

        let texture = rig.texture(of_texels, [width, height, 1, 1], usage);
        rig.write(&texture, 0, 0, &image);
        let (texels, all) = (GpuTexels::from(&texture).mip_levels(u32::MAX), levels.concat());
        assert_same(&into_buffer(rig, texels, all.len(), &fast(format)), &all, format);

        let (blocks, target) =
            (rig.storage(&all), rig.texture(of_texels, [width, height, 1, 1], COPIED));
        rig.run(|encoder| rig.codec.record_decode(encoder, format, &blocks, &target)).unwrap();
        let decoded = decode(&cpu, format, levels[0], width, height).unwrap();
        assert_same(&rig.read_texture(&target, 0, 0), &decoded, format);
    }
}

/// A software adapter is a hundred times slower than the CPU, so the call must be long for it to end
/// even one tile.
fn the_cpu_and_the_gpu_share_a_call(_: &Rig) {
    let (image, options) = (scene(4094, 6000), fast(Format::Astc6x6));
    let expected = Codec::cpu().encode(view(&image), &options).unwrap();
    let codec = Codec::with_backend(Backend::Both).unwrap();
    let encode = || assert!(codec.encode(view(&image), &options).unwrap() == expected);
    until(encode, || codec.work_report().gpu_blocks > 0);
    assert!(codec.gpu_failure().is_none(), "{:?}", codec.gpu_failure());
}

/// Uploads a texture of one level, and samples it. Returns its format on the device too.
fn sampled(rig: &Rig, texture: &Texture) -> (Wgpu, Vec<u8>) {
    let uploaded = rig.codec.create_texture(texture).unwrap();
    let painter = Painter::new(rig, &uploaded, wgpu::TextureViewDimension::D2, None);
    (uploaded.format(), painter.sample(0, 0))
}

/// A linear texture of one level, and what it decodes to.
fn compress(image: &dxtc::image::RgbaImage, format: Format) -> (Texture, Vec<u8>) {
    let options = TextureOptions::new(fast(format)).color_space(ColorSpace::Linear);
    let (cpu, source) = (Codec::cpu(), Texture::try_from(image.clone()).unwrap());
    let texture = cpu.encode_texture(&source, &options.mips(Mips::Count(1))).unwrap();
    let texels = cpu.decode(format, texture.level(0).unwrap(), image.width(), image.height());
    (texture, texels.unwrap())
}

fn a_device_without_the_feature_gets_decoded_texels(rig: &Rig) {
    let features = rig.device.features() - Features::TEXTURE_COMPRESSION_ASTC;
    let (texture, expected) = compress(&scene(24, 12), Format::Astc6x6);
    assert_eq!(
        sampled(&Rig::open(features, Rig::least_limits()), &texture),
        (Wgpu::Rgba8Unorm, expected)
    );
}

/// A sampler may round by way of half floats, which is at most one level off.
fn an_astc_sampler_reads_uploaded_and_recorded_blocks(rig: &Rig) {
    for format in formats() {
        // OpenGL needs rows of 16 blocks.
        let (width, height) = (16 * format.footprint().width, 5 * format.footprint().height);
        let image = scene(width, height);
        let (texture, expected) = compress(&image, format);
        let (on_device, texels) = sampled(rig, &texture);
        assert_eq!(on_device, format.to_wgpu());
        assert_near(&texels, &expected, [1; 4], format);

        let size = [width, height, 1, 1];
        let [source, target] = [Wgpu::Rgba8Unorm, on_device].map(|it| rig.texture(it, size, BOUND));
        rig.write(&source, 0, 0, &image);
        rig.run(|encoder| rig.codec.record_encode(encoder, &source, &target, &fast(format)))
            .unwrap();
        let painter = Painter::new(rig, &target, wgpu::TextureViewDimension::D2, None);
        assert_same(&painter.sample(0, 0), &texels, format);
    }
}
