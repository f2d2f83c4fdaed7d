//! Pins the bytes of whole output files, for each format and quality and for each processing step.
//! `scripts/cross` checks the same hashes on ARM and on Windows.
//!
//! A change that moves a hash on purpose updates `pinned.tsv` from the failure's message, and
//! raises `ENCODER_REVISION` so that build caches are invalidated.

use dxtc::{
    AlphaMode, AlphaRounding, BlockFit, Codec, ColorSpace, Container, Edge, Format, MipFilter,
    Options, PowerOfTwo, Quality, TexelType, Texture, TextureOptions, WriteOptions,
};

use crate::light::{float_noise, stored_as};
use crate::patterns::patchwork;
use crate::support::{chain, encode, fast, formats, needs_ktx2, sha256, shapes};

fn source(width: u32, height: u32) -> Texture {
    Texture::from_rgba(patchwork(19, width, height), width, height).unwrap()
}

/// One hash over the textures in DDS, unless they are ASTC, and in KTX2.
fn hash_files(textures: impl IntoIterator<Item = Texture>) -> String {
    let [dds, ktx2] = [Container::Dds, Container::Ktx2].map(WriteOptions::new);
    let files = |texture: Texture| {
        let first = if texture.format().is_some_and(needs_ktx2) { 2 } else { 0 };
        let ways = [dds, dds.dx10(true), ktx2, ktx2.zstd(true)].into_iter().skip(first);
        ways.map(move |how| texture.to_bytes(&how).unwrap())
    };
    sha256(textures.into_iter().flat_map(files))
}

/// Compares named hashes with the lines of `pinned.tsv` that start with `group`.
#[track_caller]
fn assert_pinned(group: &str, hashes: impl IntoIterator<Item = (String, String)>) {
    let actual: Vec<_> =
        hashes.into_iter().map(|(name, hash)| format!("{group}\t{name}\t{hash}")).collect();
    let pinned: Vec<_> =
        include_str!("pinned.tsv").lines().filter(|line| line.starts_with(group)).collect();
    let changed = actual.iter().filter(|line| !pinned.contains(&line.as_str()));
    let changed: String = changed.map(|line| format!("{line}\n")).collect();
    assert!(changed.is_empty(), "these lines are not in pinned.tsv:\n{changed}");
    assert_eq!(actual.len(), pinned.len(), "pinned.tsv has lines that nothing checks");
}

#[test]
fn each_format_and_quality_gives_its_pinned_bytes() {
    let source = source(70, 45);
    let mut hashes = Vec::new();
    for &format in Format::ALL {
        for &quality in Quality::ALL {
            let plain = Options::new(format).quality(quality).alpha_cutoff(128);
            let variants = [
                plain,
                plain.weight_by_alpha(true).alpha_rounding(AlphaRounding::Dither).alpha_cutoff(0),
                plain.perceptual(true).alpha_rounding(AlphaRounding::Truncate),
            ];
            let textures = variants.map(|options| encode(&source, &options.into()));
            hashes.push((format!("{format} {quality}"), hash_files(textures)));
        }
    }
    assert_pinned("format", hashes);
}

