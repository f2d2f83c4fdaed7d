//! The uncompressed formats: their bytes, their containers, and `keep`.

use dxtc::{
    AlphaMode, ColorSpace, Container, Decoding, Format, Mips, PlainFormat, Texture, TextureOptions,
};

use crate::hdr_fixtures::{dxgi_row, legacy_row, stored_floats, wide_samples};
use crate::light::{flat_floats, float_noise, values};
use crate::support::{
    DDS_AND_KTX2, assert_near, assert_refused, at, decode, encode, fast, file, flat, noise,
    picture, texels, word,
};

fn plain(name: &str) -> TextureOptions {
    TextureOptions::default().plain_format(Some(name.parse().unwrap()))
}

#[test]
fn each_format_has_its_bytes_and_its_codes() {
    let source = flat_floats([1.0, 0.5, 0.25, 1.0]);
    for (name, dxgi, vulkan, bytes) in [
        ("r8", 61, 9, &[255][..]),
        ("rg8", 49, 16, &[255, 128]),
        ("bgra8", 87, 44, &[64, 128, 255, 255]),
        ("r16", 56, 70, &[255, 255]),
        ("rg16", 35, 77, &[255, 255, 0, 128]),
        ("rgba16", 11, 91, &[255, 255, 0, 128, 0, 64, 255, 255]),
        ("r16f", 54, 76, &[0, 0x3c]),
        ("r32f", 41, 100, &[0, 0, 0x80, 0x3f]),
        ("rgb9e5", 67, 123, &(256_u32 | 128 << 9 | 64 << 18 | 16 << 27).to_le_bytes()),
        ("rg11b10f", 26, 122, &(15_u32 << 6 | 14 << 17 | 13 << 27).to_le_bytes()),
    ] {
        let texture =
            encode(&source, &plain(name).color_space(ColorSpace::Linear).mips(Mips::Count(1)));
        let dds = texture.to_bytes(&dxtc::WriteOptions::default().dx10(true)).unwrap();
        let ktx2 = file(&texture, Container::Ktx2);
        assert_eq!((word(&dds, at::DXGI), word(&ktx2, 12)), (dxgi, vulkan), "{name}");
        assert_eq!(dds[148..], bytes.repeat(64), "{name}");
        assert!(ktx2.ends_with(&dds[148..]), "{name}");
    }
}

#[test]
fn each_format_comes_back_from_each_container_and_is_kept() {
    let keep = TextureOptions::default().keep_format(true);
    for source in [noise(9, 5, 1), float_noise(9, 5, 1)] {
        for format in PlainFormat::ALL {
            let texture = encode(&source, &plain(format.name()));
            for container in DDS_AND_KTX2 {
                let bytes = file(&texture, container);
                let opened = Texture::from_bytes(&bytes).unwrap();
                assert_eq!(opened.format_name(), format.name());
                assert!(
                    (0..4)
                        .all(|level| opened.level(level).unwrap() == texture.level(level).unwrap()),
                    "{format}"
                );
                assert_eq!(
                    file(&encode(&opened, &keep), container).len(),
                    bytes.len(),
                    "{format} in {container}"
                );
            }
        }
    }
}

#[test]
fn keep_gives_a_file_its_own_texels_again() {
    let bytes: Vec<u8> = (0..20).map(|i| 13 * i).collect();
    let masks = [
        [0x40, 0, 16, 0xf800, 0x7e0, 0x1f, 0],
        [0x41, 0, 16, 0xf00, 0xf0, 0xf, 0xf000],
        [0x40, 0, 24, 0xff_0000, 0xff00, 0xff, 0],
        [0x41, 0, 32, 0x3ff0_0000, 0xf_fc00, 0x3ff, 0xc000_0000],
        [0x2_0000, 0, 8, 0xff, 0, 0, 0],
        [0x2_0000, 0, 16, 0xffff, 0, 0, 0],
        [0x2_0001, 0, 16, 0xff, 0, 0, 0xff00],
        [0x2, 0, 8, 0, 0, 0, 0xff],
        [0x8_0000, 0, 16, 0xff, 0xff00, 0, 0],
    ];
    let keep = TextureOptions::default().keep_format(true);
    for pixel_format in masks {
        let theirs = legacy_row(pixel_format, 5, &bytes[..5 * pixel_format[2] as usize / 8]);
        let ours = file(&encode(&Texture::from_bytes(&theirs).unwrap(), &keep), Container::Dds);
        assert_eq!(ours[76..], theirs[76..], "{pixel_format:x?}");
    }
    for container in DDS_AND_KTX2 {
        for theirs in wide_samples(container) {
            let opened = Texture::from_bytes(&theirs).unwrap();
            let ours = Texture::from_bytes(&file(&encode(&opened, &keep), container)).unwrap();
            let finite = |it: &Texture| {
                stored_floats(it)
                    .iter()
                    .map(|it| it.map(|it| it.clamp(-6e4, 6e4).max(-6e4)))
                    .collect::<Vec<_>>()
            };
            assert_eq!(
                (ours.format_name(), finite(&ours)),
                (opened.format_name(), finite(&opened))
            );
        }
    }
}

