//! DXT1 cuts texels out only where alpha is a cut-out.

use dxtc::{ColorSpace, Format, Options, Texture, TextureOptions};

use crate::support::*;

const BROWN: [u8; 3] = [165, 99, 49];

fn with_alpha(color: [u8; 3], alpha: impl Fn(u32, u32) -> u8) -> Texture {
    paint(32, 32, |x, y| [color[0], color[1], color[2], alpha(x, y)])
}

fn holes(source: &Texture, options: &TextureOptions) -> usize {
    texels(&encode(source, options), 0).iter().filter(|texel| texel[3] == 0).count()
}

#[test]
fn gloss_and_height_keep_their_colour_in_every_level() {
    let wave = |x: u32, _| (127.5 + 127.5 * (x as f32 * 0.39).sin()) as u8;
    let sources = [
        with_alpha(BROWN, |x, _| 8 * x as u8),
        with_alpha(BROWN, wave),
        with_alpha(BROWN, |_, _| 40),
        with_alpha(BROWN, |x, _| if x < 16 { 10 } else { 250 }),
        paint(32, 32, |x, _| [8 * x as u8, 99, 49, 0]),
        with_alpha([128, 128, 255], |x, _| if x < 16 { 0 } else { 255 }),
    ];
    for (number, source) in sources.iter().enumerate() {
        let opaque = fast(Format::Dxt1).swizzle("rgb1".parse().unwrap());
        let (actual, expected) = (encode(source, &fast(Format::Dxt1)), encode(source, &opaque));
        assert_eq!(actual.alpha_mode(), expected.alpha_mode());
        for level in 0..6 {
            let pairs = texels(&actual, level).into_iter().zip(texels(&expected, level));
            pairs.for_each(|(actual, expected)| assert_near(actual, expected, 8));
        }
        // The last is a normal map.
        assert_eq!(actual.color_space() == Some(ColorSpace::Srgb), number < 5, "{number}");
    }
}

#[test]
fn cutouts_are_cut_whether_hard_soft_sparse_or_blank() {
    for (source, expected) in [
        (with_alpha(BROWN, |x, _| if x < 8 { 0 } else { 255 }), 256),
        (with_alpha([200; 3], |x, _| (x.saturating_sub(12) * 40).min(255) as u8), 512),
        (with_alpha(BROWN, |x, y| if x + y == 0 { 0 } else { 255 }), 1),
        (flat(32, 32, [0; 4]), 1024),
    ] {
        assert_eq!(holes(&source, &fast(Format::Dxt1)), expected);
    }
}

#[test]
fn the_options_override_what_alpha_looks_like() {
    let (ramp, hard) = (
        with_alpha(BROWN, |x, _| 8 * x as u8),
        with_alpha(BROWN, |x, _| [0, 255][x as usize / 16]),
    );
    assert_eq!(holes(&ramp, &Options::new(Format::Dxt1).alpha_cutoff(128).into()), 512);
    assert_eq!(holes(&ramp, &fast(Format::Dxt1).keep_coverage(Some(128))), 512);
    assert_eq!(holes(&hard, &fast(Format::Dxt1).normal_map(true)), 0);
    assert_eq!(holes(&hard, &fast(Format::Dxt1).swizzle("rgbb".parse().unwrap())), 0);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn in_the_corpus_materials_keep_their_colour_and_cutouts_are_cut() {
    let folder =
        std::path::PathBuf::from(std::env::var_os("DXTC_CORPUS").unwrap()).join("textures");
    let mut checked = 0;
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let is_cutout = match path.file_name().unwrap().to_str().unwrap().split('_').next() {
            Some("cutout" | "decal" | "ui") => true,
            Some("material") => false,
            _ => continue,
        };
        let holes = holes(&Texture::open(&path).unwrap(), &fast(Format::Dxt1));
        assert_eq!(holes > 0, is_cutout, "{}", path.display());
        checked += 1;
    }
    assert_eq!(checked, 14);
}
