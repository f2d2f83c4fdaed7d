//! Colour in other primaries becomes sRGB, and nothing else does.

use std::borrow::Cow;

use dxtc::{ColorSpace, Container, Decoding, Format, Role, Texture, TextureOptions};
use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutStore, LutType, LutWarehouse, Matrix3d,
};

use crate::fixtures::{Psd, Tiff};
use crate::support::{Texel, assert_near, decode, encode, fast, file, flat, picture, texels, word};

const STORED: Texel = [200, 80, 60, 255];
/// The same colour of Display P3, in sRGB.
const CONVERTED: Texel = [216, 69, 50, 255];

fn p3() -> Vec<u8> {
    ColorProfile::new_display_p3().encode().unwrap()
}

fn png(chunks: &[(&[u8; 4], Vec<u8>)], icc: Option<Vec<u8>>) -> Vec<u8> {
    let (mut info, mut file) = (png::Info::with_size(4, 4), Vec::new());
    (info.color_type, info.icc_profile) = (png::ColorType::Rgba, icc.map(Cow::from));
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    for (name, data) in chunks {
        writer.write_chunk(png::chunk::ChunkType(**name), data).unwrap();
    }
    writer.write_image_data(&STORED.repeat(16)).unwrap();
    writer.finish().unwrap();
    file
}

fn encoded(source: &Texture, options: TextureOptions) -> Texel {
    texels(&encode(source, &options.uncompressed(true)), 1)[0]
}

#[test]
fn each_way_to_say_display_p3_is_converted() {
    let numbers = |all: &[u32]| all.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
    let chromaticities = numbers(&[31_270, 32_900, 68_000, 32_000, 26_500, 69_000, 15_000, 6000]);
    let psd = Psd { resources: vec![(1039, p3())], ..Psd::new((4, 4), 3, 8) };
    let with_encoder = |write: fn(&mut std::io::Cursor<Vec<u8>>)| {
        let mut file = std::io::Cursor::default();
        write(&mut file);
        file.into_inner()
    };
    fn write(mut encoder: impl image::ImageEncoder) {
        encoder.set_icc_profile(p3()).unwrap();
        encoder.write_image(&STORED[..3].repeat(16), 4, 4, image::ExtendedColorType::Rgb8).unwrap();
    }
    let files = [
        png(&[], Some(p3())),
        png(&[(b"cICP", vec![12, 13, 0, 1])], None),
        png(&[(b"cHRM", chromaticities)], None),
        psd.write(&[200, 80, 60].map(|it| vec![it; 16])),
        with_encoder(|file| write(image::codecs::tiff::TiffEncoder::new(file))),
        with_encoder(|file| write(image::codecs::webp::WebPEncoder::new_lossless(file))),
        with_encoder(|file| write(image::codecs::jpeg::JpegEncoder::new_with_quality(file, 100))),
    ];
    for file in files {
        let source = Texture::from_bytes(&file).unwrap();
        assert_near(picture(&file)[0], CONVERTED, 1);
        assert_eq!(encoded(&source, TextureOptions::default()), picture(&file)[0]);
        assert_near(encoded(&source, TextureOptions::default().ignore_profile(true)), STORED, 1);
    }
}

#[test]
fn srgb_a_bare_gamma_and_a_damaged_profile_change_nothing() {
    let srgb = ColorProfile::new_srgb().encode().unwrap();
    let gamma = [(b"gAMA", 100_000_u32.to_be_bytes().to_vec())];
    for file in [png(&[], Some(srgb)), png(&gamma, None), png(&[], Some(p3()[..200].to_vec()))] {
        assert!(Texture::from_bytes(&file).unwrap() == flat(4, 4, STORED));
    }
}

