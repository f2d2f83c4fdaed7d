//! The shaders give the CPU's bytes, whatever the options, the size, the tiling or the thread.

use dxtc::{
    AlphaMode, AlphaRounding, Backend, BatchOptions, Blend, Codec, FileJob, Format, ImageView,
    Options, Quality, Texture, TextureOptions, wgpu,
};
use rayon::prelude::*;

use crate::images::{assert_same, bc_formats, random_bytes, varied, view};
use crate::rig::Rig;

crate::tests! {
    Adapter: every_format_and_option_at_fast,
    Adapter: every_format_and_option_at_balanced,
    Adapter: every_format_and_option_at_best,
    Adapter: bc7_with_weights,
    Adapter: bc7_in_small_tiles_and_mip_chains,
    Adapter: every_small_size_and_stride,
    Adapter: random_blocks_decode_in_every_format,
    Adapter: every_pair_of_alpha_endpoints_decodes,
    Adapter: tiles_within_small_limits,
    Adapter: the_codecs_own_device_with_images_that_grow_and_shrink,
    Adapter: mips_and_layers_that_share_dispatches,
    Adapter: many_threads_at_once,
    Adapter: tasks_and_batches_count_as_use_of_the_gpu,
    Corpus: the_corpus_in_every_format_and_quality,
}

const FAST: Options = Options::new(Format::Dxt5).quality(Quality::Fast);

#[track_caller]
pub fn check_encode(codec: &Codec, image: ImageView<'_>, options: &Options) {
    let expected = Codec::cpu().encode(image, options).unwrap();
    let codec = codec.clone();
    assert_same(&codec.encode(image, options).unwrap(), &expected, (image, options));
    assert_eq!(codec.backend_used(), Backend::Gpu);
}

#[track_caller]
fn check_decode(codec: &Codec, format: Format, blocks: &[u8], (width, height): (u32, u32)) {
    let decode = |codec: &Codec| codec.decode(format, blocks, width, height).unwrap();
    assert_same(&decode(codec), &decode(&Codec::cpu()), (format, width, height));
}

/// Encodes, decodes and blends at one size.
fn check_all_work(codec: &Codec, width: u32, height: u32) {
    let [image, background] = [1, 2].map(|seed| varied(width, height, seed));
    for format in [Format::Dxt5, Format::Bc4] {
        check_encode(codec, view(&image), &Options::new(format).quality(Quality::Fast));
        let blocks = random_bytes(format.encoded_len(width, height), 3);
        check_decode(codec, format, &blocks, (width, height));
    }
    let blend =
        |codec: &Codec| codec.blend(view(&image), view(&background), &Blend::STRAIGHT).unwrap();
    assert_same(&blend(codec), &blend(&Codec::cpu()), ("blend", width, height));
}

fn every_format_and_option(rig: &Rig, quality: Quality) {
    let of = |format| Options::new(format).quality(quality);
    let options = bc_formats().map(of).chain([
        of(Format::Dxt5).weight_by_alpha(true),
        of(Format::Dxt5).perceptual(true),
        of(Format::Dxt3).weight_by_alpha(true).channel_weights([16, 0, 15]),
        of(Format::Dxt3).alpha_rounding(AlphaRounding::Truncate),
        of(Format::Dxt3).alpha_rounding(AlphaRounding::Dither),
        of(Format::Dxt2).alpha_rounding(AlphaRounding::Dither),
        of(Format::Dxt4).alpha_mode(AlphaMode::Premultiplied),
        of(Format::Dxt1).alpha_mode(AlphaMode::Data),
        of(Format::Dxt1).alpha_cutoff(255).perceptual(true),
    ]);
    let images = [varied(125, 98, 4), varied(6, 63, 5), varied(67, 1, 6)];
    for options in options {
        for image in &images {
            check_encode(&rig.codec, view(image), &options);
        }
    }
    // BC4 and BC5 have a search of their own for what lies between the levels of a byte.
    let fractions = random_bytes(images[0].len(), 7);
    let words: Vec<_> =
        fractions.into_iter().zip(&*images[0]).flat_map(|(low, &high)| [low, high]).collect();
    let deep = ImageView::of_type(dxtc::TexelType::Rgba16, &words, 125, 98, 1000).unwrap();
    for format in [Format::Bc4, Format::Bc5Signed] {
        check_encode(&rig.codec, deep, &of(format));
    }
}