#[test]
fn each_processing_step_gives_its_pinned_bytes() {
    let dxt5 = || fast(Format::Dxt5);
    let with_alpha = |mode| TextureOptions::new(Options::new(Format::Dxt5).alpha_mode(mode));
    let steps = [
        ("box filter", dxt5()),
        ("auto format", dxt5().auto_format(true)),
        ("lanczos", dxt5().mip_filter(MipFilter::Lanczos)),
        ("wrap", dxt5().mip_filter(MipFilter::Lanczos).edge(Edge::Wrap)),
        ("linear", dxt5().color_space(ColorSpace::Linear)),
        ("normal map", dxt5().normal_map(true)),
        ("coverage dxt1", fast(Format::Dxt1).keep_coverage(Some(100))),
        ("coverage dxt3", fast(Format::Dxt3).keep_coverage(Some(100))),
        ("coverage dxt5", dxt5().keep_coverage(Some(100))),
        ("pad", dxt5().block_fit(BlockFit::Pad)),
        ("resize", dxt5().block_fit(BlockFit::Resize)),
        ("max size", dxt5().max_size(Some(7))),
        ("flip", dxt5().flip_vertically(true)),
        ("mitchell", dxt5().mip_filter(MipFilter::Mitchell)),
        ("size", dxt5().size(Some((41, 41)))),
        ("pow2", dxt5().pow2(Some(PowerOfTwo::Nearest))),
        ("bleed", dxt5().bleed(true)),
        ("bleed and wrap", dxt5().bleed(true).edge(Edge::Wrap)),
        (
            "swizzle and invert",
            dxt5().swizzle("a1gr".parse().unwrap()).invert("b".parse().unwrap()),
        ),
        ("keep", dxt5().keep_format(true)),
        ("rgba8", dxt5().uncompressed(true)),
        ("premultiplied source", with_alpha(AlphaMode::Premultiplied)),
        ("alpha as data", with_alpha(AlphaMode::Data)),
        ("premultiply in linear light", fast(Format::Dxt4).color_space(ColorSpace::Srgb)),
    ];
    let mut sources = shapes();
    // This one is large enough for `fast` to work through it band by band.
    sources.push(source(330, 264));
    // Compressed sources are decoded, unswizzled or un-premultiplied first.
    let small = source(22, 18);
    sources.extend([Format::Dxt4, Format::Dxt5nm, Format::Rxgb].map(|f| encode(&small, &fast(f))));
    sources.push(encode(&small, &fast(Format::Dxt2).color_space(ColorSpace::Srgb)));
    let hashes = steps.map(|(name, options)| {
        // KTX2 cannot hold a flipped cube.
        let sources = sources.iter().filter(|source| name != "flip" || source.shape().faces == 1);
        (name.to_owned(), hash_files(sources.map(|source| encode(source, &options))))
    });
    assert_pinned("step", hashes);
}

/// These are the levels before they are encoded, so a change to an encoder moves none of them.
#[test]
fn each_step_on_floats_gives_its_pinned_bytes() {
    let bc6h = || fast(Format::Bc6h);
    let steps = [
        ("mips", bc6h()),
        ("lanczos", bc6h().mip_filter(MipFilter::Lanczos).size(Some((41, 23)))),
        ("bleed", bc6h().bleed(true)),
        ("normal map", fast(Format::Bc6hSigned).normal_map(true)),
        ("panorama", bc6h().cube_from_panorama(Some(19))),
        ("panorama to bytes", fast(Format::Bc7).cube_from_panorama(Some(40))),
        ("signed", fast(Format::Bc5Signed)),
        ("straight alpha", stored_as(TexelType::Rgba32Float)),
        ("words", stored_as(TexelType::Rgba16)),
    ];
    let sources = [float_noise(70, 45, 1), source(70, 45)];
    let hashes = steps.map(|(name, options)| {
        let levels =
            |it: Texture| (0..it.shape().levels).map(move |n| it.level(n).unwrap().to_vec());
        (name.to_owned(), sha256(sources.iter().flat_map(|it| levels(chain(it, &options)))))
    });
    assert_pinned("float", hashes);
}

#[test]
fn each_zstandard_level_gives_its_pinned_bytes() {
    let texture = encode(&source(200, 120), &fast(Format::Dxt5));
    let file = |level| texture.to_bytes(&WriteOptions::new(Container::Ktx2).zstd_level(level));
    let hash = sha256((1..=22).map(|level| file(level).unwrap()));
    assert_pinned("zstd", [("levels 1 to 22".to_owned(), hash)]);
}

#[test]
fn each_format_gives_its_pinned_bytes_under_rdo() {
    let source = source(70, 45);
    let hashes = formats().map(|format| {
        let options = Options::new(format).alpha_cutoff(128).rdo(60).into();
        (format.to_string(), hash_files([encode(&source, &options)]))
    });
    assert_pinned("rdo", hashes);
}

/// Random blocks reach every mode, including those that our encoders never write.
#[test]
fn each_format_decodes_to_its_pinned_texels() {
    let hashes = Format::ALL.iter().map(|&format| {
        let blocks = (0..format.encoded_len(128, 128) as u32)
            .map(|i| (i.wrapping_mul(0x9e37_79b9).wrapping_pow(3) >> 24) as u8);
        let (codec, blocks) = (Codec::cpu(), blocks.collect::<Vec<_>>());
        let floats = codec.decode_floats(format, &blocks, 128, 128).unwrap();
        let floats = floats.into_iter().flat_map(f32::to_le_bytes).collect();
        (format.to_string(), sha256([codec.decode(format, &blocks, 128, 128).unwrap(), floats]))
    });
    assert_pinned("decode", hashes);
}
