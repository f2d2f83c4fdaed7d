//! Finding each texture's role, and what the role then decides.

use dxtc::{
    AlphaMode, ColorSpace, Container, Format, Mips, Options, Role, Shape, TexelType, Texture,
    TextureOptions,
};

use crate::light::{paint_floats, values};
use crate::support::{Texel, chain, encode, fast, file, flat, grey, noise, paint, texels};

/// The unit normal of a bumpy surface.
fn normal(x: u32, y: u32, steepness: f32) -> [f32; 3] {
    let (x, y) = (x as f32, y as f32);
    let slope = [
        (0.9 * x + 0.3 * y).sin() + (0.37 * x).cos(),
        (0.7 * y - 0.2 * x).cos() + (0.23 * y).sin(),
    ];
    let vector = [steepness * slope[0], steepness * slope[1], 1.0];
    vector.map(|it| it / vector.iter().map(|it| it * it).sum::<f32>().sqrt())
}

fn normals(steepness: f32, change: impl Fn(Texel, u32) -> Texel) -> Texture {
    paint(64, 64, |x, y| {
        let [r, g, b] = normal(x, y, steepness).map(|it| (127.5 * it + 128.0) as u8);
        change([r, g, b, 255], x)
    })
}

fn photo() -> Texture {
    paint(32, 32, |x, y| [100 + 3 * x as u8, 60 + 2 * y as u8, 30 + (x ^ y) as u8, 255])
}

fn greys() -> Texture {
    paint(32, 32, |x, y| grey((7 * x + y) as u8))
}

fn role(source: &Texture) -> Role {
    encode(source, &fast(Format::Dxt5).mips(Mips::Count(1))).role().unwrap()
}

#[track_caller]
fn assert_named(source: &Texture, expected: Role, names: &str) {
    let is_wrong =
        |name: &&str| role(&source.clone().named(format!("/art/{name}.png"))) != expected;
    assert_eq!(
        names.split_whitespace().filter(is_wrong).collect::<Vec<_>>(),
        [""; 0],
        "are not {expected}"
    );
}

#[test]
fn normal_maps_are_found_by_content() {
    let noisy =
        |[r, g, b, a]: Texel, x: u32| [r ^ (x % 7) as u8, g ^ (x % 5) as u8, b ^ (x % 8) as u8, a];
    let sources = [
        normals(0.8, |it, _| it),
        normals(0.02, |it, _| it),
        normals(0.5, noisy),
        normals(0.6, |[r, g, b, _], x| [r, g, b, 4 * x as u8]),
        normals(0.6, |[r, g, ..], _| [r, g, 0, 255]),
        normals(0.6, |[r, g, ..], _| [r, g, 255, 255]),
        normals(0.6, |it, x| if x < 24 { [0, 0, 0, 255] } else { it }),
        flat(8, 8, [128, 128, 255, 255]),
        encode(&normals(0.6, |it, _| it), &fast(Format::Bc5)).with_color_space(ColorSpace::Linear),
    ];
    for (number, source) in sources.iter().enumerate() {
        assert_eq!(role(source), Role::Normal, "source {number}");
    }
    assert_named(
        &sources[0],
        Role::Normal,
        "wall wall_n wall_bump wall_albedo wall_height ui/frame",
    );
}

#[test]
fn pictures_are_not_normal_maps() {
    let sky = paint(64, 64, |x, y| {
        [90 + y as u8 + (x % 3) as u8, 120 + y as u8, 235 + (y / 4) as u8, 255]
    });
    let olive = paint(64, 64, |x, y| [110 + (x ^ y) as u8 / 2, 108 + (x ^ y) as u8 / 2, 0, 255]);
    let ramps = paint(64, 64, |x, y| [4 * x as u8, 4 * y as u8, 0, 255]);
    for (number, source) in
        [sky, olive, ramps, photo(), greys(), noise(32, 32, 1), flat(4, 4, [0, 0, 0, 255])]
            .iter()
            .enumerate()
    {
        assert_eq!(role(source), Role::Color, "source {number}");
    }
    let dusk = paint_floats(32, 32, |x, y| [x as f32 / 400.0, y as f32 / 400.0, 0.01, 1.0]);
    let blue = paint_floats(32, 32, |x, y| [x as f32 / 200.0, y as f32 / 200.0, 0.98, 1.0]);
    assert_eq!([dusk, blue].each_ref().map(role), [Role::Color; 2]);
}

