//! `--target` and `--platform`: what each engine is given, and what is refused. `tests/engines` has
//! the real loaders.

use dxtc::image::{ImageBuffer, Luma, Rgba, RgbaImage};
use dxtc::pipeline::{Encoded, Settings};
use dxtc::{Codec, Decoding, Limits, Texture};

use crate::support::{Sandbox, picture};

/// Normals whose green rises down the image.
fn normals(z_sign: impl Fn(u32) -> f32, alpha: u8) -> RgbaImage {
    RgbaImage::from_fn(50, 30, |x, y| {
        let (across, down) = (x as f32 / 50.0 - 0.5, y as f32 / 30.0 - 0.5);
        let z = z_sign(x) * (1.0 - across * across - down * down).sqrt();
        let [r, g, b] = [across, down, z].map(|it| (127.5 * it + 128.0) as u8);
        Rgba([r, g, b, alpha])
    })
}

fn tree() -> Sandbox {
    let (sandbox, mut opaque) = (Sandbox::new(), picture(50, 30, 0));
    opaque.pixels_mut().for_each(|texel| texel[3] = 255);
    for name in ["color", "rock_roughness", "lut"] {
        sandbox.save(format!("in/{name}.png"), &opaque);
    }
    sandbox.save("in/leaf.png", &picture(50, 30, 1));
    sandbox.save("in/ui_panel.png", &picture(50, 30, 2));
    sandbox.save("in/normal.png", &normals(|_| 1.0, 255));
    let height = ImageBuffer::from_fn(50, 30, |x, y| Luma([(1000 * x + 7 * y) as u16]));
    height.save(sandbox.path("in/height.png")).unwrap();
    sandbox.save_floats("in/sky.dds", 50, &[[0.5, 2.0, 9.0, 1.0]; 1500]);
    sandbox
}

/// The extension, format, size and levels of each output, and `u` if its rows run upwards.
fn describe(sandbox: &Sandbox, flags: &str) -> Vec<String> {
    let folder = flags.replace(' ', "");
    sandbox.ok(&format!("encode in -o x{folder} -q fast {flags}"));
    let describe = |name: &str| {
        let info = Texture::probe(sandbox.path(format!("x{folder}/{name}"))).unwrap().unwrap();
        let (shape, up) = (info.shape, if info.orientation().is_some() { " u" } else { "" });
        format!(
            "{name} {} {}x{} {}{up}",
            info.format_name(),
            shape.width,
            shape.height,
            shape.levels
        )
    };
    sandbox.listing(&format!("x{folder}")).split(' ').map(describe).collect()
}

#[test]
fn each_role_gets_what_the_engine_loads() {
    let rows = [
        (
            "godot",
            "color.dds dxt1 64x32 7, height.dds r32f 50x30 1, leaf.dds bc7 64x32 7, lut.dds rgba8 50x30 1, \
             normal.dds bc5 64x32 7, rock_roughness.dds bc7 64x32 7, sky.dds bc6h 64x32 7, ui_panel.dds bc7 52x32 1",
        ),
        (
            "godot --platform mobile",
            "color.ktx2 uastc 52x32 6, height.dds r32f 50x30 1, leaf.ktx2 uastc 52x32 6, lut.dds rgba8 50x30 1, \
             normal.ktx2 uastc 52x32 6, rock_roughness.ktx2 uastc 52x32 6, sky.ktx2 rgb9e5 50x30 6, ui_panel.ktx2 uastc 52x32 6",
        ),
        (
            "bevy",
            "color.ktx2 dxt1 52x32 6, height.ktx2 r16 50x30 6, leaf.ktx2 bc7 52x32 6, lut.ktx2 rgba8 50x30 1, \
             normal.ktx2 bc5 52x32 6, rock_roughness.ktx2 bc7 52x32 6, sky.ktx2 bc6h 52x32 6, ui_panel.ktx2 bc7 52x32 6",
        ),
        (
            "bevy --platform mobile",
            "color.ktx2 astc6x6 54x30 6, height.ktx2 r16 50x30 6, leaf.ktx2 astc6x6 54x30 6, lut.ktx2 rgba8 50x30 1, \
             normal.ktx2 astc4x4 52x32 6, rock_roughness.ktx2 astc4x4 52x32 6, sky.ktx2 rgb9e5 50x30 6, ui_panel.ktx2 astc4x4 52x32 6",
        ),
        (
            "three",
            "color.ktx2 dxt1 52x32 6 u, height.ktx2 r32f 50x30 6 u, leaf.ktx2 bc7 52x32 6 u, lut.ktx2 rgba8 50x30 1 u, \
             normal.ktx2 bc5 52x32 6 u, rock_roughness.ktx2 bc7 52x32 6 u, sky.dds bc6h 52x32 6, ui_panel.ktx2 bc7 52x32 6 u",
        ),
        (
            "unity --platform mobile",
            "color.astc astc6x6 54x30 1, height.dds r32f 50x30 6, leaf.astc astc6x6 54x30 1, lut.dds rgba8 50x30 1, \
             normal.astc astc4x4 52x32 1, rock_roughness.astc astc4x4 52x32 1, sky.dds rgba16f 50x30 6, ui_panel.astc astc4x4 52x32 1",
        ),
        (
            "d3d",
            "color.dds dxt1 52x32 6, height.dds r16 50x30 6, leaf.dds bc7 52x32 6, lut.dds rgba8 50x30 1, \
             normal.dds bc5 52x32 6, rock_roughness.dds bc7 52x32 6, sky.dds bc6h 52x32 6, ui_panel.dds bc7 52x32 6",
        ),
    ];
    let sandbox = tree();
    for (flags, expected) in rows {
        assert_eq!(
            describe(&sandbox, &format!("--target {flags}")).join(", "),
            expected,
            "{flags}"
        );
    }
    assert!(sandbox.builds("in -o x--targetthree -q fast --target three").is_empty());
    assert_eq!(sandbox.builds("in -o x--targetthree -q fast --target three --flip=false").len(), 8);
}

