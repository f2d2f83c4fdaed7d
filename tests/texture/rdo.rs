//! What rate-distortion optimisation promises of a whole texture.

use dxtc::{
    Codec, Comparison, Container, Decoding, Format, Mips, Options, Quality, Texture,
    TextureOptions, WriteOptions,
};

use crate::support::*;

fn at(format: Format, strength: u8) -> TextureOptions {
    Options::new(format).quality(Quality::Fast).rdo(strength).into()
}

/// Waves under grain, with soft alpha that lingers near the middle.
fn grainy(width: u32, height: u32) -> Texture {
    let mut random = fastrand::Rng::with_seed(7);
    paint(width, height, |x, y| {
        let wave = |across: u32, down: u32| ((x * across + y * down) % 256).abs_diff(128) as u8;
        let grain = random.u8(..14);
        let [r, g, b] = [wave(2, 1), wave(1, 3) + 40, wave(3, 2) / 2].map(|it| it + grain);
        [r + random.u8(..4), g, b, 100 + wave(1, 2) / 3 + random.u8(..12)]
    })
}

/// A sheet of one tile, whose copies lie further apart than the optimiser looks.
fn tiles() -> Texture {
    let tile = texels(&grainy(72, 72), 0);
    paint(504, 288, |x, y| tile[(y % 72 * 72 + x % 72) as usize])
}

/// The lengths of KTX2 at several levels, and of a plain file once it is packed whole.
fn downloads(texture: &Texture) -> Vec<usize> {
    let ktx2 = |level| texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd_level(level));
    let whole = texture.to_bytes(&Container::Dds.into());
    let whole =
        whole.or_else(|_| texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd(false)));
    let whole = whole.unwrap();
    let mut lens = Vec::from([1, 3, 7, 12, 19].map(|level| ktx2(level).unwrap().len()));
    lens.push(::zstd::bulk::compress(&whole, 19).unwrap().len());
    lens.push(miniz_oxide::deflate::compress_to_vec(&whole, 9).len());
    lens
}

/// Returns the share of the plain length that is left at the default level.
#[track_caller]
fn assert_no_larger(source: &Texture, format: Format, strength: u8, name: &str) -> f64 {
    let [plain, own] = [0, strength].map(|it| downloads(&encode(source, &at(format, it))));
    let is_no_larger = own.iter().zip(&plain).all(|(own, plain)| own <= plain);
    assert!(is_no_larger, "{name} in {format} at {strength}: {own:?} against {plain:?}");
    own[1] as f64 / plain[1] as f64
}

#[test]
fn no_file_packs_larger() {
    let ramp = |x: u32, y: u32| [x + y, (x + y) * 2 / 3, 510 - x - y].map(|it| (it / 2) as u8);
    let sources = [
        (
            "a diagonal ramp",
            paint(192, 192, |x, y| [ramp(x, y)[0], ramp(x, y)[1], ramp(x, y)[2], 255]),
        ),
        ("two ramps", paint(384, 384, |x, y| [x.div_ceil(2) as u8, y.div_ceil(2) as u8, 128, 255])),
        (
            "a wide ramp",
            paint(640, 120, |x, y| {
                let x = (255 * x / 639) as u8;
                [x, (255 * y / 359) as u8, 255 - x, x]
            }),
        ),
        ("a ramp of alpha", paint(192, 96, |x, y| [x as u8, 9, 9, (x + y / 2) as u8])),
        (
            "strokes",
            paint(128, 128, |x, y| [255, 255, 255, [0, 90, 255, 0][(x * y / 23 % 4) as usize]]),
        ),
        ("noise", noise(64, 64, 1)),
        ("a tiny image", grainy(13, 9)),
        ("one texel", grainy(1, 1)),
    ];
    for (name, source) in &sources {
        for format in
            [Format::Dxt1, Format::Dxt5, Format::Bc5, Format::Bc7, Format::Astc6x6, Format::Uastc]
        {
            for strength in [8, 70] {
                assert_no_larger(source, format, strength, name);
            }
        }
    }
}

#[test]
fn equal_tiles_keep_equal_bytes_and_so_their_saving() {
    for format in [Format::Dxt1, Format::Bc7] {
        let left = assert_no_larger(&tiles(), format, 60, "tiles");
        assert!(left < 0.9, "{format}: {left}");
    }
}

