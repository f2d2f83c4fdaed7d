//! What mip filtering makes of colour, alpha and normals.

use dxtc::{AlphaMode, Codec, ColorSpace, Edge, Format, ImageView, MipFilter, Mips};
use dxtc::{Options, Quality, Texture, TextureOptions};
use sha2::{Digest, Sha256};

use crate::support::*;

const BLACK: Texel = [0, 0, 0, 255];
const WHITE: Texel = [255; 4];

fn with_alpha(mode: AlphaMode) -> TextureOptions {
    Options::new(Format::Dxt5).alpha_mode(mode).into()
}

#[test]
fn a_checker_becomes_188_in_srgb_and_128_in_linear() {
    for (space, grey) in [(ColorSpace::Srgb, 188), (ColorSpace::Linear, 128)] {
        let mips = chain(&checker(64, [BLACK, WHITE]), &fast(Format::Dxt5).color_space(space));
        for level in 1..7 {
            assert!(texels(&mips, level).iter().all(|&texel| texel == [grey, grey, grey, 255]));
        }
    }
    assert_eq!(texels(&chain(&checker(2, [BLACK, WHITE]), &fast(Format::Bc4)), 1)[0][0], 128);
}

#[test]
fn every_flat_value_stays_itself() {
    for &filter in MipFilter::ALL {
        for &mode in AlphaMode::ALL {
            for value in 0..=u8::MAX {
                let texel = [value, 255 - value, value / 2, value.wrapping_mul(77)];
                let mips = chain(&flat(7, 5, texel), &with_alpha(mode).mip_filter(filter));
                assert_eq!(texels(&mips, 2), [texel], "{filter} {mode}");
            }
        }
    }
}

/// The mean of the area that a texel of the next level covers, by the textbook in `f64`.
fn reference(above: &[Texel], from: [u32; 3], to: [u32; 3], at: [u32; 3]) -> [f64; 4] {
    let light = |v: f64| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
    let srgb = |l: f64| if l <= 0.0031308 { 12.92 * l } else { 1.055 * l.powf(1.0 / 2.4) - 0.055 };
    let (mut color, mut weights, mut alpha) = ([0.0; 3], 0.0, 0.0);
    for (i, texel) in (0..).zip(above) {
        let place = [i % from[0], i / from[0] % from[1], i / from[0] / from[1]];
        let overlap = |axis: usize| {
            let (start, end) = (at[axis] * from[axis], (at[axis] + 1) * from[axis]);
            let inside = end.min((place[axis] + 1) * to[axis]);
            f64::from(inside.saturating_sub(start.max(place[axis] * to[axis])))
                / f64::from(from[axis])
        };
        let area = overlap(0) * overlap(1) * overlap(2);
        let weight = area * f64::from(texel[3]).max(1e-12);
        (0..3).for_each(|c| color[c] += weight * light(f64::from(texel[c]) / 255.0));
        weights += weight;
        alpha += area * f64::from(texel[3]);
    }
    let [r, g, b] = color.map(|sum| 255.0 * srgb(sum / weights));
    [r, g, b, alpha]
}

#[test]
fn every_level_of_every_size_is_the_weighted_mean_of_the_one_above() {
    let sizes = [(9, 9, 1), (6, 10, 1), (256, 1, 1), (1, 37, 1), (70, 12, 1), (6, 4, 5), (2, 2, 8)];
    for (width, height, depth) in sizes {
        let source = Texture::volume((0..depth).map(|seed| noise(width, height, seed))).unwrap();
        let mips = chain(&source, &TextureOptions::default());
        let shape = mips.shape();
        let size = |l| [shape.level_size(l).0, shape.level_size(l).1, shape.level_depth(l)];
        assert_eq!(size(shape.levels - 1), [1; 3]);
        assert_ne!(size(shape.levels - 2), [1; 3]);
        for level in 1..shape.levels {
            let (above, to) = (texels(&mips, level - 1), size(level));
            for (i, actual) in (0..).zip(texels(&mips, level)) {
                let at = [i % to[0], i / to[0] % to[1], i / to[0] / to[1]];
                let expected = reference(&above, size(level - 1), to, at);
                let near = (0..4).all(|c| (f64::from(actual[c]) - expected[c]).abs() < 0.6);
                assert!(near, "{shape:?} level {level}: {actual:?}, not {expected:?}");
            }
        }
    }
}

#[test]
fn invisible_colour_never_bleeds_but_carries_down_alone() {
    let (red, hidden) = ([200, 0, 0, 255], [0, 255, 0, 0]);
    let speckled = noise(64, 64, 3);
    let alphas = texels(&speckled, 0);
    let source = paint(64, 64, |x, y| match alphas[(64 * y + x) as usize][3] {
        alpha @ 1.. if x < 24 => [200, 0, 0, alpha],
        _ => hidden,
    });
    for &filter in MipFilter::ALL {
        let level = texels(&chain(&source, &fast(Format::Dxt5).mip_filter(filter)), 1);
        assert!(level.iter().all(|texel| texel[3] == 0 || texel[..3] == red[..3]), "{filter}");
        assert_eq!(level[31], hidden);
    }
}

#[test]
fn data_alpha_weights_nothing() {
    let source = checker(2, [[255, 0, 0, 255], [0, 255, 0, 0]]);
    assert_eq!(texels(&chain(&source, &with_alpha(AlphaMode::Data)), 1), [[188, 188, 0, 128]]);
    assert_eq!(texels(&chain(&source, &with_alpha(AlphaMode::Straight)), 1), [[255, 0, 0, 128]]);
}

