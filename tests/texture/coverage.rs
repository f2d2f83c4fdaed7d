//! Alpha-tested textures keep their density, once compressed.

use dxtc::{Format, MipFilter, Options, Texture, TextureOptions};

use crate::support::*;

fn share(texture: &Texture, level: u32, cutoff: u8) -> f64 {
    let texels = texels(texture, level);
    100.0 * texels.iter().filter(|texel| texel[3] >= cutoff).count() as f64 / texels.len() as f64
}

/// The most points by which a level of at least 16×16 differs from the base.
fn drift(texture: &Texture, cutoff: u8) -> f64 {
    let (shape, base) = (texture.shape(), share(texture, 0, cutoff));
    let levels = (1..shape.levels).filter(|&level| shape.width.min(shape.height) >> level >= 16);
    levels.map(|level| (share(texture, level, cutoff) - base).abs()).fold(0.0, f64::max)
}

fn assert_kept(source: &Texture, name: &str) {
    for cutoff in [64, 128, 200] {
        for options in [Format::Dxt5, Format::Dxt3, Format::Dxt1, Format::Bc7].map(Options::new) {
            for &filter in MipFilter::ALL {
                let kept = TextureOptions::new(options.alpha_cutoff(cutoff))
                    .keep_coverage(Some(cutoff))
                    .mip_filter(filter);
                let drift = drift(&encode(source, &kept), cutoff);
                assert!(drift <= 2.0, "{name} drifts {drift:.2} points with {kept:?}");
            }
        }
    }
}

#[test]
fn thin_blades_keep_their_share() {
    let mut random = fastrand::Rng::with_seed(5);
    let blades: Vec<_> = (0..256).map(|_| random.u32(..4) == 0).collect();
    let grass = paint(128, 128, |x, y| [0, 160, 0, 255 * u8::from(blades[(x + y / 3) as usize])]);
    assert!(drift(&encode(&grass, &fast(Format::Dxt5)), 128) > 10.0);
    assert_kept(&grass, "grass");
}

#[test]
fn a_mesh_whose_mips_are_flat_keeps_its_share() {
    assert_kept(&checker(64, [[9, 9, 9, 255], [9, 9, 9, 0]]), "mesh");
}

fn assert_kept_in_astc(source: &Texture, name: &str) {
    for format in
        [Format::Uastc, Format::Astc4x4, Format::Astc6x6, Format::Astc8x8, Format::Astc12x12]
    {
        for cutoff in [64, 128, 200] {
            let kept = TextureOptions::from(format).max_size(Some(256)).keep_coverage(Some(cutoff));
            let drift = drift(&encode(source, &kept), cutoff);
            // The smallest level is then only four blocks.
            let most = if format == Format::Astc12x12 { 3.0 } else { 2.0 };
            assert!(drift <= most, "{name} drifts {drift:.2} points at {cutoff} in {format}");
        }
    }
}

#[test]
fn leaves_keep_their_share_in_astc() {
    let is_leaf = |x: u32, y: u32| (x % 13).pow(2) + ((y + x / 13 * 5) % 11).pow(2) < 50;
    let leaves = paint(128, 128, |x, y| [0, 160, 0, 255 * u8::from(is_leaf(x, y))]);
    assert!(drift(&encode(&leaves, &fast(Format::Astc4x4)), 200) > 10.0);
    assert_kept_in_astc(&leaves, "leaves");
}

#[test]
fn each_layer_keeps_its_own_share_and_the_base_is_untouched() {
    let layers = [flat(32, 32, [1, 2, 3, 255]), flat(32, 32, [1, 2, 3, 0]), noise(32, 32, 0)];
    let source = Texture::array(layers).unwrap();
    let mips = chain(&source, &fast(Format::Dxt5).keep_coverage(Some(128)));
    assert_eq!(texels(&mips, 0), texels(&source, 0));
    assert_eq!(texels(&mips, 5)[..2], [[1, 2, 3, 255], [1, 2, 3, 0]]);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn foliage_of_the_corpus_keeps_its_share() {
    for name in ["cutout_pine.png", "cutout_tree-branch.png"] {
        let source = Texture::open(crate::corpus::folder("textures").join(name)).unwrap();
        assert_kept(&source, name);
        assert_kept_in_astc(&source, name);
    }
}

/// BC7 errs more in alpha than DXT5 does, where alpha is soft and varies with colour.
#[test]
#[ignore = "needs DXTC_CORPUS"]
fn soft_edges_of_the_corpus_keep_their_share_in_bc7() {
    for name in ["decal_scifi-vent.png", "particle_explosion-sheet.png"] {
        let source = Texture::open(crate::corpus::folder("textures").join(name)).unwrap();
        for cutoff in [64, 128, 200] {
            let kept = fast(Format::Bc7).max_size(Some(512)).keep_coverage(Some(cutoff));
            let drift = drift(&encode(&source, &kept), cutoff);
            assert!(drift <= 2.0, "{name} drifts {drift:.2} points at {cutoff}");
        }
    }
}