#[test]
fn a_name_bears_out_a_doubtful_normal_map_but_makes_none() {
    let shortened = normals(0.5, |[r, g, b, a], x| [r, g, b - (x % 8 * 8) as u8, a]);
    assert_named(
        &shortened,
        Role::Normal,
        "rock_normal Rock_Normal_OpenGL rock_nor_gl_4k Rock023_2K-PNG_NormalDX T_Rock_N",
    );
    assert_named(&shortened, Role::Color, "rock rock_n button_normal");
    assert_named(&photo(), Role::Color, "zombie_normal play_n T_Rock_N");
}

#[test]
fn data_is_found_by_the_conventions_of_names() {
    let certain = "Barrel_Roughness Barrel_Metallic Barrel_Mixed_AO Barrel_OcclusionRoughnessMetallic \
        Barrel_MetallicSmoothness Barrel_MaskMap Barrel_Opacity.1001 vdkb_4K_Roughness vdkb_2K_AO_LOD0 vdkb_4K_ORDp \
        metal_plate_rough_4k metal_plate_metal_1k metal_plate_arm_2k Metal032_1K-JPG_Metalness \
        Metal032_1K-JPG_AmbientOcclusion T_Rock_ORM T_Rock_R T_Rock_Mask Rock_ARM barrel-orm rockroughness \
        button_roughness Barrel_MetallicGloss Barrel_MetalRough";
    assert_named(&photo(), Role::Data, certain);
    assert_named(
        &photo(),
        Role::Height,
        "Barrel_Height rock_disp_4k Rock023_2K_Displacement T_Rock_H heightmap",
    );
    let if_grey = "rock_rough rock_gloss door_metal rock_mask leaf_alpha rough32 rock_cavity";
    assert_named(&greys(), Role::Data, if_grey);
    assert_named(&photo(), Role::Color, if_grey);
    assert_named(&photo(), Role::Lut, "lut_warm NeutralLUT luts/warm");
    assert_named(&photo(), Role::Ui, "ui/play_n T_UI_Frame hud_height");
}

#[test]
fn in_doubt_it_is_colour() {
    let names = "metal_plate_albedo RustedMetal rusted_metal rusty_metal_4k metal Metal032 Metal032_1K-JPG_Color \
        metal_plate_diff_4k rough_wood icons/height roughness_chart_albedo chaos storm cacao tree_r play_n icon_height \
        Bricks_COL_2K_METALNESS rock_specular lamp_emissive flute terrain";
    assert_named(&greys(), Role::Color, names);
    assert_named(
        &photo(),
        Role::Color,
        &format!("{names} gas_mask robot_arm rough_metal blue_metal_4k"),
    );
}

#[test]
fn a_found_role_gives_the_bytes_of_its_flags() {
    let data = |format| TextureOptions::new(Options::new(format).alpha_mode(AlphaMode::Data));
    let glossy = normals(0.8, |[r, g, b, _], x| [r, g, b, 4 * x as u8]);
    for (source, name, flags) in [
        (noise(20, 12, 2), "a_orm.png", data(Format::Dxt5).color_space(ColorSpace::Linear)),
        (noise(20, 12, 2), "a_albedo_height.png", data(Format::Dxt5)),
        (glossy, "a.png", data(Format::Dxt5).normal_map(true)),
    ] {
        let found = encode(&source.clone().named(name), &TextureOptions::default());
        assert!(
            file(&found, Container::Ktx2) == file(&encode(&source, &flags), Container::Ktx2),
            "{name}"
        );
    }
}

#[test]
fn only_colour_has_primaries() {
    for (name, primaries, transfer) in
        [("a.png", 1, 2), ("ui_a.png", 1, 2), ("a_ao.png", 0, 1), ("a_lut.png", 0, 1)]
    {
        let ktx2 = file(&encode(&photo().named(name), &TextureOptions::default()), Container::Ktx2);
        let descriptor = crate::support::word(&ktx2, 48) as usize;
        assert_eq!(ktx2[descriptor + 13..][..2], [primaries, transfer], "{name}");
        let again = encode(
            &Texture::from_bytes(&ktx2).unwrap(),
            &TextureOptions::default().keep_format(true),
        );
        assert!(file(&again, Container::Ktx2) == ktx2, "{name}");
    }
}