#[test]
fn normals_and_data_are_never_converted() {
    let source = flat(4, 4, STORED).with_icc_profile(&p3());
    let plain = TextureOptions::default;
    assert_eq!(encoded(&source.clone().named("a_orm.png"), plain()), STORED);
    assert_eq!(decode(&source.clone().named("a_orm.png"), 0, Decoding::Straight)[0], STORED);
    assert_eq!(encoded(&source, plain().role(Some(Role::Data))), STORED);
    assert_eq!(encoded(&source, plain().color_space(ColorSpace::Linear)), STORED);
    assert_eq!(texels(&encode(&source, &fast(Format::Bc5)), 0)[0], [200, 80, 0, 255]);
    let normal = [148, 108, 252, 255];
    assert_eq!(
        texels(
            &encode(&flat(4, 4, normal).with_icc_profile(&p3()), &plain().uncompressed(true)),
            0
        )[0],
        normal
    );
}

/// A curve for each input, and then a grid of two points a side. `passes` says whether a corner has
/// one of the profile's three colorants.
fn table(
    profile: &ColorProfile,
    inputs: u8,
    curve: &[u16],
    passes: fn(usize, usize) -> bool,
) -> LutWarehouse {
    let xyz = |corner: usize| {
        let sum =
            |row: [f64; 3]| (0..3).map(|i| row[i] * f64::from(passes(corner, i))).sum::<f64>();
        profile.colorant_matrix().v.map(|row| (32_768.0 * sum(row)) as u16)
    };
    LutWarehouse::Lut(LutDataType {
        num_input_channels: inputs,
        num_output_channels: 3,
        num_clut_grid_points: 2,
        matrix: Matrix3d::IDENTITY,
        num_input_table_entries: curve.len() as u16,
        num_output_table_entries: 2,
        input_table: LutStore::Store16(curve.repeat(inputs.into())),
        clut_table: LutStore::Store16((0..1 << inputs).flat_map(xyz).collect()),
        output_table: LutStore::Store16([0, 65_535].repeat(3)),
        lut_type: LutType::Lut16,
    })
}

#[test]
fn a_grey_profile_and_one_of_tables_are_converted() {
    // 128 is 0.289 of white under a gamma of 1.8.
    let grey = ColorProfile::new_gray_with_gamma(1.8).encode().unwrap();
    assert_near(
        encoded(
            &flat(4, 4, [128, 128, 128, 255]).with_icc_profile(&grey),
            TextureOptions::default(),
        ),
        [146, 146, 146, 255],
        1,
    );

    // This is Display P3 again: its curve, and then its matrix as a grid of two points a side.
    let mut profile = ColorProfile::new_display_p3();
    let light = |value: f64| {
        if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
    };
    let curve = (0..256).map(|it| (65_535.0 * light(f64::from(it) / 255.0)).round() as u16);
    let passes = |corner: usize, channel: usize| corner >> (2 - channel) & 1 == 1;
    profile.lut_a_to_b_perceptual = Some(table(&profile, 3, &curve.collect::<Vec<_>>(), passes));
    (profile.pcs, profile.red_trc, profile.green_trc, profile.blue_trc) =
        (DataColorSpace::Xyz, None, None, None);
    let source = flat(4, 4, STORED).with_icc_profile(&profile.encode().unwrap());
    assert_near(encoded(&source, TextureOptions::default()), CONVERTED, 1);
}

/// A profile for CMYK in which each ink absorbs its own share of the light, linearly.
fn press() -> Vec<u8> {
    let mut profile = ColorProfile::new_srgb();
    let passes = |inks: usize, channel: usize| inks & (8 >> channel | 1) == 0;
    profile.lut_a_to_b_perceptual = Some(table(&profile, 4, &[0, 65_535], passes));
    (profile.color_space, profile.cicp) = (DataColorSpace::Cmyk, None);
    profile.encode().unwrap()
}

