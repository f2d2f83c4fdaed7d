//! The everyday steps, as flags and as rules, and the values of `--format` that are not formats.

use dxtc::{Container, Edge, Format, MipFilter, PowerOfTwo, TextureOptions};

use crate::fixtures::with_ktx2_keys;
use crate::support::*;

#[test]
fn each_step_is_a_flag_and_a_key_and_counts_in_the_state() {
    let sandbox = Sandbox::new();
    let mut image = picture(24, 20, 0);
    image.pixels_mut().take(50).for_each(|texel| texel[3] = 0);
    sandbox.save("in/a.png", &image);
    let plain = TextureOptions::default;
    for (flags, rules, options) in [
        ("--swizzle BGR1", "swizzle = 'bgr1'", plain().swizzle("bgr1".parse().unwrap())),
        ("--invert ga", "invert = ['g', 'a']", plain().invert("ag".parse().unwrap())),
        ("--bleed --wrap", "bleed = true\nwrap = true", plain().bleed(true).edge(Edge::Wrap)),
        ("--size 12x8", "size = [12, 8]", plain().size(Some((12, 8)))),
        ("--pow2 down", "pow2 = 'down'", plain().pow2(Some(PowerOfTwo::Down))),
        (
            "--mip-filter mitchell",
            "mip-filter = 'mitchell'",
            plain().mip_filter(MipFilter::Mitchell),
        ),
        ("-f rgba8", "format = 'rgba8'", plain().uncompressed(true)),
        ("-f auto-bc7", "format = 'auto-bc7'", plain().auto_bc7(true)),
        ("-f keep", "format = 'keep'", plain().keep_format(true)),
    ] {
        assert_eq!(sandbox.builds("in -o out --no-config"), ["in/a.png"]);
        assert_eq!(sandbox.builds(&format!("in -o out --no-config {flags}")), ["in/a.png"]);
        assert!(sandbox.read("out/a.dds") == library_dds(&image, options), "{flags}");
        assert!(sandbox.read("out/a.dds") != library_dds(&image, plain()), "{flags}");
        sandbox.write("in/dxtc.toml", rules);
        assert_eq!(sandbox.builds("in -o out").len(), 0, "{rules}");
    }
    assert_eq!(sandbox.ok("encode in -o out --json").json()[0]["format"], "rgba8");
}

#[test]
fn bad_values_and_sizes_are_refused_before_any_work() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (flags, words) in [
        ("--swizzle rgb", "four of r, g, b, a, 0 and 1"),
        ("--invert x", "any of r, g, b and a"),
        ("--size 512", "such as 512x256"),
        ("--size 0x4", "from 1 to 65536"),
        ("-f BC6H_TYPELESS", "DXGI name"),
        ("-f BC4_UNORM_SRGB", "DXGI name"),
        ("-f BC3_UNORM --color-space srgb", "cannot both be given"),
        ("-f dxt4 --alpha data", "a.png: dxt4 cannot be used when alpha is data"),
        ("a.png a.png a.png a.png a.png --cube --flip", "cannot be flipped in KTX2"),
    ] {
        sandbox.fails(&format!("encode a.png {flags} -o a.ktx2"), 2, &[words]);
    }
    sandbox.fails("encode a.png --size 65536x65536", 1, &["a.png: too large", "--max-texels"]);
    assert_eq!(sandbox.files("."), ["a.png"]);
}

#[test]
fn a_dxgi_name_sets_the_format_and_the_colour_space() {
    let sandbox = Sandbox::with(&["a.png"]);
    let built = |flags: &str| {
        sandbox.ok(&format!("encode a.png -o a.dds {flags}"));
        sandbox.read("a.dds")
    };
    for (name, flags) in [
        ("BC3_UNORM_SRGB", "-f dxt5 --dx10"),
        ("dxgi_format_bc1_unorm_srgb", "-f dxt1 --dx10"),
        ("BC2_UNORM", "-f dxt3 --color-space linear"),
        ("BC2_UNORM --dx10", "-f dxt3 --color-space linear --dx10"),
        ("BC5_UNORM", "-f bc5"),
        ("R8G8B8A8_UNORM_SRGB", "-f rgba8 --dx10"),
    ] {
        assert!(built(&format!("-f {name}")) == built(flags), "{name}");
    }
    // Whichever of the two settings is in the upper layer decides the colour space.
    let linear = built("-f BC3_UNORM");
    for (rules, flags) in [
        ("color-space = 'srgb'", "-f BC3_UNORM"),
        ("format = 'BC3_UNORM_SRGB'", "--color-space linear"),
    ] {
        sandbox.write("dxtc.toml", rules);
        assert!(built(flags) == linear, "{rules}");
    }
}