fn every_format_and_option_at_fast(rig: &Rig) {
    every_format_and_option(rig, Quality::Fast);
}

fn every_format_and_option_at_balanced(rig: &Rig) {
    every_format_and_option(rig, Quality::Balanced);
}

fn every_format_and_option_at_best(rig: &Rig) {
    every_format_and_option(rig, Quality::Best);
}

/// `best` runs the rounds of the other qualities too.
fn bc7_with_weights(rig: &Rig) {
    let best = Options::new(Format::Bc7).quality(Quality::Best);
    let options = best.weight_by_alpha(true).channel_weights([16, 0, 15]);
    for image in [varied(125, 98, 4), varied(6, 63, 5)] {
        check_encode(&rig.codec, view(&image), &options);
    }
}

fn bc7_in_small_tiles_and_mip_chains(rig: &Rig) {
    let options = Options::new(Format::Bc7).quality(Quality::Fast);
    let image = varied(331, 262, 8);
    let source = Texture::try_from(image.clone()).unwrap();
    let expected = Codec::cpu().encode_texture(&source, &options.into()).unwrap();
    // The first of these has room for the scratch buffer of fewer blocks than for their texels.
    let cramped = rig.cramped();
    for codec in [&rig.codec, &cramped[0].codec, &cramped[1].codec] {
        check_encode(codec, view(&image), &options);
        assert!(codec.encode_texture(&source, &options.into()).unwrap() == expected);
    }
    // A band of this has room for DXT5's buffers, but not for BC7's scratch buffer.
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 400_000, ..Rig::least_limits() };
    let wide = Texture::try_from(varied(4100, 16, 9)).unwrap();
    let auto = TextureOptions::new(FAST).auto_bc7(true);
    let encode = |codec: &Codec| codec.encode_texture(&wide, &auto).unwrap();
    assert!(encode(&Rig::open(rig.device.features(), limits).codec) == encode(&Codec::cpu()));
}

fn every_small_size_and_stride(rig: &Rig) {
    for (width, height) in (1..=9).flat_map(|width| (1..=9).map(move |height| (width, height))) {
        let stride = 4 * width as usize + height as usize - 1;
        let bytes = random_bytes(1 + stride * height as usize, width.into());
        let unaligned = ImageView::with_stride(&bytes[1..], width, height, stride).unwrap();
        check_encode(&rig.codec, unaligned, &FAST);
        let blocks = random_bytes(Format::Dxt1.encoded_len(width, height), height.into());
        check_decode(&rig.codec, Format::Dxt1, &blocks, (width, height));
    }
}

fn random_blocks_decode_in_every_format(rig: &Rig) {
    for format in bc_formats() {
        check_decode(
            &rig.codec,
            format,
            &random_bytes(format.encoded_len(510, 255), 7),
            (510, 255),
        );
    }
}

fn every_pair_of_alpha_endpoints_decodes(rig: &Rig) {
    // The same endpoints make colour blocks whose `c1` is above, below and equal to `c0`.
    let block =
        |ends: u128| (0xe4e4_1b1b_8410 << 16 | ends) << 64 | 0o0123_4567_7654_3210 << 16 | ends;
    let blocks: Vec<u8> = (0..1 << 16).flat_map(|ends| block(ends).to_le_bytes()).collect();
    check_decode(&rig.codec, Format::Dxt5, &blocks, (1024, 1024));
    check_decode(&rig.codec, Format::Dxt1, &blocks, (1024, 2048));
}

fn tiles_within_small_limits(rig: &Rig) {
    for rig in rig.cramped() {
        for (width, height) in [(203, 150), (5001, 6), (2, 4001)] {
            check_all_work(&rig.codec, width, height);
        }
    }
}

fn the_codecs_own_device_with_images_that_grow_and_shrink(rig: &Rig) {
    let codec = Codec::gpu().unwrap();
    assert_eq!(codec.adapter(), rig.codec.adapter());
    for (width, height) in [(1, 1), (70, 50), (2101, 1203), (3, 9), (512, 512)] {
        check_all_work(&codec, width, height);
    }
}