#[test]
fn cmyk_is_converted_by_its_profile() {
    // These leave 0.8, 0.48 and 0.16 of the light.
    let inks = [0, 102, 204, 51];
    let (printed, plain) = ([231, 184, 111], [204, 122, 41]);
    let check = |file: Vec<u8>, alpha: u8| {
        let with_alpha = |[r, g, b]: [u8; 3]| [r, g, b, alpha];
        let (source, options) = (Texture::from_bytes(&file).unwrap(), TextureOptions::default);
        assert_near(picture(&file)[5], with_alpha(printed), 1);
        assert_near(encoded(&source, options()), with_alpha(printed), 1);
        assert_near(encoded(&source, options().ignore_profile(true)), with_alpha(plain), 1);
        assert_near(encoded(&source.without_profile(), options()), with_alpha(plain), 1);
    };
    let profile: Vec<_> = press().into_iter().map(u32::from).collect();
    let tiff =
        |channels, bits| Tiff::new((4, 4), 5, channels, bits).tag(Tiff::ICC_PROFILE, &profile);
    let [c, m, y, k] = inks;
    let associated = [c, m, y, k, 255].map(|it: u64| it * 2 / 3);
    for (tiff, samples, alpha) in [
        (tiff(4, 8), [c, m, y, k, 0], 255),
        (tiff(4, 16), [c, m, y, k, 0].map(|it| it * 257), 255),
        (tiff(5, 8).tag(Tiff::EXTRA_SAMPLES, &[2]), [c, m, y, k, 170], 170),
        (tiff(5, 8).tag(Tiff::EXTRA_SAMPLES, &[1]), associated, 170),
    ] {
        tiff.layouts().for_each(|it| check(it.write(|_, _, i| samples[i as usize]), alpha));
    }

    let psd = Psd { resources: vec![(1039, press())], ..Psd::new((4, 4), 4, 8) };
    check(psd.write(&inks.map(|it| vec![!it as u8; 16])), 255);
    let mut planes = associated.map(|it| vec![!it as u8; 16]);
    planes[4].fill(170);
    assert_near(picture(&Psd { layers: -1, ..psd }.write(&planes))[5], [231, 184, 111, 170], 1);
}

#[test]
fn a_cmyk_profile_says_nothing_of_rgb() {
    assert!(Texture::from_bytes(&png(&[], Some(press()))).unwrap() == flat(4, 4, STORED));
}

#[test]
fn copied_blocks_keep_their_primaries_and_others_are_converted() {
    const P3: u8 = 10;
    let place = |ktx2: &[u8]| word(ktx2, 48) as usize + 13;
    let mut theirs = file(&encode(&flat(8, 8, STORED), &fast(Format::Bc7)), Container::Ktx2);
    let at = place(&theirs);
    theirs[at] = P3;
    let source = Texture::from_bytes(&theirs).unwrap();

    let copy = encode(&source, &fast(Format::Bc7));
    assert_eq!(copy.level(0).unwrap(), source.level(0).unwrap());
    assert_eq!(file(&copy, Container::Ktx2)[at], P3);
    let converted = file(&encode(&source, &fast(Format::Dxt5)), Container::Ktx2);
    assert_eq!(converted[place(&converted)], 1);
    for file in [theirs, converted, file(&copy, Container::Dds)] {
        assert_near(picture(&file)[0], CONVERTED, 2);
    }
}

#[test]
fn parts_are_converted_whether_or_not_their_profiles_agree() {
    let (wide, plain) = (|| flat(4, 4, STORED).with_icc_profile(&p3()), || flat(4, 4, STORED));
    let first_and_last = |parts: [Texture; 2]| {
        let all = decode(&Texture::array(parts).unwrap(), 0, Decoding::Straight);
        [all[0], all[31]]
    };
    assert_eq!(first_and_last([wide(), wide()]), [CONVERTED; 2]);
    assert_eq!(first_and_last([wide(), plain()]), [CONVERTED, STORED]);
    let packed = Texture::pack("rgb,a".parse().unwrap(), [wide(), wide()]).unwrap();
    assert_eq!(decode(&packed, 0, Decoding::Straight)[0], [216, 69, 50, 200]);
}
