//! The choice of format, premultiplying, and what decoding restores.

use dxtc::{AlphaMode, Codec, ColorSpace, Container, Decoding, Error, Format, Options, Texture};

use crate::support::*;

#[test]
fn auto_picks_by_alpha_and_by_normal_map() {
    let auto = fast(Format::Dxt3).auto_format(true);
    let opaque = flat(300, 300, [9, 9, 9, 255]);
    let nearly = paint(300, 300, |x, y| [9, 9, 9, if (x, y) == (299, 299) { 254 } else { 255 }]);
    let sources = [opaque.clone(), nearly, encode(&opaque, &fast(Format::Dxt5))];
    let textures = Codec::cpu().encode_textures(&sources, &auto).unwrap();
    let formats: Vec<_> = textures.iter().filter_map(Texture::format).collect();
    assert_eq!(formats, [Format::Dxt1, Format::Dxt5, Format::Dxt1]);
    assert_eq!(encode(&opaque, &auto.normal_map(true)).format(), Some(Format::Bc5));
}

#[test]
fn auto_bc7_takes_bc7_for_all_but_normal_maps() {
    let auto = fast(Format::Dxt3).auto_bc7(true);
    for source in [flat(8, 8, grey(9)), noise(8, 8, 0)] {
        assert_eq!(encode(&source, &auto), encode(&source, &fast(Format::Bc7)));
        assert_eq!(encode(&source, &auto.clone().normal_map(true)).format(), Some(Format::Bc5));
    }
    let format = |options| encode(&noise(8, 8, 0), &options).format();
    assert_eq!(format(auto.clone().auto_format(true)), Some(Format::Dxt5));
    assert_eq!(format(auto.clone().auto_format(false)), Some(Format::Bc7));
    assert_eq!(format(auto.auto_bc7(false)), Some(Format::Dxt3));
}

#[test]
fn premultiplying_is_on_stored_values_unless_srgb_is_asked_for() {
    let source = flat(8, 8, [255, 255, 255, 136]);
    for format in [Format::Dxt2, Format::Dxt4] {
        let in_light = fast(format).color_space(ColorSpace::Srgb);
        for (options, stored, tag) in
            [(fast(format), 136, ColorSpace::Linear), (in_light, 193, ColorSpace::Srgb)]
        {
            let texture = encode(&source, &options);
            assert_eq!(texture.color_space(), Some(tag));
            for container in DDS_AND_KTX2 {
                let read = Texture::from_bytes(&file(&texture, container)).unwrap();
                assert_eq!(
                    (read.format(), read.alpha_mode()),
                    (Some(format), AlphaMode::Premultiplied)
                );
                for level in [0, 3] {
                    assert_near(texels(&read, level)[0], [stored, stored, stored, 136], 1);
                    assert_near(
                        decode(&read, level, Decoding::Straight)[0],
                        [255, 255, 255, 136],
                        2,
                    );
                }
            }
        }
    }
}

#[test]
fn premultiplied_input_is_not_multiplied_again() {
    let texel = [66, 0, 132, 136];
    for format in [Format::Dxt4, Format::Dxt5, Format::Bc7] {
        let options = Options::new(format).alpha_mode(AlphaMode::Premultiplied);
        let texture = encode(&flat(8, 8, texel), &options.into());
        assert_eq!(texture.alpha_mode(), AlphaMode::Premultiplied);
        assert_eq!(texture.color_space(), Some(ColorSpace::Linear));
        (0..4).for_each(|level| assert_near(texels(&texture, level)[0], texel, 1));
    }
}

#[test]
fn normal_maps_come_back_whole_from_each_container() {
    // The unit vector (0.6, -0.48, 0.64).
    let normal = [204, 66, 209, 255];
    for (format, decoding) in [
        (Format::Dxt5nm, Decoding::Straight),
        (Format::Rxgb, Decoding::Straight),
        (Format::Bc5, Decoding::NormalMap),
        (Format::Dxt5, Decoding::NormalMap),
        (Format::Bc7, Decoding::NormalMap),
    ] {
        let texture = encode(&flat(8, 8, normal), &fast(format).normal_map(true));
        assert_eq!(texture.color_space(), Some(ColorSpace::Linear));
        for container in DDS_AND_KTX2 {
            let read = Texture::from_bytes(&file(&texture, container)).unwrap();
            assert_eq!(read.format(), Some(format));
            assert_near(decode(&read, 2, decoding)[0], normal, 2);
        }
    }
    let two_channels = encode(&flat(4, 4, normal), &fast(Format::Bc5));
    assert_eq!(decode(&two_channels, 0, Decoding::Straight)[0], [204, 66, 0, 255]);

    let blocks = encode(&flat(4, 4, normal), &fast(Format::Dxt5nm)).level(0).unwrap().to_vec();
    let unmarked = Texture::from_blocks(Format::Dxt5, blocks, 4, 4).unwrap();
    assert_near(decode(&unmarked, 0, Decoding::NormalMap)[0], normal, 2);
}

#[test]
fn bc1_without_alpha_has_opaque_black() {
    let block = vec![0, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff];
    let with_alpha =
        file(&Texture::from_blocks(Format::Dxt1, block, 4, 4).unwrap(), Container::Ktx2);
    assert_eq!(texels(&Texture::from_bytes(&with_alpha).unwrap(), 0)[0], [0; 4]);

    let opaque = Texture::from_bytes(&patched(&with_alpha, &[(12, 132)])).unwrap();
    let as_dds = file(&encode(&opaque, &fast(Format::Dxt1)), Container::Dds);
    for bytes in [file(&opaque, Container::Ktx2), as_dds] {
        assert_eq!(texels(&Texture::from_bytes(&bytes).unwrap(), 0)[0], [0, 0, 0, 255]);
    }
}

#[test]
fn a_missing_level_or_layer_is_named() {
    let decode =
        |level, index| Codec::cpu().decode_image(&noise(4, 4, 0), level, index, Decoding::Raw);
    assert!(matches!(decode(1, 0), Err(Error::OutOfRange { what: "level", index: 1, .. })));
    assert_eq!(decode(0, 2).unwrap_err().to_string(), "there is no layer 2: the last is 0");
}
