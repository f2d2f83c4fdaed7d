//! Rate-distortion optimisation gives the CPU's bytes, however its chunks reach the GPU.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dxtc::image::RgbaImage;
use dxtc::wgpu::{self, TextureFormat as Wgpu, TextureUsages as Usage};
use dxtc::{
    Backend, Codec, ColorSpace, Format, GpuTexels, ImageView, Options, Quality, Texture,
    TextureOptions,
};

use crate::images::{assert_same, bc_formats, varied, view};
use crate::rig::Rig;
use crate::same_bytes::{check_encode, corpus_images};
use crate::scene::scene;
use crate::sharing::until;

crate::tests! {
    Adapter: every_format_and_option,
    Adapter: full_dictionaries_at_every_quality,
    Adapter: mips_and_layers_share_tiles_of_any_size,
    Adapter: recorded_tiles_hold_whole_chunks,
    Adapter: recorded_mips_are_optimised_too,
    Adapter: limits_too_small_for_a_chunk_are_an_error,
    Adapter: the_cpu_and_the_gpu_share_chunks,
    Corpus: the_corpus_in_each_kind_of_part,
}

const BC4: Options = Options::new(Format::Bc4).rdo(60);

/// A device that can bind the scratch buffer of two chunks, but not of three.
fn narrow(rig: &Rig) -> Rig {
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 360_000, ..Rig::least_limits() };
    Rig::open(rig.device.features(), limits)
}

fn record(rig: &Rig, image: &RgbaImage, len: usize, options: &Options) -> dxtc::Result<Vec<u8>> {
    let (texels, blocks) = (rig.storage(image), rig.storage(&vec![0; len]));
    let (width, height) = image.dimensions();
    let texels = GpuTexels::buffer(texels.slice(..), width, height, 4 * width);
    rig.run(|encoder| rig.codec.record_encode(encoder, texels, &blocks, options))?;
    Ok(rig.read_buffer(&blocks))
}

fn every_format_and_option(rig: &Rig) {
    let of = Options::new;
    // BC6H is not optimised, and has tests of its own.
    let formats = bc_formats().filter(|format| !format.texel_type().is_float());
    let options = formats.map(of).chain([
        of(Format::Dxt5).weight_by_alpha(true).channel_weights([16, 0, 15]),
        of(Format::Dxt1).alpha_cutoff(0).perceptual(true),
        of(Format::Bc7).quality(Quality::Fast).weight_by_alpha(true).perceptual(true),
    ]);
    let tile = scene(44, 20);
    let tiled = RgbaImage::from_fn(130, 45, |x, y| tile[(x % 44, y % 20)]);
    let images = [scene(254, 99), tiled, varied(125, 98, 4), varied(1, 1, 5)];
    for options in options {
        for image in &images {
            check_encode(&rig.codec, view(image), &options.rdo(15));
            check_encode(&rig.codec, view(image), &options.rdo(100));
        }
    }
}

/// Noise makes every block an entry, which gives the longest loops.
fn full_dictionaries_at_every_quality(rig: &Rig) {
    let mut noise = fastrand::Rng::with_seed(1);
    let image = RgbaImage::from_fn(256, 132, |_, _| [noise.u8(100..120), 0, 0, 255].into());
    for &quality in Quality::ALL {
        check_encode(&rig.codec, view(&image), &BC4.quality(quality).rdo(90));
    }
}

fn mips_and_layers_share_tiles_of_any_size(rig: &Rig) {
    let layers = [scene(330, 262), varied(330, 262, 1)].map(|it| Texture::try_from(it).unwrap());
    let source = Texture::array(layers).unwrap();
    let expected = Codec::cpu().encode_texture(&source, &BC4.into()).unwrap();
    for codec in [&rig.codec, &narrow(rig).codec] {
        assert!(codec.encode_texture(&source, &BC4.into()).unwrap() == expected);
        check_encode(codec, view(&scene(8301, 7)), &BC4);
    }
}