#[test]
fn keep_leaves_each_file_of_a_mixed_tree_as_it_is() {
    let sandbox = Sandbox::with(&["a.png"]);
    let kinds = [
        "bc5",
        "dxt1 --mips 2",
        "dxt4",
        "dxt5nm",
        "BC3_UNORM_SRGB",
        "bc4 --dx10",
        "rgba8 --mips 1",
        "dxt5 --alpha data --dx10",
    ];
    for (number, kind) in kinds.iter().enumerate() {
        sandbox.ok(&format!("encode a.png -o in/{number}.dds -f {kind}"));
    }
    sandbox.ok("encode in -o same -f keep -q fast");
    assert!(sandbox.outputs("same") == sandbox.outputs("in"));
    sandbox.ok("encode in -o bases -f keep -q fast --mips 1");
    for name in sandbox.files("in") {
        let [whole, base] = ["in", "bases"].map(|it| sandbox.texture(&format!("{it}/{name}")));
        assert_eq!((base.format(), base.shape().levels), (whole.format(), 1));
        assert_eq!(base.level(0).ok(), whole.level(0).ok());
    }
}

#[test]
fn losing_the_srgb_tag_or_a_swizzle_draws_a_warning() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.ok("encode a.png -o tagged.ktx2");
    for (arguments, warns) in [
        ("tagged.ktx2 -o b.dds -f dxt2", true),
        ("a.png -o b.ktx2 -f dxt4", true),
        ("a.png -o b.dds -f dxt4 --dx10", true),
        ("a.png -o b.dds -f dxt4", false),
        ("tagged.ktx2 -o b.ktx2 -f dxt4 --color-space srgb", false),
        ("a.png -o b.ktx2 -f dxt4 --color-space linear", false),
    ] {
        let stderr = sandbox.ok(&format!("encode {arguments}")).stderr;
        assert_eq!(stderr.contains("loses the sRGB tag; --color-space srgb"), warns, "{arguments}");
    }

    let bc5 = dxtc::Texture::from_blocks(Format::Bc5, vec![7; 16], 4, 4).unwrap();
    let keys = [("KTXorientation", "ru"), ("KTXswizzle", "rrrg")];
    sandbox
        .write("la.ktx2", with_ktx2_keys(&bc5.to_bytes(&Container::Ktx2.into()).unwrap(), &keys));
    sandbox
        .ok("encode la.ktx2 -o la.dds -f keep")
        .says(&["la.ktx2: DDS cannot record the swizzle rrrg"]);
    let info = &sandbox.ok("info la.ktx2 --json").json()[0];
    assert_eq!([&info["orientation"], &info["swizzle"]], ["ru", "rrrg"]);
}

#[test]
fn two_channels_are_not_blamed_for_blue() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &flat(8, 8, [128, 140, 254, 255]));
    sandbox.save("b.png", &flat(8, 8, [128, 150, 254, 255]));
    for format in ["bc5", "bc5s", "rg8", "rg16"] {
        sandbox.ok(&format!("encode a.png -f {format} -o a.dds"));
        let largest = |files: &str| {
            let errors = &sandbox.ok(&format!("compare {files} --json")).json()[0];
            errors["max_color_error"].as_u64().unwrap()
        };
        assert!(largest("a.png a.dds") <= 1 && largest("a.dds a.png") <= 1, "{format}");
        assert!((10..=11).contains(&largest("b.png a.dds")), "{format}");
        assert!(largest("a.png a.dds --raw") > 100, "{format}");
    }
}

#[test]
fn bc4_compares_as_grey() {
    let sandbox = Sandbox::new();
    sandbox.save("grey.png", &flat(8, 8, [100, 100, 100, 255]));
    sandbox.ok("encode grey.png -f bc4");
    let identical = |flag| {
        sandbox.ok(&format!("compare grey.png grey.dds --json {flag}")).json()[0]["identical"]
            .clone()
    };
    assert_eq!([identical(""), identical("--raw")], [true, false]);
}
