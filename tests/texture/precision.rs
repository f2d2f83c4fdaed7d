//! Values keep their precision and their light, from the file to the last level.

use dxtc::{
    Codec, ColorSpace, Decoding, Format, MipFilter, Mips, Role, TexelType, Texture, TextureOptions,
};

use crate::fixtures::{Psd, Tiff};
use crate::light::{Value, assert_close, decode_floats, paint_floats, stored_as, values};
use crate::support::{chain, encode, fast, flat, grey, paint, texels};

fn deep_png(side: u32, value: impl Fn(u32) -> u16) -> Texture {
    let image = image::ImageBuffer::from_fn(side, side, |x, y| image::Luma([value(side * y + x)]));
    let mut file = std::io::Cursor::new(Vec::new());
    image.write_to(&mut file, image::ImageFormat::Png).unwrap();
    Texture::from_bytes(file.get_ref()).unwrap()
}

fn mean(all: &[Value]) -> f64 {
    all.iter().map(|it| f64::from(it[0])).sum::<f64>() / all.len() as f64
}

#[test]
fn sixteen_bits_keep_their_values_and_their_curve() {
    let value = |n: u32| 32_000 + n as u16;
    let psd =
        Psd::new((4, 4), 1, 16).write(&[(0..16).flat_map(|n| value(n).to_be_bytes()).collect()]);
    let tiff = Tiff::new((4, 4), 1, 1, 16).write(|x, y, _| value(4 * y + x).into());
    let png = deep_png(4, value);
    for source in [Texture::from_bytes(&psd).unwrap(), Texture::from_bytes(&tiff).unwrap()] {
        assert!(source == png);
    }
    let floats = stored_as(TexelType::Rgba32Float);
    let data = values(&encode(&png, &floats.clone().role(Some(Role::Data))), 0);
    assert!((0..16).all(|n| data[n as usize][0] == f32::from(value(n)) / 65_535.0));
    assert_close(values(&encode(&png, &floats), 0)[0], [0.203_37, 0.203_37, 0.203_37, 1.0], 1e-4);

    let kept = encode(
        &deep_png(2, |n| [0, 65_535, 65_535, 0][n as usize]),
        &TextureOptions::default().keep_format(true).mips(Mips::Full),
    );
    assert_eq!((kept.color_space(), texels(&kept, 1)[0]), (Some(ColorSpace::Srgb), grey(188)));
}

#[test]
fn mips_of_sixteen_bits_are_exact_means() {
    let source = deep_png(4, |n| 60_000 + 2 * (n as u16 % 4));
    let mips = encode(&source, &stored_as(TexelType::Rgba16).role(Some(Role::Height)));
    let words = |level| {
        values(&mips, level).iter().map(|it| (it[0] * 65_535.0).round()).collect::<Vec<_>>()
    };
    assert_eq!(
        (words(1), words(2)),
        (vec![60_001.0, 60_005.0, 60_001.0, 60_005.0], vec![60_003.0])
    );
}

#[test]
fn a_sun_beyond_half_floats_keeps_its_light() {
    let sky = paint_floats(64, 32, |x, y| {
        if (x, y) == (20, 15) { [300_000.0, 0.0, 0.0, 1.0] } else { [0.0, 0.0, 0.0, 1.0] }
    });
    for options in
        [stored_as(TexelType::Rgba32Float), stored_as(TexelType::Rgba16Float), fast(Format::Bc6h)]
    {
        let last = values(&chain(&sky, &options), 6)[0][0];
        assert!((last / (300_000.0 / 2048.0) - 1.0).abs() < 1e-3, "{last}");
        let small = mean(&values(&chain(&sky, &options.size(Some((8, 4)))), 0));
        assert!((small / (300_000.0 / 2048.0) - 1.0).abs() < 0.1, "{small}");
    }
    // In 8 bits too, light is clipped only as each level is stored.
    let lamp = paint_floats(2, 2, |x, y| [if x + y == 0 { 2.0 } else { 0.0 }, 0.0, 0.0, 1.0]);
    assert_eq!(texels(&chain(&lamp, &fast(Format::Dxt5)), 1)[0], [188, 0, 0, 255]);
}

