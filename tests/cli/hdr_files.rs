//! `decode`, `info` and `compare` with high dynamic range.

use dxtc::{AlphaMode, TexelType};
use exr::meta::attribute::SampleType;
use serde_json::json;

use crate::hdr_fixtures::{Exr, radiance, stored_floats};
use crate::support::*;

fn sky() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sky.hdr", include_bytes!("../../samples/sky.hdr"));
    sandbox
}

#[test]
fn exr_keeps_every_value_its_type_and_what_alpha_means() {
    let sandbox = Sandbox::new();
    sandbox.save_floats(
        "floats.dds",
        2,
        &[[1e30, -0.1, f32::INFINITY, 0.3], [1e-40, 0.0, 2.0, 0.0]],
    );
    let exr = Exr::new((40, 3), "R G B A", SampleType::F16);
    sandbox.write("halves.exr", exr.write(|x, y, c| (x + y) as f32 / (1 + 9 * c) as f32));
    for (name, alpha) in
        [("floats.dds", AlphaMode::Straight), ("halves.exr", AlphaMode::Premultiplied)]
    {
        sandbox.ok(&format!("decode {name} -o out.exr"));
        let written = sandbox.texture("out.exr");
        assert_eq!((written.alpha_mode(), &written), (alpha, &sandbox.texture(name)));
    }

    sandbox.save("grey.png", &flat(2, 2, [188, 188, 188, 255]));
    for (flag, expected) in [("", 0.5029), ("--raw", 188.0 / 255.0)] {
        sandbox.ok(&format!("decode grey.png -o grey.exr {flag}"));
        assert!((stored_floats(&sandbox.texture("grey.exr"))[0][0] - expected).abs() < 1e-4);
    }
}

#[test]
fn radiance_comes_back_with_the_same_values_at_any_width() {
    let sandbox = sky();
    let mut random = fastrand::Rng::with_seed(1);
    for width in [1, 7, 8, 300, 32_768] {
        let mut texel = [0; 4];
        let texels = (0..2 * width).flat_map(|_| {
            texel = if random.u8(..4) == 0 { random.u32(..).to_le_bytes() } else { texel };
            texel
        });
        let file = radiance(&format!("-Y 2 +X {width}"), &texels.collect::<Vec<_>>());
        sandbox.write("in.hdr", file);
        sandbox.ok("decode in.hdr -o out.hdr");
        assert_eq!(sandbox.texture("out.hdr"), sandbox.texture("in.hdr"), "{width}");
    }
    sandbox.ok("decode sky.hdr -o out.hdr");
    assert_eq!(sandbox.texture("out.hdr"), sandbox.texture("sky.hdr"));
    assert!(sandbox.read("out.hdr").len() < 100_000);
}

#[test]
fn radiance_takes_the_nearest_colour() {
    let sandbox = Sandbox::new();
    let texels =
        [[200.6, 7.4, 7.6, 0.5], [255.7, 3.1, 0.0, 1.0], [f32::NAN, -1.0, f32::INFINITY, 1.0]];
    sandbox.save_floats("a.dds", 3, &texels);
    sandbox.ok("decode a.dds -o a.hdr");
    let most = 255.0 * 2_f32.powi(119);
    let expected = [[201.0, 7.0, 8.0, 1.0], [256.0, 4.0, 0.0, 1.0], [0.0, 0.0, most, 1.0]];
    assert_eq!(stored_floats(&sandbox.texture("a.hdr")), expected);
}

#[test]
fn exposure_scales_light_before_it_is_clipped() {
    let sandbox = Sandbox::new();
    sandbox.save_floats("a.dds", 1, &[[8.0, 2.0, 0.125, 1.0]]);
    for (flag, expected) in [
        ("", [255, 255, 99, 255]),
        ("--exposure -2", [255, 188, 49, 255]),
        ("--exposure=+2.0", [255, 255, 188, 255]),
    ] {
        sandbox.ok(&format!("decode a.dds -o a.png {flag}"));
        assert_eq!(sandbox.image("a.png"), flat(1, 1, expected), "{flag}");
    }
    sandbox.fails("decode a.dds -o b.png --exposure nan", 2, &["from -64 to 64"]);
    sandbox.fails("decode a.dds -o b.exr --exposure 1", 2, &["8-bit", "b.exr"]);
    sandbox.fails("blend a.png a.png -o b.exr", 2, &["b.exr", "8-bit picture"]);
}

