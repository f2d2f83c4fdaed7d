//! What floats, 16-bit texels and signed values become in each kind of result, and when decoded.

use dxtc::TexelType::{Rgba8, Rgba16, Rgba16Float, Rgba16Signed, Rgba32Float};
use dxtc::{AlphaMode, Codec, ColorSpace, Decoding, Format, Texture};

use crate::corpus::files_in;
use crate::light::*;
use crate::support::{assert_near, chain, decode, encode, fast, flat, paint, texels};

#[test]
fn every_byte_comes_back_from_linear_light() {
    let source = paint(256, 1, |x, _| [x as u8, !x as u8, 128, x as u8]);
    let light = decode_floats(&source, 0, Decoding::Straight);
    assert_close(light[188], [0.502_886, 0.056_128, 0.215_861, 188.0 / 255.0], 1e-6);
    assert_eq!(values(&source, 0)[51][0], 0.2);
    for texel_type in [Rgba16Float, Rgba32Float] {
        let floats = converted(&source, texel_type);
        assert_close(values(&floats, 0)[188], light[188], 1e-3);
        assert_eq!(decode(&floats, 0, Decoding::Straight), texels(&source, 0));
        assert_eq!(texels(&converted(&floats, Rgba8), 0), texels(&source, 0));
    }
}

#[test]
fn an_exposure_multiplies_light() {
    let expose = |texture: &Texture, decoding, stops| {
        Codec::cpu().decode_exposed_image(texture, 0, 0, decoding, stops).map(|it| it[(0, 0)].0)
    };
    let lamp = flat_floats([4.0, 1.0, -1.0, 0.2]);
    assert_eq!(expose(&lamp, Decoding::Straight, -3.0).unwrap(), [188, 99, 0, 51]);
    assert_eq!(expose(&lamp, Decoding::Raw, -3.0).unwrap(), [128, 32, 0, 51]);
    assert_eq!(
        expose(&flat(4, 4, [255; 4]), Decoding::Straight, -1.0).unwrap(),
        [188, 188, 188, 255]
    );
    assert!(expose(&lamp, Decoding::Raw, f32::NAN).unwrap_err().to_string().contains("exposure"));
}

#[test]
fn words_decode_to_their_values() {
    let signed = flat_words(Rgba16Signed, [-32768, 0, 32767, 32767]);
    assert_eq!(decode_floats(&signed, 0, Decoding::Straight)[0], [-1.0, 0.0, 1.0, 1.0]);
    assert_eq!(decode(&signed, 0, Decoding::Straight)[0], [0, 128, 255, 255]);
    let deep = flat_words(Rgba16, [1, 13107, 65535, 0]);
    assert_eq!(decode_floats(&deep, 0, Decoding::Straight)[0], [1.0 / 65535.0, 0.2, 1.0, 0.0]);
    assert_eq!(decode(&deep, 0, Decoding::Straight)[0], [0, 51, 255, 0]);
}

#[test]
fn only_colour_gets_or_loses_the_srgb_curve() {
    let (half, linear) = (flat_floats([0.5, 0.5, 0.5, 1.0]), ColorSpace::Linear);
    for (options, byte, tag) in [
        (fast(Format::Bc7), 188, ColorSpace::Srgb),
        (fast(Format::Bc7).color_space(linear), 128, linear),
        (fast(Format::Bc4), 128, linear),
    ] {
        let levels = chain(&half.clone().with_color_space(linear), &options);
        assert_eq!((texels(&levels, 2)[0][0], levels.color_space()), (byte, Some(tag)));
    }
    let bytes = flat(8, 8, [188, 188, 188, 10]);
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        assert_close(values(&chain(&bytes, &fast(format)), 2)[0], [0.503, 0.503, 0.503, 1.0], 1e-3);
        let data = chain(&bytes, &fast(format).color_space(linear));
        assert_close(values(&data, 2)[0], [0.737, 0.737, 0.737, 1.0], 1e-3);
    }
}

#[test]
fn signed_formats_keep_values_and_unsigned_ones_bias_them() {
    let signed = flat_words(Rgba16Signed, [-16384, 0, 0, 32767]);
    let bc5s = encode(&signed, &fast(Format::Bc5Signed));
    for source in
        [&signed, &bc5s, &flat_floats([-0.5, 0.0, 0.0, 1.0]), &flat(8, 8, [63, 128, 0, 255])]
    {
        let texture = encode(source, &fast(Format::Bc5Signed).mips(dxtc::Mips::Full));
        for value in [0, 3].map(|level| values(&texture, level)[0]) {
            assert!((value[0] + 0.5).abs() < 0.004 && value[1..] == [0.0, 0.0, 1.0], "{value:?}");
        }
    }
    for source in [&signed, &bc5s] {
        assert_near(texels(&chain(source, &fast(Format::Bc7)), 0)[0], [64, 128, 128, 255], 1);
        assert_close(
            values(&chain(source, &fast(Format::Bc6h)), 0)[0],
            [0.25, 0.5, 0.5, 1.0],
            0.01,
        );
        assert_close(
            values(&chain(source, &fast(Format::Bc6hSigned)), 0)[0],
            [-0.5, 0.0, 0.0, 1.0],
            0.01,
        );
        let edited =
            fast(Format::Bc5Signed).swizzle("0rb1".parse().unwrap()).invert("g".parse().unwrap());
        assert_close(values(&encode(source, &edited), 0)[0], [0.0, 0.5, 0.0, 1.0], 0.004);
    }
    let bc4s = encode(&signed, &fast(Format::Bc4Signed));
    assert_near(decode(&bc4s, 0, Decoding::Straight)[0], [63, 63, 63, 255], 1);
    assert_close(decode_floats(&bc4s, 0, Decoding::Straight)[0], [-0.5, -0.5, -0.5, 1.0], 1e-3);
}