#[test]
fn a_texture_that_saves_nothing_keeps_its_plain_blocks() {
    let [plain, own] = [0, 10].map(|it| encode(&noise(32, 32, 0), &at(Format::Bc7, it)));
    assert_eq!((plain.rdo_strength(), own.rdo_strength()), (None, Some(0)));
    assert_eq!(own, plain);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_tiles_and_the_font_of_the_corpus_pack_no_larger() {
    for (folder, name) in [("meaning", "tiles.png"), ("textures", "ui_font-dejavu.png")] {
        let source = Texture::open(crate::corpus::folder(folder).join(name)).unwrap();
        assert_no_larger(&source, Format::Bc7, 50, name);
        assert_no_larger(&source, Format::Dxt5, 10, name);
    }
}

/// The decibels that each level has lost in colour, visible colour and alpha.
fn losses(source: &Texture, options: [&TextureOptions; 2], decoding: Decoding) -> Vec<[f64; 3]> {
    let (levels, textures) = (chain(source, options[0]), options.map(|it| encode(source, it)));
    let of_level = |level| {
        let [plain, own] = textures.each_ref().map(|texture| {
            let of_image = |index| {
                let images = [(&levels, level, index), (texture, level, index)];
                Codec::cpu().compare_images(images, decoding).unwrap()
            };
            let errors: Comparison = (0..levels.shape().images(level)).map(of_image).sum();
            [errors.color_psnr(), errors.visible_psnr(), errors.alpha_psnr()]
        });
        std::array::from_fn(|i| if own[i] >= plain[i] { 0.0 } else { plain[i] - own[i] })
    };
    (0..levels.shape().levels).map(of_level).collect()
}

/// Returns the most that the base level has lost.
#[track_caller]
fn assert_within(source: &Texture, plain: &TextureOptions, limit: f64, decoding: Decoding) -> f64 {
    let all = losses(source, [plain, &plain.clone().max_loss(Some(limit))], decoding);
    assert!(all.as_flattened().iter().all(|&it| it <= limit), "{all:.3?} with {plain:?}");
    all[0].into_iter().fold(0.0, f64::max)
}

#[test]
fn no_level_loses_more_than_the_limit_in_any_format() {
    let source = grainy(150, 90);
    for format in formats() {
        for limit in [0.0, 0.4] {
            assert_within(&source, &at(format, 0), limit, Decoding::Straight);
        }
    }
    for format in [Format::Bc5, Format::Dxt5nm] {
        assert_within(&source, &at(format, 0).normal_map(true), 0.4, Decoding::NormalMap);
    }
    assert_within(&source, &at(Format::Dxt5, 0).keep_coverage(Some(128)), 0.4, Decoding::Straight);
}

#[test]
fn the_limit_holds_for_every_shape() {
    let array = Texture::array([grainy(70, 50), noise(70, 50, 0), grainy(70, 50)]).unwrap();
    for source in shapes().into_iter().chain([array, grainy(1, 1), grainy(900, 2), grainy(2, 900)])
    {
        for format in [Format::Dxt5, Format::Astc8x5] {
            assert_within(&source, &at(format, 0), 0.5, Decoding::Straight);
        }
    }
}

#[test]
fn the_limit_is_nearly_used_up() {
    let source = Texture::from_bytes(include_bytes!("../../samples/butterfly.png")).unwrap();
    for format in [Format::Dxt5, Format::Bc7] {
        for limit in [0.3, 0.7] {
            let plain = at(format, 0).mips(Mips::Count(1));
            let lost = assert_within(&source, &plain, limit, Decoding::Straight);
            assert!(lost > 0.85 * limit, "{format} loses {lost:.3} dB of {limit}");
        }
    }
}

#[test]
fn a_limit_that_is_not_reached_leaves_the_strength_as_it_is() {
    let source = grainy(96, 96);
    for (given, strength) in [(30, 30), (0, 100)] {
        let texture = encode(&source, &at(Format::Bc7, given).max_loss(Some(60.0)));
        assert_eq!(texture.rdo_strength(), Some(strength));
        assert_eq!(
            texture.level(0).ok(),
            encode(&source, &at(Format::Bc7, strength)).level(0).ok()
        );
    }
}

#[test]
fn blocks_that_would_be_copied_lose_nothing_under_a_limit() {
    let source = encode(&grainy(96, 96), &fast(Format::Dxt5));
    let texture = encode(&source, &fast(Format::Dxt5).max_loss(Some(3.0)));
    assert!(texels(&texture, 0) == texels(&source, 0));
}

#[test]
fn the_bytes_under_a_limit_depend_on_neither_the_threads_nor_the_other_textures() {
    let (sources, options) = ([grainy(256, 192), tiles()], fast(Format::Dxt5).max_loss(Some(0.5)));
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let together = pool(3).install(|| Codec::cpu().encode_textures(&sources, &options).unwrap());
    assert!(together == pool(1).install(|| sources.each_ref().map(|it| encode(it, &options))));
}

#[test]
fn a_limit_must_be_a_number_of_decibels() {
    for limit in [-0.1, f64::NAN, f64::INFINITY] {
        let options = fast(Format::Dxt5).max_loss(Some(limit));
        let error = Codec::cpu().encode_texture(&grainy(4, 4), &options).unwrap_err();
        assert!(error.to_string().contains("decibels from 0 to 100"), "{error}");
    }
}

/// The most points by which the share of any image that passes the test differs between the two.
fn shift([a, b]: [&Texture; 2], cutoff: u8) -> f64 {
    let share = |texture, level, index| {
        let image = Codec::cpu().decode_image(texture, level, index, Decoding::Raw).unwrap();
        let passing = image.pixels().filter(|texel| texel[3] >= cutoff).count();
        100.0 * passing as f64 / image.pixels().len() as f64
    };
    let images = (0..a.shape().levels).flat_map(|l| (0..a.shape().images(l)).map(move |i| (l, i)));
    images.map(|(l, i)| (share(a, l, i) - share(b, l, i)).abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_coverage_kept(source: &Texture, format: Format, cutoff: u8) {
    let [plain, own] =
        [0, 100].map(|it| encode(source, &at(format, it).keep_coverage(Some(cutoff))));
    let points = shift([&plain, &own], cutoff);
    assert!(points <= 0.1, "{format} shifts {points:.2} points at {cutoff}");
    assert!(own != plain, "{format}");
}

#[test]
fn coverage_is_kept_in_every_layer_and_level() {
    let source = Texture::array([grainy(128, 96), noise(128, 96, 0)]).unwrap();
    let unkept = [0, 100].map(|it| encode(&source, &at(Format::Dxt5, it)));
    assert!(shift(unkept.each_ref(), 128) > 0.1);
    for format in [Format::Dxt3, Format::Dxt4, Format::Dxt5, Format::Bc7] {
        assert_coverage_kept(&source, format, 128);
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn soft_alpha_of_the_corpus_keeps_its_coverage() {
    let source = Texture::open(crate::corpus::folder("textures").join("particle_smoke.png"));
    for cutoff in [64, 128] {
        assert_coverage_kept(source.as_ref().unwrap(), Format::Dxt5, cutoff);
    }
}