#[test]
fn shrinking_keeps_the_light_of_sparse_highlights() {
    let mut random = fastrand::Rng::with_seed(1);
    let sparks = paint(256, 256, |_, _| grey(if random.u8(..100) == 0 { 255 } else { 0 }));
    let light = |texture: &Texture| mean(&decode_floats(texture, 0, Decoding::Straight));
    let shrinks: [fn(TextureOptions) -> TextureOptions; 4] = [
        |it| it.max_size(Some(128)),
        |it| it.max_size(Some(100)).mip_filter(MipFilter::Box),
        |it| it.max_size(Some(230)),
        |it| it.size(Some((128, 90))),
    ];
    for (number, shrink) in shrinks.into_iter().enumerate() {
        for texel_type in [TexelType::Rgba8, TexelType::Rgba16, TexelType::Rgba32Float] {
            let gain = light(&encode(&sparks, &shrink(stored_as(texel_type)))) / light(&sparks);
            assert!((gain - 1.0).abs() < 0.06, "case {number} in {texel_type}: {gain}");
        }
    }
}

#[test]
fn every_level_of_a_cube_has_the_light_of_its_base() {
    let over_sphere = |cube: &Texture, level| {
        let side = cube.shape().level_size(level).0 as usize;
        let corner = |x: usize, y: usize| {
            let [x, y] = [x, y].map(|it| 2.0 * it as f64 / side as f64 - 1.0);
            (x * y).atan2((1.0 + x * x + y * y).sqrt())
        };
        let angle =
            |x, y| corner(x + 1, y + 1) - corner(x, y + 1) - corner(x + 1, y) + corner(x, y);
        values(cube, level)
            .iter()
            .enumerate()
            .map(|(n, it)| f64::from(it[0]) * angle(n % side, n / side % side))
            .sum::<f64>()
    };
    for (side, sun) in [(256, (0, 0)), (256, (37, 36)), (45, (22, 22)), (45, (44, 3))] {
        let face = |number| {
            paint_floats(side, side, |x, y| {
                [if (number, x, y) == (2, sun.0, sun.1) { 6e4 } else { 0.0 }, 1.0, 1.0, 1.0]
            })
        };
        let cube = Texture::cube((0..6).map(face)).unwrap();
        for options in [fast(Format::Bc6h), stored_as(TexelType::Rgba32Float)] {
            let mips = chain(&cube, &options);
            for level in 1..mips.shape().levels {
                let gain = over_sphere(&mips, level) / over_sphere(&cube, 0);
                assert!((gain - 1.0).abs() < 0.02, "side {side}, level {level}: {gain}");
                assert!(values(&mips, level).iter().all(|it| it[1] == 1.0));
            }
        }
    }
}

#[test]
fn parts_of_a_pack_are_resized_to_the_largest() {
    let checker = paint(2, 2, |x, y| grey(255 * ((x + y) % 2) as u8));
    let packed = Texture::pack(
        "r,g,b".parse().unwrap(),
        [flat(3, 5, grey(40)), flat(16, 16, grey(90)), checker],
    )
    .unwrap();
    let all = texels(&packed, 0);
    assert!(all.len() == 256 && all.iter().all(|it| it[..2] == [40, 90]));
    // Data is filtered as it is stored.
    assert_eq!((all.iter().map(|it| u32::from(it[2])).sum::<u32>() + 64) / 128, 255);
}

#[test]
fn textures_are_compared_at_the_finer_precision() {
    let compare =
        |a, b| Codec::cpu().compare_images([(a, 0, 0), (b, 0, 0)], Decoding::Straight).unwrap();
    let deep = deep_png(16, |n| 30_000 + n as u16);
    let [bytes, light, data] = [
        stored_as(TexelType::Rgba8),
        stored_as(TexelType::Rgba32Float),
        stored_as(TexelType::Rgba32Float).role(Some(Role::Data)),
    ]
    .map(|options| encode(&deep, &options));
    let rounded = compare(&deep, &bytes);
    assert!(!rounded.is_identical() && (58.0..60.0).contains(&rounded.color_psnr()), "{rounded:?}");
    assert_eq!(rounded.max_color_error(), 1);
    let red = encode(&deep, &TextureOptions::default().role(Some(Role::Height)));
    for copy in [&light, &data, &red] {
        assert!(compare(&deep, copy).is_identical(), "{copy:?}");
    }
    let blocks = encode(&deep, &fast(Format::Bc4));
    assert!(compare(&deep, &blocks).color_psnr() > 70.0);
}