#[test]
fn a_target_gives_the_bytes_of_the_flags_that_it_stands_for() {
    let cases = [
        ("color.png", "unity", "dds", "-f dxt1 --resize"),
        ("leaf.png", "unity", "dds", "-f bc7 --resize --flip"),
        ("leaf.png", "unity -f dxt5", "dds", "-f dxt5 --resize"),
        ("sky.dds", "unity", "dds", "-f bc6h --resize --flip"),
        ("sky.dds", "three", "dds", "-f bc6h --resize --flip"),
        ("sky.dds", "three", "ktx2", "-f rgb9e5 --flip --zstd"),
        ("leaf.png", "three", "dds", "-f dxt5 --resize --flip"),
        ("ui_panel.png", "bevy", "ktx2", "-f bc7 --pad --zstd"),
        ("ui_panel.png", "bevy --resize --zstd=false", "ktx2", "-f bc7 --resize"),
        ("color.png", "bevy --pad -f auto-bc7", "ktx2", "-f bc7 --pad --zstd"),
        (
            "color.png",
            "bevy --platform mobile -f auto --pow2 up",
            "ktx2",
            "-f astc4x4 --pow2 up --zstd",
        ),
        ("color.png", "godot --resize", "dds", "-f dxt1 --resize"),
        ("color.png", "d3d", "dds", "-f dxt1 --resize --dx10"),
        ("normal.png", "d3d", "dds", "-f bc5 --normal-map --invert g --resize --dx10"),
        ("normal.png", "d3d --invert none", "dds", "-f bc5 --normal-map --resize --dx10"),
        (
            "normal.png",
            "three --platform universal",
            "ktx2",
            "-f uastc --normal-map --resize --flip",
        ),
    ];
    let sandbox = tree();
    for (source, target, extension, flags) in cases {
        sandbox.ok(&format!("encode in/{source} -o aimed.{extension} -q fast --target {target}"));
        sandbox.ok(&format!("encode in/{source} -o plain.{extension} -q fast {flags}"));
        let [aimed, plain] = ["aimed", "plain"].map(|it| sandbox.read(format!("{it}.{extension}")));
        assert!(aimed == plain, "{source} for {target}");
    }
}

#[test]
fn green_turns_only_where_the_name_and_the_engine_disagree() {
    let sandbox = Sandbox::new();
    for (name, is_down) in [
        ("a_normal", false),
        ("a_nor_gl_2k", false),
        ("a_NormalDX", true),
        ("a_Normal_DirectX", true),
    ] {
        sandbox.save(format!("{name}.png"), &normals(|_| 1.0, 255));
        for (target, wants_down) in [("bevy", false), ("d3d", true)] {
            sandbox.ok(&format!("encode {name}.png -o n.dds --target {target}"));
            let decoded =
                Codec::cpu().decode_image(&sandbox.texture("n.dds"), 0, 0, Decoding::Raw).unwrap();
            assert_eq!(decoded[(0, 0)][1] > 128, is_down != wants_down, "{name} for {target}");
        }
    }
}