#[test]
fn packed_floats_are_the_nearest_and_stay_finite() {
    for (name, precision, greatest) in
        [("rgb9e5", 1.0 / 400.0, 65_408.0), ("rg11b10f", 1.0 / 60.0, 64_512.0)]
    {
        let source = float_noise(32, 32, 2);
        for (ours, exact) in
            values(&encode(&source, &plain(name)), 0).iter().zip(values(&source, 0))
        {
            let largest = exact[..3].iter().fold(1e-4, |a: f32, &b| a.max(b));
            assert!(
                (0..3).all(|i| (ours[i] - exact[i]).abs() <= precision * largest),
                "{name}: {ours:?}"
            );
        }
        let wild = encode(&flat_floats([-1.0, f32::NAN, 1e9, 1.0]), &plain(name));
        assert_eq!(values(&wild, 0)[0], [0.0, 0.0, greatest, 1.0]);
    }
}

#[test]
fn masks_of_more_than_eight_bits_keep_their_values() {
    let luminance = legacy_row([0x2_0000, 0, 16, 0xffff, 0, 0, 0], 1, &[1, 2]);
    assert_eq!(
        Texture::from_bytes(&luminance).unwrap().level(0).unwrap(),
        [1, 2, 1, 2, 1, 2, 255, 255]
    );
    let ten_bits = Texture::from_bytes(&dxgi_row(24, 1, &[1, 0, 0, 0])).unwrap();
    assert!((stored_floats(&ten_bits)[0][0] * 1023.0 - 1.0).abs() < 0.01);
}

#[test]
fn a_palette_is_applied() {
    let with_palette = |flags: u32, bits, alpha: u8, indices: &[u8]| {
        let palette = (0..=255).flat_map(|i| [i, !i, 7, alpha & i]).chain(indices.iter().copied());
        legacy_row([flags, 0, bits, 0, 0, 0, 0], 2, &palette.collect::<Vec<_>>())
    };
    assert_eq!(
        picture(&with_palette(0x20, 8, 255, &[1, 200])),
        [[1, 254, 7, 1], [200, 55, 7, 200]]
    );
    assert_eq!(
        picture(&with_palette(0x20, 8, 0, &[1, 200])),
        [[1, 254, 7, 255], [200, 55, 7, 255]]
    );
    assert_eq!(
        picture(&with_palette(0x21, 16, 0, &[1, 9, 2, 8])),
        [[1, 254, 7, 9], [2, 253, 7, 8]]
    );
    assert_refused(&with_palette(0x20, 8, 0, &[1]), "truncated");
    assert_refused(&with_palette(0x8, 4, 0, &[1]), "16-colour palette");
}

#[test]
fn any_format_with_alpha_premultiplies_once() {
    let glass = flat(8, 8, [200, 100, 40, 128]);
    for options in
        [fast(Format::Bc7), fast(Format::Dxt5), plain("rgba8"), plain("bgra8"), plain("rgba16")]
    {
        let options = options.premultiply(true);
        let stored = encode(&glass, &options);
        assert_near(texels(&stored, 2)[0], [100, 50, 20, 128], 1);
        assert_near(texels(&encode(&stored, &options), 2)[0], [100, 50, 20, 128], 1);
        let in_light = encode(&glass, &options.color_space(ColorSpace::Srgb));
        assert_near(texels(&in_light, 2)[0], [147, 72, 26, 128], 1);
        for (texture, container) in [stored, in_light].iter().zip(DDS_AND_KTX2) {
            let opened = Texture::from_bytes(&file(texture, container)).unwrap();
            assert_eq!(opened.alpha_mode(), AlphaMode::Premultiplied);
            assert_near(decode(&opened, 0, Decoding::Straight)[0], [200, 100, 40, 128], 3);
        }
    }
    let light = encode(&flat_floats([8.0, 2.0, 1.0, 0.5]), &plain("rgba16f").premultiply(true));
    assert_eq!(values(&light, 1)[0], [4.0, 1.0, 0.5, 0.5]);
    let data = encode(&glass.named("a_orm.png"), &plain("rgba8").premultiply(true));
    assert_eq!(texels(&data, 0)[0], [200, 100, 40, 128]);
}
