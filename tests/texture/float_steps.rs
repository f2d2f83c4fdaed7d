//! Floats and 16-bit texels go through every step that bytes do.

use dxtc::TexelType::{self, Rgba8, Rgba16, Rgba16Float, Rgba16Signed, Rgba32Float};
use dxtc::{AlphaMode, BlockFit, ColorSpace, Edge, Format, MipFilter, Mips, Texture};

use crate::light::*;
use crate::support::{assert_near, chain, encode, fast, flat, noise, shapes, texels};

const WIDE: [TexelType; 4] = [Rgba16, Rgba16Signed, Rgba16Float, Rgba32Float];

fn keep() -> dxtc::TextureOptions {
    fast(Format::Dxt5).keep_format(true)
}

#[test]
fn steps_that_move_texels_move_those_of_every_type_alike() {
    let source = noise(13, 10, 1).with_color_space(ColorSpace::Linear);
    let moves = [
        keep().flip_vertically(true),
        keep().block_fit(BlockFit::Pad),
        keep().block_fit(BlockFit::Pad).edge(Edge::Wrap),
        keep().bleed(true),
        keep().swizzle("gbra".parse().unwrap()),
    ];
    for (options, texel_type) in moves.iter().flat_map(|it| WIDE.map(|wide| (it, wide))) {
        let expected = converted(&encode(&source, options), texel_type);
        assert_eq!(encode(&converted(&source, texel_type), options), expected, "{options:?}");
    }
}

#[test]
fn keeping_a_type_is_exact_where_nothing_is_filtered() {
    let source = paint_floats(4, 4, |x, y| [1e9 + 64.0 * x as f32, -1e-20, 0.1 * y as f32, 1.0]);
    let kept = encode(&source, &keep().mips(Mips::Full));
    assert_eq!((kept.texel_type(), kept.level(0).ok()), (Rgba32Float, source.level(0).ok()));
    assert_close(values(&kept, 2)[0], [1e9 + 96.0, 0.0, 0.15, 1.0], 1e-6);
    let edited = keep().swizzle("bgr0".parse().unwrap()).invert("a".parse().unwrap());
    assert_eq!(values(&encode(&source, &edited), 0)[5], [0.1, -1e-20, 1e9 + 64.0, 1.0]);
    let inverted = keep().invert("rg".parse().unwrap());
    assert_eq!(
        encode(&flat_words(Rgba16, [1, 40001, 3, 4]), &inverted).level(0).ok(),
        flat_words(Rgba16, [65534, 25534, 3, 4]).level(0).ok()
    );
}

#[test]
fn every_shape_is_filtered_as_its_bytes_are() {
    for source in shapes() {
        // Alpha as data weights nothing, so faint texels do not magnify the rounding of bytes.
        let source = source.with_alpha_mode(AlphaMode::Data);
        let expected = chain(&source, &fast(Format::Bc7));
        let deep = converted(&source, Rgba16);
        for (wide, texel_type) in [(&source, Rgba16Float), (&source, Rgba32Float), (&deep, Rgba16)]
        {
            let levels = encode(wide, &stored_as(texel_type));
            let actual = encode(&levels, &stored_as(Rgba8));
            assert_eq!((levels.texel_type(), actual.shape()), (texel_type, expected.shape()));
            for level in 0..expected.shape().levels {
                let pairs = texels(&actual, level).into_iter().zip(texels(&expected, level));
                pairs.for_each(|(actual, expected)| assert_near(actual, expected, 2));
            }
        }
        assert_eq!(encode(&source, &fast(Format::Bc6h)).shape(), expected.shape());
    }
}

#[test]
fn straight_alpha_weights_float_colour() {
    let mean = |texels: [Value; 2]| {
        let source = paint_floats(2, 1, |x, _| texels[x as usize]);
        values(&encode(&source, &stored_as(Rgba16Float)), 1)[0]
    };
    assert_close(mean([[8.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.0]]), [8.0, 0.0, 0.0, 0.5], 2e-3);
    assert_eq!(mean([[8.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]]), [4.0, 0.5, 0.0, 0.0]);
}

#[test]
fn float_alpha_keeps_its_coverage() {
    let share = |texture: &Texture, level| {
        let all = values(texture, level);
        all.iter().filter(|texel| texel[3] >= 0.8).count() as f32 / all.len() as f32
    };
    let source = float_noise(64, 64, 1);
    let plain = encode(&source, &stored_as(Rgba16Float));
    let kept = encode(&source, &stored_as(Rgba16Float).keep_coverage(Some(204)));
    assert!(share(&plain, 2) < 0.1 && (share(&kept, 2) - share(&source, 0)).abs() < 0.02);
    assert_eq!(values(&plain, 2)[7][..3], values(&kept, 2)[7][..3]);
}

