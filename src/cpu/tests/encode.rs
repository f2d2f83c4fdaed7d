//! Every SIMD level of this machine gives the same bytes.

#[path = "../../../tests/common/corpus.rs"]
mod corpus;
#[path = "../../../tests/common/halves.rs"]
mod halves;
#[path = "../../../tests/common/patterns.rs"]
mod patterns;
#[path = "../../../tests/common/scene.rs"]
mod scene;

use fearless_simd::Level;

use super::levels;
use crate::cpu::dispatch::encode_at;
use crate::cpu::rdo::optimize_at;
use crate::format::rdo::Rdo;
use crate::format::{AlphaRounding, EncodeParams, Format, Options, Quality, TexelType};
use crate::texture::{ImageView, Surface};

fn check(name: &str, image: ImageView<'_>, options: &Options) {
    let encode = |level| {
        let mut blocks = vec![0x5a; options.format.encoded_len(image.width(), image.height())];
        let surfaces = &mut [Surface { image, blocks: &mut blocks }];
        encode_at(level, surfaces, &EncodeParams::new(options));
        if let Some(rdo) = Rdo::new(options) {
            optimize_at(level, surfaces, &rdo);
        }
        blocks
    };
    let expected = encode(Level::new());
    for level in levels() {
        let wrong = encode(level).iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(wrong, None, "{name} on {level:?} with {options:?}");
    }
}

#[test]
fn levels_agree_on_every_format_and_option() {
    let mut rgba = patterns::patchwork(1, 277, 30);
    // Groups of one solid colour take a path of their own.
    rgba[..4 * 277 * 8].fill(77);
    let halves = halves::spread(&rgba, 277, 1);
    for &format in Format::ALL {
        let texels = if format.texel_type() == TexelType::Rgba8 { &rgba } else { &halves };
        let image = ImageView::whole_of(format.texel_type(), texels, (277, 30));
        for &quality in Quality::ALL {
            let plain = Options::new(format).quality(quality);
            check("plain", image, &plain);
            let weighted = plain.weight_by_alpha(true).alpha_rounding(AlphaRounding::Dither);
            check("weighted", image, &weighted.alpha_cutoff(0));
            let perceptual = plain.perceptual(true).alpha_rounding(AlphaRounding::Truncate);
            check("perceptual", image, &perceptual);
        }
    }
}

#[test]
fn levels_agree_on_rate_distortion_optimisation() {
    let scene = scene::scene(277, 70);
    let image = ImageView::try_from(&scene).unwrap();
    for &format in Format::ALL.iter().filter(|it| it.info().rdo_prices.is_some()) {
        let plain = Options::new(format).quality(Quality::Fast);
        check("plain", image, &plain.rdo(20));
        check("weighted", image, &plain.rdo(100).weight_by_alpha(true).perceptual(true));
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn levels_agree_on_the_corpus() {
    for (name, image) in corpus::textures() {
        let (width, height) = image.dimensions();
        for (quality, rows) in
            [(Quality::Fast, height), (Quality::Balanced, 64), (Quality::Best, 8)]
        {
            let middle = &image.as_raw()[(4 * width * ((height - rows) / 2)) as usize..];
            let view = ImageView::with_stride(middle, width, rows, 4 * width as usize).unwrap();
            for format in [Format::Dxt5, Format::Bc7] {
                check(&name, view, &Options::new(format).quality(quality));
            }
        }
    }
}