fn recorded_tiles_hold_whole_chunks(rig: &Rig) {
    let narrow = narrow(rig);
    for image in [scene(1, 1), scene(301, 520), scene(8301, 7)] {
        let expected = Codec::cpu().encode(view(&image), &BC4).unwrap();
        for rig in [rig, &narrow] {
            let recorded = record(rig, &image, expected.len(), &BC4).unwrap();
            assert_same(&recorded, &expected, image.dimensions());
        }
    }
}

fn recorded_mips_are_optimised_too(rig: &Rig) {
    let (image, options) = (scene(200, 180), Options::new(Format::Dxt5).rdo(50));
    let source =
        rig.texture(Wgpu::Rgba8Unorm, [200, 180, 1, 1], Usage::TEXTURE_BINDING | Usage::COPY_DST);
    rig.write(&source, 0, 0, &image);
    let linear = TextureOptions::new(options).color_space(ColorSpace::Linear);
    // A whole texture would keep the plain blocks of a level that does not pack smaller.
    let chain = Codec::cpu().mip_chain(&image.try_into().unwrap(), &linear).unwrap();
    let blocks_of = |level: u32| {
        let [width, height] = [200, 180].map(|side: u32| (side >> level).max(1));
        let texels = ImageView::new(chain.level(level).unwrap(), width, height).unwrap();
        Codec::cpu().encode(texels, &options).unwrap()
    };
    let expected: Vec<_> = (0..8).flat_map(blocks_of).collect();
    let (texels, blocks) =
        (GpuTexels::from(&source).mip_levels(8), rig.storage(&vec![0; expected.len()]));
    rig.run(|encoder| rig.codec.record_encode(encoder, texels, &blocks, &options)).unwrap();
    assert_same(&rig.read_buffer(&blocks), &expected, options);
}

fn limits_too_small_for_a_chunk_are_an_error(rig: &Rig) {
    let (image, [cramped, _]) = (scene(256, 256), rig.cramped());
    let error = record(&cramped, &image, 1 << 15, &BC4).unwrap_err().to_string();
    assert!(error.contains("a whole chunk"), "{error}");
    let error = cramped.codec.encode(view(&image), &BC4).unwrap_err().to_string();
    assert!(error.contains("limits are too small"), "{error}");
}

/// A chunk counts only if it is back before its call ends, and how long that takes depends on the
/// adapter and its load. So each call is longer than the last.
fn the_cpu_and_the_gpu_share_chunks(_: &Rig) {
    // The band is a whole number of chunks, so each copy of it gives the same blocks.
    let (band, options) = (scene(2048, 1024), BC4.quality(Quality::Fast));
    let blocks = Codec::cpu().encode(view(&band), &options).unwrap();
    let (codec, calls) = (Codec::with_backend(Backend::Both).unwrap(), AtomicUsize::new(0));
    let encode = || {
        // A device joins only a call that outlasts its shortest tile, which is long in software.
        let copies = 1 << calls.fetch_add(1, Relaxed).min(6);
        let texels = band.repeat(copies);
        let image = ImageView::new(&texels, band.width(), band.height() * copies as u32).unwrap();
        assert_same(&codec.encode(image, &options).unwrap(), &blocks.repeat(copies), options);
    };
    until(encode, || codec.work_report().gpu_blocks > 0);
    assert!(codec.gpu_failure().is_none());
}

fn the_corpus_in_each_kind_of_part(rig: &Rig) {
    for (image, strength) in corpus_images().iter().zip([10, 40, 100].into_iter().cycle()) {
        let band = dxtc::image::imageops::crop_imm(image, 0, image.height() / 2, u32::MAX, 32);
        for format in [Format::Dxt1, Format::Dxt3, Format::Dxt5, Format::Bc7] {
            check_encode(&rig.codec, view(&band.to_image()), &Options::new(format).rdo(strength));
        }
    }
}