#[test]
fn a_bad_value_is_settled_before_it_reaches_a_neighbour() {
    let with = |value: f32| {
        paint_floats(
            16,
            16,
            |x, y| if (x, y) == (5, 6) { [value, 1.0, 1.0, value] } else { [1.0; 4] },
        )
    };
    for (format, floor) in [(Format::Bc6h, 0.0), (Format::Bc6hSigned, -65504.0_f32)] {
        let cases = [
            (f32::NAN, 0.0),
            (f32::INFINITY, 65504.0),
            (f32::NEG_INFINITY, floor),
            (-3.0, floor.max(-3.0)),
        ];
        for ((bad, settled), &filter) in
            cases.iter().flat_map(|it| MipFilter::ALL.iter().map(move |f| (it, f)))
        {
            let plain = fast(format).mip_filter(filter);
            for options in [
                plain.clone().size(Some((11, 23))),
                plain.clone().cube_from_panorama(Some(4)),
                plain,
            ] {
                let levels = chain(&with(*bad), &options);
                assert_eq!(levels, chain(&with(*settled), &options), "{bad} in {options:?}");
                let all = (0..levels.shape().levels).flat_map(|level| values(&levels, level));
                assert!(all.flatten().all(|value| (floor..=65504.0).contains(&value)));
            }
        }
    }
    let floats = encode(&with(f32::NAN), &stored_as(Rgba32Float));
    assert!(values(&floats, 0)[6 * 16 + 5][0].is_nan());
    assert!(values(&floats, 1).as_flattened().iter().all(|value| (0.0..=1.0).contains(value)));
    assert_eq!(
        texels(&chain(&with(f32::NAN), &fast(Format::Bc7)), 0)[6 * 16 + 5],
        [0, 255, 255, 0]
    );
}

#[test]
fn a_sun_rings_no_holes_into_its_sky() {
    let sky =
        paint_floats(64, 64, |x, y| if (x / 2, y / 2) == (15, 16) { [5e4; 4] } else { [1.0; 4] });
    for &filter in MipFilter::ALL {
        for size in [None, Some((40, 40)), Some((150, 150))] {
            let levels = chain(&sky, &fast(Format::Bc6h).mip_filter(filter).size(size));
            let all = (0..levels.shape().levels).flat_map(|level| values(&levels, level));
            let darkest = all.map(|texel| texel[0]).fold(1.0, f32::min);
            assert!(darkest >= 0.45, "{darkest} with {filter} at {size:?}");
        }
    }
}

#[test]
fn a_light_map_is_bled_although_its_alpha_is_dropped() {
    let texel = |x, _| if x < 3 { [6.0, 2.0, 1.0, 1.0] } else { [0.0; 4] };
    let source = paint_floats(8, 8, texel).with_alpha_mode(AlphaMode::Premultiplied);
    assert_eq!(values(&chain(&source, &fast(Format::Bc6h).bleed(true)), 0), [texel(0, 0); 64]);
}

#[test]
fn mixed_parts_join_in_the_wider_type() {
    let (bytes, floats) = (flat(8, 8, [188, 0, 255, 255]), flat_floats([9.0, 0.1, 0.0, 1.0]));
    let (halves, bc6h) = (converted(&floats, Rgba16Float), encode(&floats, &fast(Format::Bc6h)));
    let signed = flat_words(Rgba16Signed, [-32767, 0, 32767, 32767]);
    let bc5s = encode(&signed, &fast(Format::Bc5Signed));
    for (parts, texel_type, first) in [
        ([&halves, &halves], Rgba16Float, [9.0, 0.1, 0.0, 1.0]),
        ([&halves, &floats], Rgba32Float, [9.0, 0.1, 0.0, 1.0]),
        ([&bytes, &bc6h], Rgba16Float, [0.503, 0.0, 1.0, 1.0]),
        ([&signed, &halves], Rgba32Float, [-1.0, 0.0, 1.0, 1.0]),
        ([&bc5s, &signed], Rgba16Signed, [-1.0, 0.0, 0.0, 1.0]),
        ([&signed, &bytes], Rgba16, [0.0, 0.5, 1.0, 1.0]),
    ] {
        let array = Texture::array(parts.map(Texture::clone)).unwrap();
        assert_eq!((array.format(), array.texel_type()), (None, texel_type));
        assert_close(values(&array, 0)[0], first, 1e-3);
    }
    let glow = flat_floats([3.0, 2.0, 1.0, 0.5]).with_alpha_mode(AlphaMode::Premultiplied);
    let volume = Texture::volume([converted(&glow, Rgba16Float), glow.clone()]).unwrap();
    assert_eq!(
        (values(&volume, 0)[0], volume.alpha_mode()),
        (values(&glow, 0)[0], glow.alpha_mode())
    );
}

#[test]
fn packed_floats_are_light_only_if_one_part_fills_the_colour() {
    let parts = [flat_floats([0.5, 4.0, 0.25, 1.0]), flat(8, 8, [51, 0, 0, 255])];
    let pack = |packing: &str| Texture::pack(packing.parse().unwrap(), parts.clone()).unwrap();
    assert_eq!(values(&pack("rgb,a"), 0)[0], [0.5, 4.0, 0.25, 0.2]);
    assert_eq!(texels(&chain(&pack("rgb,a"), &fast(Format::Bc7)), 0)[0], [188, 255, 137, 51]);
    assert_eq!(values(&pack("r,b"), 0)[0], [0.5, 0.0, 0.2, 1.0]);
    assert_eq!(texels(&chain(&pack("r,b"), &fast(Format::Bc7)), 0)[0], [128, 0, 51, 255]);
}

#[test]
fn textures_with_the_same_values_are_equal_only_if_they_encode_alike() {
    let light = flat_floats([0.5, 0.0, 0.25, 1.0]);
    let parts = [light.clone(), flat_floats([0.25; 4])];
    let data = Texture::pack("r,b".parse().unwrap(), parts).unwrap();
    assert_eq!(data.level(0).unwrap(), light.level(0).unwrap());
    assert_ne!(encode(&data, &fast(Format::Bc7)), encode(&light, &fast(Format::Bc7)));
    assert_ne!(data, light);
}