#[test]
fn a_found_normal_map_keeps_its_channels() {
    let auto = TextureOptions::default().auto_format(true);
    let whole = normals(0.8, |it, _| it);
    assert_eq!(encode(&whole, &auto).format(), Some(Format::Dxt1));
    assert_eq!(encode(&whole, &auto.clone().role(Some(Role::Normal))).format(), Some(Format::Bc5));
    let glossy = normals(0.8, |[r, g, b, _], x| [r, g, b, 255 * (x % 2) as u8]);
    assert_eq!(encode(&glossy, &auto).format(), Some(Format::Dxt5));

    for blue in [0, 255] {
        let source = normals(0.8, |[r, g, ..], _| [r, g, blue, 255]);
        let [found, asked] =
            [fast(Format::Dxt5), fast(Format::Bc5).normal_map(true)].map(|it| chain(&source, &it));
        assert_eq!(found.level(0).unwrap(), source.level(0).unwrap());
        let expected: Vec<_> =
            texels(&asked, 2).iter().map(|&[r, g, _, a]| [r, g, blue, a]).collect();
        assert_eq!(texels(&found, 2), expected);
    }
}

#[test]
fn float_normals_keep_their_range_and_their_length() {
    for (scale, offset, format) in [(1.0, 0.0, Format::Bc6hSigned), (0.5, 0.5, Format::Bc6h)] {
        let source = paint_floats(32, 32, |x, y| {
            let [x, y, z] = normal(x, y, 0.8).map(|it| scale * it + offset);
            [x, y, z, 1.0]
        });
        assert_eq!(encode(&source, &TextureOptions::default()).format(), Some(format));
        for value in values(&chain(&source, &TextureOptions::default()), 2) {
            let square: f32 = value[..3].iter().map(|it| ((it - offset) / scale).powi(2)).sum();
            assert!((square - 1.0).abs() < 0.01, "{value:?}");
        }
    }
}

#[test]
fn a_look_up_table_and_deep_height_stay_exact_unless_a_format_is_named() {
    let words = (0..64_u16)
        .flat_map(|it| [1000 + it, 1000 + it, 1000 + it, 65_535])
        .flat_map(u16::to_le_bytes);
    let deep =
        Texture::from_texels(TexelType::Rgba16, Shape::new(8, 8), vec![words.collect()]).unwrap();
    for options in [TextureOptions::default(), TextureOptions::default().auto_bc7(true)] {
        let table = encode(&photo().named("warm_lut.png"), &options);
        assert_eq!((table.shape().levels, table.level(0).unwrap()), (1, photo().level(0).unwrap()));
        for name in ["a_height.png", "terrain.png"] {
            let height = encode(&deep.clone().assuming_srgb().named(name), &options);
            assert_eq!((height.format_name(), height.shape().levels), ("r16", 4));
            assert_eq!(height.stored_image(0, 0).unwrap()[..4], [232, 3, 233, 3]);
        }
        assert!(encode(&greys().named("a_height.png"), &options).format().is_some());
    }
    assert_eq!(encode(&deep.named("a_height.png"), &fast(Format::Bc4)).format(), Some(Format::Bc4));
    assert_eq!(
        encode(&photo().named("warm_lut.png"), &fast(Format::Bc7)).format(),
        Some(Format::Bc7)
    );
}

#[test]
fn options_override_the_role() {
    let (rough, bumps) = (noise(8, 8, 3).named("a_roughness.png"), normals(0.8, |it, _| it));
    let meaning = |source, options: TextureOptions| {
        let texture = encode(source, &options);
        (texture.role().unwrap(), texture.color_space().unwrap(), texture.alpha_mode())
    };
    let (plain, color) =
        (TextureOptions::default, (Role::Color, ColorSpace::Srgb, AlphaMode::Straight));
    assert_eq!(meaning(&rough, plain()), (Role::Data, ColorSpace::Linear, AlphaMode::Data));
    assert_eq!(meaning(&rough, plain().role(Some(Role::Color))), color);
    assert_eq!(meaning(&rough, plain().color_space(ColorSpace::Srgb)), color);
    assert_eq!(meaning(&bumps, plain().normal_map(false)), color);
    let straight = Options::default().alpha_mode(AlphaMode::Straight).into();
    assert_eq!(meaning(&rough, straight), (Role::Data, ColorSpace::Linear, AlphaMode::Straight));
    assert_eq!(meaning(&bumps.clone().with_color_space(ColorSpace::Srgb), plain()), color);
}