#[test]
fn floats_become_exr_unless_an_exposure_is_given() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.ok("encode a.png -o built/a.dds");
    sandbox.save_floats("built/b.dds", 1, &[[8.0; 4]]);
    assert_eq!(sandbox.ok("decode built -o kept").stdout, "2 textures decoded, 0 failed\n");
    assert_eq!(sandbox.files("kept"), ["a.png", "b.exr"]);
    sandbox.ok("decode built -o exposed --exposure 0");
    assert_eq!(sandbox.files("exposed"), ["a.png", "b.png"]);

    sandbox.ok("decode built/b.dds");
    assert_eq!(sandbox.texture("built/b.exr"), sandbox.texture("built/b.dds"));
    sandbox.write("built/b.exr", "the original");
    sandbox.fails("decode built/b.dds", 2, &["b.exr: it exists"]);
    sandbox.fails("decode built", 1, &["b.exr: it exists"]);
    assert_eq!(sandbox.read("built/b.exr"), b"the original");
    sandbox.fails("decode kept/b.exr -o kept/b.exr", 2, &["is a source"]);
}

#[test]
fn a_walk_takes_both_kinds_and_info_tells_their_types() {
    let sandbox = sky();
    sandbox.ok("decode sky.hdr -o copy.exr");
    assert_eq!(sandbox.builds(". -o built -f bc6h -q fast --mips 1"), ["./copy.exr", "./sky.hdr"]);
    assert_eq!(sandbox.read("built/copy.dds"), sandbox.read("built/sky.dds"));
    for (name, expected) in [
        ("sky.hdr", ["radiance hdr", "rgba32f", "rgba32f"]),
        ("copy.exr", ["openexr", "rgba32f", "rgba32f"]),
        ("built/sky.dds", ["dds", "bc6h", "rgba16f"]),
    ] {
        let info = &sandbox.ok(&format!("info {name} --json")).json()[0];
        assert_eq!(["container", "format", "texel_type"].map(|key| &info[key]), expected);
    }
    sandbox.ok("decode built/sky.dds");
    assert_eq!(sandbox.texture("built/sky.exr").texel_type(), TexelType::Rgba16Float);
    assert_eq!(
        sandbox.ok("compare built/sky.exr built/sky.dds --json").json()[0]["identical"],
        true
    );
}

#[test]
fn compare_sees_errors_above_white() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.save_floats("a.dds", 1, &[[4.0, 0.0, 0.0, 1.0]]);
    sandbox.save_floats("b.dds", 1, &[[3.0, 0.0, 0.0, 1.0]]);
    let errors = &sandbox.ok("compare a.dds b.dds --json").json()[0];
    assert_eq!((&errors["identical"], &errors["color_psnr"]), (&json!(false), &json!(null)));
    assert!((errors["relative_psnr"].as_f64().unwrap() - 13.9794).abs() < 1e-3);
    assert!((30.0..35.0).contains(&errors["exposures_psnr"].as_f64().unwrap()));
    assert!(sandbox.ok("compare a.dds b.dds").stdout.contains("relative      13.979 dB"));
    assert!(sandbox.ok("compare a.png a.png --json").json()[0].get("relative_psnr").is_none());
}

#[test]
fn compare_does_not_divide_premultiplied_colour_against_bc6h() {
    let sandbox = Sandbox::new();
    let glass =
        Exr::new((4, 4), "R G B A", SampleType::F16).write(|_, _, c| [2.0, 1.0, 0.5, 0.5][c]);
    sandbox.write("glass.exr", glass);
    sandbox.ok("encode glass.exr -f bc6h");
    let errors = &sandbox.ok("compare glass.exr glass.dds --json").json()[0];
    assert!(errors["relative_psnr"].as_f64().unwrap_or(f64::INFINITY) > 35.0, "{errors}");
}