#[test]
fn normals_that_two_channels_would_spoil_keep_all_four() {
    let sandbox = Sandbox::new();
    sandbox.save("in/gloss_normal.png", &normals(|_| 1.0, 90));
    sandbox.save("in/object_normal.png", &normals(|x| if x < 25 { 1.0 } else { -1.0 }, 255));
    let lines = sandbox.ok("encode in -o out --target bevy --json").json();
    assert!(
        lines.iter().all(|line| line["format"] == "bc7" && line["role"] == "normal"),
        "{lines:?}"
    );
}

#[test]
fn a_cube_is_not_flipped() {
    let sandbox = Sandbox::new();
    sandbox.save("strip.png", &picture(48, 8, 0));
    sandbox.ok("encode strip.png --cube -o aimed.ktx2 --target three");
    sandbox.ok("encode strip.png --cube -o plain.ktx2 -f bc7 --zstd");
    assert!(sandbox.read("aimed.ktx2") == sandbox.read("plain.ktx2"));
}

#[test]
fn what_an_engine_cannot_load_is_refused_with_the_reason() {
    let cases = [
        ("-o out --target d3d --platform mobile", 2, "it has no ASTC"),
        ("-o out --target unity --platform universal", 2, "takes no KTX2"),
        ("-o out --platform mobile", 2, "needs a `target`"),
        ("-o out --target d3d -f uastc", 2, "Direct3D cannot load uastc"),
        ("-o out --target three -f astc8x8", 2, "three.js cannot load astc8x8"),
        ("-o out --target unity -f bc6hs", 2, "Unity cannot load bc6hs"),
        ("-o out.ktx2 --target unity", 2, "Unity cannot load KTX2 files"),
        ("-o out.ktx2 --target three -f bc6h", 2, "bc6h from KTX2, but only from DDS"),
        ("-o out.dds --target three -f bc7", 2, "bc7 from DDS, but only from KTX2"),
        ("-o out.dds --target three -f dxt1 --dx10", 2, "dxt1 under the DX10 header"),
        ("-o out --target unity -f dxt5 --premultiply", 1, "Unity cannot load dxt4"),
        ("-o out --target godot --mips 3", 1, "one, or all of them"),
        ("-o out --target three --resize=false --pad=false", 1, "50x30, which is not whole blocks"),
        ("in/leaf.png --array -o out.dds --target unity", 1, "Unity cannot load an array"),
        ("in/leaf.png --array -o out.ktx2 --target three", 1, "an array in bc7, but only in uastc"),
    ];
    let sandbox = tree();
    for (flags, code, reason) in cases {
        sandbox.fails(&format!("encode in/color.png {flags}"), code, &[reason]);
        assert!(!sandbox.listing(".").contains("out"), "{flags}");
    }
}

#[test]
fn a_target_may_come_from_the_rules_and_gives_the_same_bytes_in_memory() {
    let sandbox = tree();
    sandbox.write("in/dxtc.toml", "target = 'three.js'\nformat = 'auto'\nquality = 'fast'");
    let mut settings = Settings::default();
    for (key, value) in [("target", "three"), ("quality", "fast")] {
        settings.set(key, value).unwrap();
    }
    for line in sandbox.ok("encode in -o out --json").json() {
        let [input, output] = ["input", "output"].map(|key| line[key].as_str().unwrap());
        let encoded =
            Encoded::new(&Codec::cpu(), &sandbox.texture(input), &settings, &Limits::new())
                .unwrap();
        assert!(encoded.to_bytes(&Settings::default()).unwrap() == sandbox.read(output), "{input}");
        if input.contains("sky") {
            let error = encoded.save(sandbox.path("sky.ktx2"), &Settings::default()).unwrap_err();
            assert!(error.to_string().contains("only from DDS"), "{error}");
        }
    }
}

#[test]
fn the_flags_of_texconv_get_ours() {
    let sandbox = Sandbox::with(&["a.png"]);
    let ours = ["texconv", "-y: --overwrite", "-m: --mips N", "-srgb: --color-space srgb"];
    sandbox.fails("encode -y -m 1 -srgb -f BC7_UNORM a.png", 2, &ours);
    sandbox.fails("-f BC7_UNORM -y -m 1 -srgb a.png", 2, &ours);
    sandbox.fails(
        "encode a.png -w 8 -h 8 -r:keep --vertical-flip",
        2,
        &["-h: --size", "-r:keep: a folder", "--flip"],
    );
    // These would parse as `-n -o logo`, and `-f t`.
    sandbox.fails("encode a.png -nologo -ft dds", 2, &["-nologo: ", "-ft: --container"]);
    assert_eq!(sandbox.listing("."), "a.png");
    sandbox.ok("encode -h");
    sandbox.ok("encode a.png --dx10 --wrap --swizzle bgra --alpha data -nv");
    sandbox.write("-y", sandbox.read("a.png"));
    sandbox.ok("encode -o b.dds -- -y");
}