#[test]
fn premultiplied_colour_is_weighted_once() {
    let options = with_alpha(AlphaMode::Premultiplied);
    let mean = |texels_of_checker, options: &TextureOptions| {
        texels(&chain(&checker(2, texels_of_checker), options), 1)[0]
    };
    assert_eq!(mean([[128, 64, 0, 128], [0; 4]], &options), [64, 32, 0, 64]);
    assert_eq!(mean([BLACK, WHITE], &options), [188, 188, 188, 255]);
    assert_eq!(mean([[200, 100, 0, 0], [0; 4]], &options), [100, 50, 0, 0], "added light");
    let in_light = options.color_space(ColorSpace::Srgb);
    assert_eq!(mean([WHITE, [0; 4]], &in_light), [188, 188, 188, 128]);
}

#[test]
fn normals_are_renormalised() {
    let options = fast(Format::Dxt5).normal_map(true);
    let ridges = checker(8, [[218, 128, 218, 255], [37, 128, 218, 255]]);
    assert_near(texels(&chain(&ridges, &options), 1)[0], [128, 128, 255, 255], 0);
    for &filter in MipFilter::ALL {
        let mips = chain(&noise(33, 20, 1), &options.clone().mip_filter(filter));
        for texel in (1..6).flat_map(|level| texels(&mips, level)) {
            let square: f64 =
                texel[..3].iter().map(|&v| (f64::from(v) / 127.5 - 1.0).powi(2)).sum();
            assert!((square.sqrt() - 1.0).abs() < 0.01, "{texel:?}");
        }
    }
    let without_z = chain(&flat(4, 4, [204, 128, 0, 255]), &fast(Format::Bc5).normal_map(true));
    assert_near(texels(&without_z, 2)[0], [204, 128, 229, 255], 1);
}

#[test]
fn lanczos_keeps_more_contrast_than_the_box() {
    let wave = [176, 176, 128, 80, 80, 80, 128, 176];
    let source = paint(64, 4, |x, _| [wave[x as usize % 8], 0, 0, 255]);
    let energy = |filter| {
        let options = fast(Format::Bc4).mip_filter(filter).edge(Edge::Wrap);
        let level = texels(&chain(&source, &options), 1);
        level.iter().map(|texel| (i32::from(texel[0]) - 128).pow(2)).sum::<i32>()
    };
    assert!(energy(MipFilter::Lanczos) > energy(MipFilter::Box) * 11 / 10);
}

#[test]
fn only_wrapped_edges_see_the_other_side() {
    let source = paint(32, 32, |x, y| if x == 31 || y == 31 { WHITE } else { BLACK });
    let level = |edge| {
        texels(&chain(&source, &fast(Format::Dxt5).mip_filter(MipFilter::Lanczos).edge(edge)), 1)
    };
    for index in [16 * 8, 8] {
        assert_eq!(level(Edge::Clamp)[index], BLACK);
        assert!(level(Edge::Wrap)[index][0] > 64);
    }
}

#[test]
fn the_level_count_is_a_cap() {
    let levels = |mips| encode(&noise(20, 8, 0), &fast(Format::Dxt5).mips(mips)).shape().levels;
    assert_eq!(
        [Mips::Count(1), Mips::Count(3), Mips::Count(99), Mips::Full].map(levels),
        [1, 3, 5, 5]
    );
    assert!(
        Codec::cpu()
            .encode_texture(&noise(4, 4, 0), &fast(Format::Dxt5).mips(Mips::Count(0)))
            .is_err()
    );
    assert_eq!(
        ["FULL", "4"].map(|text| text.parse().ok()),
        [Some(Mips::Full), Some(Mips::Count(4))]
    );
    assert!("0".parse::<Mips>().is_err());
}

#[test]
fn each_level_holds_the_blocks_of_its_mip_however_the_work_is_split() {
    let array = Texture::array([noise(333, 216, 1), noise(333, 216, 2)]).unwrap();
    let mut sources = vec![
        noise(512, 328, 0),
        noise(300, 250, 0),
        noise(4100, 20, 0),
        noise(2, 40_000, 0),
        array,
    ];
    sources.extend(shapes());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (format, mips) in [(Format::Dxt5, Mips::Full), (Format::Dxt1, Mips::Count(2))] {
        let (options, codec) = (fast(format).mips(mips), Codec::cpu());
        let together = codec.encode_textures(&sources, &options).unwrap();
        for (source, texture) in sources.iter().zip(together) {
            assert_eq!(one_thread.install(|| encode(source, &options)), texture);
            let (mips, shape) = (chain(source, &options), texture.shape());
            for level in 0..shape.levels {
                for index in 0..shape.images(level) {
                    let (width, height) = shape.level_size(level);
                    let image = ImageView::new(mips.image(level, index).unwrap(), width, height);
                    let blocks =
                        codec.encode(image.unwrap(), &Options::new(format).quality(Quality::Fast));
                    assert!(
                        texture.image(level, index).unwrap() == blocks.unwrap(),
                        "{shape:?} {level}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_filters_bytes_are_pinned() {
    let source = paint(90, 52, |x, y| (x + 90 * y).wrapping_mul(0x9e37_79b9).to_le_bytes());
    let mut hash = Sha256::new();
    for &filter in MipFilter::ALL {
        let normals = fast(Format::Bc5).normal_map(true);
        for options in AlphaMode::ALL.iter().map(|&mode| with_alpha(mode)).chain([normals]) {
            let mips = chain(&source, &options.mip_filter(filter));
            (1..7).for_each(|level| hash.update(mips.level(level).unwrap()));
        }
    }
    assert_eq!(word(&hash.finalize(), 0), 2_195_202_773);
}
