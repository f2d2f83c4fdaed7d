//! The encoders agree. The library's unit tests run this file too, at the scalar level, which the
//! pinned hashes tie to the others. Whoever changes one on purpose also raises `ENCODER_REVISION`.

use dxtc::{AlphaRounding, Codec, ColorSpace, Format, ImageView, Options, Quality, TexelType};

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::{halves, levels, patterns, scene};

/// Returns the blocks.
pub fn check(name: &str, image: ImageView<'_>, format: Format, options: &Options) -> Vec<u8> {
    let mut first = None;
    for level in levels() {
        dxtc::force_simd_level(level);
        let mut blocks = vec![0x5a; format.encoded_len(image.width(), image.height())];
        Codec::cpu().encode_into(image, options, &mut blocks).unwrap();
        let expected = first.get_or_insert_with(|| blocks.clone());
        let wrong = blocks.iter().zip(expected).position(|(a, b)| a != b);
        assert_eq!(wrong, None, "{name} on {level:?} with {options:?}");
    }
    first.unwrap()
}

#[test]
fn levels_agree_on_every_format_and_option() {
    let mut rgba = patterns::patchwork(1, 277, 30);
    // Groups of one solid colour take a path of their own.
    rgba[..4 * 277 * 8].fill(77);
    let halves = halves::spread(&rgba, 277, 1);
    let mut hash = 0;
    for &format in Format::ALL.iter().filter(|it| !it.rounds_by_color_space()) {
        let texels = if format.texel_type() == TexelType::Rgba8 { &rgba } else { &halves };
        let image =
            ImageView::of_type(format.texel_type(), texels, 277, 30, texels.len() / 30).unwrap();
        for &quality in Quality::ALL {
            let plain = Options::new(format).quality(quality);
            hash = xxh3_64_with_seed(&check("plain", image, format, &plain), hash);
            let weighted = plain.weight_by_alpha(true).alpha_rounding(AlphaRounding::Dither);
            hash = xxh3_64_with_seed(
                &check("weighted", image, format, &weighted.alpha_cutoff(0)),
                hash,
            );
            let perceptual = plain.perceptual(true).alpha_rounding(AlphaRounding::Truncate);
            hash = xxh3_64_with_seed(&check("perceptual", image, format, &perceptual), hash);
        }
    }
    assert_eq!(hash, 1902781515089719960);
}

#[test]
fn levels_agree_on_astc() {
    let (scene, patches) = (scene::scene(131, 62), patterns::patchwork(2, 61, 38));
    let images = [ImageView::try_from(&scene).unwrap(), ImageView::new(&patches, 61, 38).unwrap()];
    let mut hash = 0;
    for image in images {
        let mut check = |name, format, options: &Options| {
            hash = xxh3_64_with_seed(&check(name, image, format, options), hash);
        };
        for &format in Format::ALL.iter().filter(|it| it.is_astc()) {
            check("plain", format, &Options::new(format).quality(Quality::Fast));
        }
        for format in [Format::Astc4x4, Format::Astc6x6, Format::Astc10x5, Format::Astc12x12] {
            for &quality in Quality::ALL {
                let plain = Options::new(format).quality(quality);
                check("perceptual", format, &plain.perceptual(true));
                let weighted = plain.weight_by_alpha(true).color_space(ColorSpace::Srgb);
                check("weighted", format, &weighted);
            }
        }
    }
    assert_eq!(hash, 15273545150717702757);
}

#[test]
fn levels_agree_on_uastc() {
    let (scene, patches) = (scene::scene(131, 62), patterns::patchwork(2, 61, 38));
    let images = [ImageView::try_from(&scene).unwrap(), ImageView::new(&patches, 61, 38).unwrap()];
    let mut hash = 0;
    for (image, &quality) in images.iter().flat_map(|&it| Quality::ALL.iter().map(move |q| (it, q)))
    {
        let plain = Options::new(Format::Uastc).quality(quality);
        let weighted = plain.weight_by_alpha(true).perceptual(true).color_space(ColorSpace::Srgb);
        for options in [plain, weighted, plain.rdo(20), weighted.rdo(100)] {
            hash = xxh3_64_with_seed(&check("UASTC", image, Format::Uastc, &options), hash);
        }
    }
    assert_eq!(hash, 7804152797710168671);
}

#[test]
fn levels_agree_on_rate_distortion_optimisation_of_astc() {
    let scene = scene::scene(131, 62);
    let (image, mut hash) = (ImageView::try_from(&scene).unwrap(), 0);
    for format in [Format::Astc4x4, Format::Astc6x6, Format::Astc10x5, Format::Astc12x12] {
        let plain = Options::new(format).quality(Quality::Fast);
        let weighted = plain.weight_by_alpha(true).perceptual(true).color_space(ColorSpace::Srgb);
        for (name, options) in [("plain", plain.rdo(20)), ("weighted", weighted.rdo(100))] {
            hash = xxh3_64_with_seed(&check(name, image, format, &options), hash);
        }
    }
    assert_eq!(hash, 8174301585113264381);
}

#[test]
fn levels_agree_on_rate_distortion_optimisation() {
    let scene = scene::scene(277, 70);
    let image = ImageView::try_from(&scene).unwrap();
    let without = [Format::Bc6h, Format::Bc6hSigned, Format::Bc4Signed, Format::Bc5Signed];
    let mut hash = 0;
    for &format in
        Format::ALL.iter().filter(|it| !without.contains(it) && !it.rounds_by_color_space())
    {
        let plain = Options::new(format).quality(Quality::Fast);
        hash = xxh3_64_with_seed(&check("plain", image, format, &plain.rdo(20)), hash);
        hash = xxh3_64_with_seed(
            &check(
                "weighted",
                image,
                format,
                &plain.rdo(100).weight_by_alpha(true).perceptual(true),
            ),
            hash,
        );
    }
    assert_eq!(hash, 17946933054825405381);
}
