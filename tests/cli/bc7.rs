//! BC7 through each subcommand, and `auto-bc7`.

use dxtc::Format;
use serde_json::json;

use crate::support::{Sandbox, flat, library_dds, picture};

#[test]
fn dds_gets_the_dx10_header_under_every_name() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (flags, color_space) in [
        ("-f bc7", "srgb"),
        ("-f BC7 --dx10=false", "srgb"),
        ("-f bc7 --color-space linear", "linear"),
        ("-f BC7_UNORM", "linear"),
        ("-f DXGI_FORMAT_BC7_UNORM_SRGB", "srgb"),
    ] {
        assert_eq!(sandbox.ok(&format!("encode a.png -o a.dds --quiet {flags}")).stderr, "");
        sandbox.ok("encode a.dds -f keep -o kept.ktx2 --zstd");
        sandbox.ok("encode kept.ktx2 -f keep -o kept.dds");
        assert!(sandbox.read("kept.dds") == sandbox.read("a.dds"), "{flags}");
        let info = sandbox.ok("info a.dds --json").json().remove(0);
        let facts = ["format", "color_space", "dx10", "levels"].map(|key| &info[key]);
        assert_eq!(json!(facts), json!(["bc7", color_space, true, 5]), "{flags}");
    }
}

#[test]
fn cubes_arrays_and_volumes_keep_their_images_in_order() {
    let sandbox = Sandbox::new();
    let image = |n: u8| flat(8, 8, [40 * n, 7, 201, 255]);
    (0..6).for_each(|n| sandbox.save(format!("in/{n}.png"), &image(n)));
    for (flag, name) in [("--cube", "a.dds"), ("--array", "a.ktx2"), ("--volume", "b.dds")] {
        sandbox.ok(&format!("encode in {flag} -f bc7 -o {name}"));
        sandbox.ok(&format!("decode {name} --layer 4 -o out.png"));
        assert_eq!(sandbox.image("out.png"), image(4), "{flag}");
    }
}

#[test]
fn it_compares_better_than_dxt5() {
    let sandbox = Sandbox::new();
    let mut opaque = picture(64, 64, 0);
    opaque.pixels_mut().for_each(|texel| texel[3] = 255);
    sandbox.save("a.png", &opaque);
    let [dxt5, bc7] = ["dxt5", "bc7"].map(|format| {
        sandbox.ok(&format!("encode a.png -f {format} -o a.dds"));
        let errors = sandbox.ok("compare a.png a.dds --json").json().remove(0);
        assert_eq!(errors["moved"], 0, "{format}");
        errors["color_psnr"].as_f64().unwrap()
    });
    assert!(bc7 > dxt5 + 1.0, "{bc7} dB against {dxt5}");
}

#[test]
fn it_blends_by_its_alpha_mode() {
    let sandbox = Sandbox::new();
    sandbox.save("wall.png", &flat(4, 4, [0, 0, 255, 255]));
    for (red, alpha) in [(255, "straight"), (132, "premultiplied")] {
        sandbox.save("glass.png", &flat(4, 4, [red, 0, 0, 132]));
        sandbox.ok(&format!("encode glass.png -f bc7 --alpha {alpha} -o glass.dds"));
        sandbox.ok("blend glass.dds wall.png -o out.png");
        assert_eq!(sandbox.image("out.png")[(0, 0)].0[..3], [132, 0, 123], "{alpha}");
    }
}

#[test]
fn a_tree_is_built_again_when_its_rules_move_between_auto_and_auto_bc7() {
    let sandbox = Sandbox::with(&["in/glass.png", "in/wall_normal.png"]);
    sandbox.save("in/wall.png", &flat(8, 8, [9, 9, 9, 255]));
    let (auto, auto_bc7) = ("1 bc5, 1 dxt1, 1 dxt5", "1 bc5, 2 bc7");
    for (format, chosen) in [("auto", auto), ("auto-bc7", auto_bc7), ("auto", auto)] {
        let normals = "[[rule]]\nglob = '*_normal.png'\nnormal-map = true";
        sandbox.write("in/dxtc.toml", format!("format = '{format}'\n{normals}"));
        let summary = sandbox.ok("encode in -o out").stdout;
        assert!(summary.contains(&format!("3 encoded ({chosen};")), "{summary}");
        assert_eq!(sandbox.builds("in -o out").len(), 0);
    }

    assert_eq!(sandbox.builds("in -o out -f AUTO-BC7").len(), 3);
    let expected = library_dds(&sandbox.image("in/glass.png"), Format::Bc7);
    assert!(sandbox.read("out/glass.dds") == expected);
    let again = sandbox.ok("encode in -o out -f auto-bc7 --json").json();
    let is_old_bc7 =
        |line: &&serde_json::Value| line["status"] == "unchanged" && line["format"] == "bc7";
    assert_eq!(again.iter().filter(is_old_bc7).count(), 2);
}