fn mips_and_layers_that_share_dispatches(rig: &Rig) {
    let layers = (0..5).map(|seed| Texture::try_from(varied(150, 70, seed)).unwrap());
    let (source, options) = (Texture::array(layers).unwrap(), TextureOptions::new(FAST));
    let expected = Codec::cpu().encode_texture(&source, &options).unwrap();
    assert_eq!(expected.shape().levels, 8);
    for codec in [&rig.codec, &rig.cramped()[0].codec] {
        assert!(codec.encode_texture(&source, &options).unwrap() == expected);
    }
}

fn many_threads_at_once(_: &Rig) {
    let codec = Codec::gpu().unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(12).build().unwrap();
    pool.install(|| {
        (1..60).into_par_iter().for_each(|i| check_all_work(&codec, 7 * i, 200 - 3 * i))
    });
}

pub fn corpus_images() -> Vec<dxtc::image::RgbaImage> {
    let corpus = std::env::var("DXTC_CORPUS").expect("DXTC_CORPUS names the corpus");
    let paths = std::fs::read_dir(format!("{corpus}/textures")).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path());
    let images: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "png"))
        .map(|path| dxtc::image::open(path).unwrap().into_rgba8())
        .collect();
    assert!(!images.is_empty(), "{corpus}/textures holds no PNG");
    images
}

fn the_corpus_in_every_format_and_quality(rig: &Rig) {
    for image in &corpus_images() {
        // The slower the search, the narrower the band across the middle that it is given.
        let band = |rows: u32| {
            let (width, rows) = (image.width(), rows.min(image.height()));
            let start = 4 * width * ((image.height() - rows) / 2);
            let bytes = &image.as_raw()[start as usize..];
            ImageView::with_stride(bytes, width, rows, 4 * width as usize).unwrap()
        };
        for (quality, rows) in
            [(Quality::Fast, 4096), (Quality::Balanced, 256), (Quality::Best, 32)]
        {
            for format in bc_formats().chain([Format::Astc4x4, Format::Astc8x8]) {
                let rows =
                    if matches!(format, Format::Dxt5 | Format::Bc7) { rows } else { rows / 8 };
                check_encode(&rig.codec, band(rows), &Options::new(format).quality(quality));
            }
            let weighted = FAST.quality(quality).weight_by_alpha(true);
            check_encode(&rig.codec, band(rows / 8), &weighted);
        }
        let blocks = Codec::cpu().encode(view(image), &FAST).unwrap();
        check_decode(&rig.codec, Format::Dxt5, &blocks, image.dimensions());
    }
}

fn tasks_and_batches_count_as_use_of_the_gpu(rig: &Rig) {
    let folder = tempfile::tempdir().unwrap();
    let (image, source) = (varied(8, 8, 1), folder.path().join("a.png"));
    image.save(&source).unwrap();
    let jobs = || vec![FileJob::new(&source, folder.path().join("a.dds"), FAST)];
    let (texture, batch) = (Texture::try_from(image.clone()).unwrap(), BatchOptions::new());
    let check = |call: &str, work: &dyn Fn(&Codec)| {
        let codec = rig.codec.clone();
        assert_eq!(codec.backend_used(), Backend::Cpu, "before {call}");
        work(&codec);
        assert_eq!(codec.backend_used(), Backend::Gpu, "after {call}");
    };
    check("spawn_encode", &|it| drop(it.spawn_encode(image.clone(), &FAST).wait().unwrap()));
    check("spawn_decode", &|it| drop(it.spawn_decode(Format::Bc4, [0; 8], 4, 4).wait().unwrap()));
    check("spawn_encode_texture", &|it| {
        it.spawn_encode_texture(texture.clone(), &FAST.into()).wait().unwrap();
    });
    check("spawn_batch", &|it| {
        assert_eq!(it.spawn_batch(jobs(), &batch, |_| {}).wait().unwrap().encoded, 1);
    });
    check("encode_batch", &|it| {
        let report =
            it.encode_batch(&mut jobs(), &batch, |job| assert_eq!(job.backend, Backend::Gpu));
        assert_eq!(report.encoded, 1);
    });
    check("record_encode", &|it| {
        let (texels, blocks) = (rig.storage(&image), rig.storage(&[0; 64]));
        let mut encoder = rig.device.create_command_encoder(&Default::default());
        let texels = dxtc::GpuTexels::buffer(texels.slice(..), 8, 8, 32);
        it.record_encode(&mut encoder, texels, &blocks, &FAST).unwrap();
    });
}
