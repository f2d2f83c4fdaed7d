//! `dxtc encode` with float sources and the formats for them.

use dxtc::TexelType;

use crate::support::Sandbox;

/// Writes 16 × 8 floats as DDS. The first 32 texels are `first`, and the others are dim.
fn write_floats(sandbox: &Sandbox, name: &str, first: [f32; 4]) {
    sandbox.save_floats(name, 16, &[vec![first; 32], vec![[0.25, 0.5, 0.125, 1.0]; 96]].concat());
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with(&["in/plain.png"]);
    write_floats(&sandbox, "in/sky.dds", [120.0, 3.0, -0.001, 1.0]);
    sandbox
}

#[test]
fn each_name_gives_its_format_and_is_remembered_by_the_state() {
    let sandbox = sandbox();
    for (names, format) in [
        ("bc6h BC6H_UF16 auto auto-bc7", "bc6h"),
        ("bc6hs DXGI_FORMAT_BC6H_SF16", "bc6hs"),
        ("bc4s BC4_SNORM", "bc4s"),
        ("bc5s bc5_snorm", "bc5s"),
        ("rgba16f R16G16B16A16_FLOAT", "rgba16f"),
        ("rgba32f R32G32B32A32_FLOAT keep", "rgba32f"),
    ] {
        for name in names.split(' ') {
            let run = || sandbox.ok(&format!("encode in/sky.dds -o out -f {name} --json")).json();
            let (first, second) = (run(), run());
            assert_eq!([&first[0]["format"], &second[0]["format"]], [format; 2]);
            assert_eq!(second[0]["status"], "unchanged");
        }
    }
    assert_eq!(sandbox.texture("out/sky.dds").texel_type(), TexelType::Rgba32Float);
    sandbox.fails("encode in/sky.dds -o out -f BC6H_UF16_SRGB", 2, &["bc6h"]);
}

#[test]
fn clipping_gets_one_warning_with_its_amount_and_a_remedy() {
    let sandbox = sandbox();
    let ran = sandbox.ok("encode in/sky.dds -o out.dds -f bc7 --json");
    let ran = ran.says(&["sky.dds: bc7 clips 25% of the texels", "-0.001 to 120", "-f bc6h keeps"]);
    assert_eq!(ran.stderr.matches("warning: in").count(), 1);
    let clipped = &ran.json()[0]["clipped"];
    assert_eq!(
        ["texels", "share", "max"].map(|key| clipped[key].as_f64().unwrap()),
        [32.0, 0.25, 120.0]
    );

    write_floats(&sandbox, "vectors.dds", [-1.0, 0.0, 0.0, 1.0]);
    sandbox.ok("encode vectors.dds -o out.dds -f bc5").says(&["-1 to 0.5", "bc5s"]);
    for quiet in ["in/sky.dds -f bc6h", "in/sky.dds -f bc4 --swizzle bbb1", "vectors.dds -f bc5s"] {
        let ran = sandbox.ok(&format!("encode {quiet} -o out.dds --json"));
        assert!(
            !ran.stderr.contains("warning") && ran.json()[0].get("clipped").is_none(),
            "{ran:?}"
        );
    }
}

#[test]
fn alpha_that_auto_drops_gets_a_warning() {
    let sandbox = sandbox();
    write_floats(&sandbox, "in/flame.dds", [9.0, 3.0, 0.0, 0.5]);
    let ran = sandbox.ok("encode in -o out -f auto").says(&["flame.dds: bc6h has no alpha"]);
    assert_eq!(ran.stderr.matches("warning").count(), 1);
    assert!(!sandbox.ok("encode in -o out -f bc6h").stderr.contains("warning"));
}

#[test]
fn rdo_says_once_that_it_has_no_effect() {
    let sandbox = sandbox();
    sandbox.ok("encode in -o plain -f bc6h");
    let ran = sandbox.ok("encode in -o out -f bc6h --rdo 50 --json");
    assert_eq!(ran.stderr.matches("`rdo` has no effect on bc6h").count(), 1, "{ran:?}");
    assert!(ran.json().iter().all(|line| line.get("packed_bytes").is_none()));
    assert!(sandbox.outputs("out") == sandbox.outputs("plain"));
}