#[test]
fn a_normal_map_is_the_same_however_it_is_stored() {
    for [x, y, z] in [[0.0, 0.0, 1.0], [0.6, 0.0, 0.8], [-0.48, 0.64, 0.6]] {
        let biased = [x, y, z, 1.0].map(|it: f32| 0.5 * it + 0.5);
        let [word_x, word_y] = [x, y].map(|it| (it * 32767.0) as i32);
        let bytes = biased.map(|it| (it * 255.0 + 0.5) as u8);
        let sources = [
            flat_floats([x, y, z, 1.0]),
            flat_floats(biased).with_alpha_mode(AlphaMode::Premultiplied),
            flat_words(Rgba16Signed, [word_x, word_y, 0, 32767]),
            flat(8, 8, bytes),
        ];
        for source in &sources {
            let last = |format| chain(source, &fast(format).normal_map(true));
            assert_near(decode(source, 0, Decoding::NormalMap)[0], bytes, 1);
            assert_near(texels(&last(Format::Bc7), 3)[0], bytes, 1);
            assert_close(values(&last(Format::Bc6h), 3)[0], biased, 0.01);
            assert_close(values(&last(Format::Bc6hSigned), 3)[0], [x, y, z, 1.0], 0.01);
            let bc5s = encode(source, &fast(Format::Bc5Signed).normal_map(true));
            assert_close(decode_floats(&bc5s, 3, Decoding::NormalMap)[0], [x, y, z, 1.0], 0.02);
        }
    }
    let ridges = paint_floats(8, 8, |x, _| [[-0.8, 0.8][x as usize % 2], 0.0, 0.6, 1.0]);
    let mips = chain(&ridges, &stored_as(Rgba16Float).normal_map(true));
    assert_eq!(values(&mips, 1)[0], [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn premultiplied_floats_are_divided_only_for_straight_alpha() {
    let glass = flat_floats([0.25, 0.125, 0.0, 0.5]).with_alpha_mode(AlphaMode::Premultiplied);
    for format in [Format::Bc6h, Format::Bc6hSigned] {
        assert_eq!(values(&chain(&glass, &fast(format)), 1)[0], [0.25, 0.125, 0.0, 1.0]);
        assert_eq!(encode(&glass, &fast(format)).alpha_mode(), AlphaMode::Straight);
    }
    let halves = encode(&glass, &stored_as(Rgba16Float));
    assert_eq!(
        (values(&halves, 1)[0], halves.alpha_mode()),
        (values(&glass, 0)[0], glass.alpha_mode())
    );
    assert_eq!(texels(&chain(&glass, &fast(Format::Bc4)), 0)[0][0], 64);
    assert_eq!(texels(&chain(&glass, &fast(Format::Bc7)), 0)[0], [188, 137, 0, 128]);
    for options in [fast(Format::Dxt4), fast(Format::Dxt4).color_space(ColorSpace::Srgb)] {
        assert_near(
            decode(&chain(&glass, &options), 1, Decoding::Straight)[0],
            [188, 137, 0, 128],
            2,
        );
    }
}

#[test]
fn auto_takes_the_signed_bc6h_only_where_negatives_matter() {
    let noisy =
        |x, y| if (x + y) % 9 == 0 { [-0.004, 0.002, -0.001, 1.0] } else { [0.1, 3.0, 0.5, 1.0] };
    let cases: [(&dyn Fn(u32, u32) -> Value, _); 5] = [
        (&noisy, Format::Bc6h),
        (&|x, _| [20.0, 9.0, -0.2 * (x % 2) as f32, 1.0], Format::Bc6h),
        (&|x, y| [if x + y == 0 { -6e4 } else { 0.5 }, 0.5, 0.5, 1.0], Format::Bc6h),
        (&|x, y| [(x as f32 - 32.0) / 1e4, (y as f32 - 32.0) / 1e4, 0.0, 1.0], Format::Bc6hSigned),
        (&|x, y| [if x + y < 6 { -2.0 } else { 50.0 }, 1.0, 1.0, 1.0], Format::Bc6hSigned),
    ];
    for (number, (texel, format)) in cases.into_iter().enumerate() {
        let source = paint_floats(64, 64, texel);
        for options in [fast(Format::Dxt1).auto_format(true), fast(Format::Dxt1).auto_bc7(true)] {
            assert_eq!(encode(&source, &options).format(), Some(format), "case {number}");
            assert_eq!(encode(&source, &options.normal_map(true)).format(), Some(Format::Bc5));
        }
    }
    let deep = flat_words(Rgba16, [1, 2, 3, 65535]);
    assert_eq!(encode(&deep, &fast(Format::Bc7).auto_format(true)).format(), Some(Format::Dxt1));
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn auto_takes_the_unsigned_bc6h_for_the_photographs_of_the_corpus() {
    let paths = files_in("hdr", ["exr", "hdr"]);
    assert!(!paths.is_empty());
    for path in paths {
        let options = fast(Format::Dxt1).auto_format(true).max_size(Some(16));
        let texture = encode(&Texture::open(&path).unwrap(), &options);
        assert_eq!(texture.format(), Some(Format::Bc6h), "{}", path.display());
    }
}