#[test]
fn a_panorama_becomes_a_cube_by_flag_or_by_rule() {
    let sandbox = sandbox();
    sandbox.ok("encode in/sky.dds -o cube.dds -f auto --cube-from-panorama 8");
    let shape = sandbox.texture("cube.dds").shape();
    assert_eq!((shape.width, shape.faces, shape.levels), (8, 6, 4));
    let rules = "format = 'auto'\nsize = '4x4'\n[[rule]]\nglob = 'sky.*'\ncube-from-panorama = ";
    sandbox.write("in/dxtc.toml", format!("{rules}8"));
    assert_eq!(sandbox.builds("in -o out").len(), 2);
    assert!(sandbox.read("out/sky.dds") == sandbox.read("cube.dds"));
    sandbox.write("in/dxtc.toml", format!("{rules}12"));
    assert_eq!(sandbox.builds("in -o out"), ["in/sky.dds"]);

    for (arguments, code, cause) in [
        ("cube.dds --cube-from-panorama 8", 1, "cube.dds: `cube-from-panorama` takes one 2D image"),
        ("in/sky.dds --cube-from-panorama 0", 2, "from 1 to 65536"),
        ("in/sky.dds --cube-from-panorama 65536", 1, "too large"),
        ("in/sky.dds --cube-from-panorama 8 --size 8x8", 2, "cannot both be given"),
        ("in/sky.dds --cube-from-panorama 8 --normal-map", 2, "normal map"),
        ("in/sky.dds in/sky.dds --array --cube-from-panorama 8", 2, "one 2D image"),
    ] {
        sandbox.fails(&format!("encode {arguments} -o bad.dds"), code, &[cause]);
    }
    assert!(!sandbox.path("bad.dds").exists());
}

#[test]
fn with_no_format_light_is_not_clipped() {
    let sandbox = Sandbox::new();
    for (texel, flags, expected) in [
        ([120.0, 0.5, 0.1, 1.0], "", "bc6h"),
        ([0.2, 0.5, 0.1, 1.0], "", "bc6h"),
        ([120.0, 0.5, 0.1, 0.5], "--swizzle rgb1", "bc6h"),
        ([-3.0, 0.5, 0.1, 1.0], "", "bc6hs"),
        // Nothing is clipped in these, and BC6H would lose their alpha or their meaning.
        ([0.2, 0.5, 0.1, 0.5], "", "dxt5"),
        ([0.2, 0.5, 0.1, 1.0], "--color-space srgb", "dxt5"),
        ([0.0, -0.6, 0.8, 1.0], "--normal-map", "dxt5"),
        ([120.0, 0.5, 0.1, 1.0], "-f dxt5", "dxt5"),
    ] {
        sandbox.save_floats("in.dds", 4, &[texel; 16]);
        let ran = sandbox.ok(&format!("encode in.dds -o out.dds --json {flags}"));
        assert_eq!(ran.json()[0]["format"], expected, "{texel:?} {flags}");
        assert!(!ran.stderr.contains("no alpha"), "{ran:?}");
    }
}

#[test]
fn with_no_format_light_keeps_its_alpha() {
    let sandbox = Sandbox::new();
    sandbox.save_floats("in.dds", 4, &[[120.0, 0.5, 0.125, 0.5]; 16]);
    sandbox.ok("decode in.dds -o in.exr");
    let bytes = [120.0_f32, 0.5, 0.125, 0.5].map(f32::to_le_bytes).concat();
    for arguments in ["in.dds -o out.dds", "in.dds -o out.ktx2", "in.exr -o out.dds"] {
        let ran = sandbox.ok(&format!("encode {arguments}"));
        assert!(!ran.stderr.contains("warning"), "{ran:?}");
        let texture = sandbox.texture(arguments.rsplit(' ').next().unwrap());
        assert_eq!(texture.level(2).unwrap()[..], bytes, "{arguments}");
    }
}
