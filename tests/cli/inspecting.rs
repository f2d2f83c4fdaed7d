//! `decode`, `info` and `compare`.

use serde_json::json;

use crate::support::{Sandbox, flat, picture};

#[test]
fn decode_gives_straight_alpha_unless_raw() {
    let sandbox = Sandbox::new();
    sandbox.save("glass.png", &flat(8, 8, [255, 0, 0, 132]));
    sandbox.ok("encode glass.png -f dxt4");
    sandbox.ok("decode glass.dds -o straight.png");
    sandbox.ok("decode glass.dds --raw --level 1 -o raw.tga");
    assert_eq!(sandbox.image("straight.png"), flat(8, 8, [255, 0, 0, 132]));
    assert_eq!(sandbox.image("raw.tga"), flat(4, 4, [132, 0, 0, 132]));
    sandbox.fails("decode glass.dds --level 4 -o x.png", 1, &["glass.dds", "level 4"]);
    sandbox.fails("decode glass.dds --layer 1 -o x.png", 1, &["glass.dds", "layer 1"]);
}

#[test]
fn decode_rebuilds_z_on_request() {
    let sandbox = Sandbox::new();
    sandbox.save("up.png", &flat(4, 4, [128, 128, 255, 255]));
    sandbox.ok("encode up.png -f bc5");
    for (flag, blue) in [("", 0), ("--normal-map", 255), ("--rebuild-z", 255)] {
        sandbox.ok(&format!("decode up.dds -o z.png {flag}"));
        assert_eq!(sandbox.image("z.png"), flat(4, 4, [128, 128, blue, 255]));
    }
}

#[test]
fn decode_spares_the_original_beside_a_texture() {
    let sandbox = Sandbox::with(&["a.png"]);
    let original = sandbox.read("a.png");
    sandbox.ok("encode a.png");
    sandbox.fails("decode a.dds", 2, &["a.png", "-o"]);
    sandbox.fails("decode a.png -o ./a.png", 2, &["source"]);
    assert_eq!(sandbox.read("a.png"), original);
    sandbox.ok("encode a.png -o b.dds");
    sandbox.ok("decode b.dds");
    assert_eq!(sandbox.image("b.png").dimensions(), (16, 16));
}

#[test]
fn info_gives_the_shape() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.ok("encode a.png a.png a.png --array -f dxt3 --mips 2 -o t.dds");
    let expected = json!({
        "file": "t.dds", "container": "dds", "format": "dxt3", "texel_type": "rgba8",
        "width": 16, "height": 16,
        "depth": 1, "layers": 3, "faces": 1, "levels": 2, "color_space": "srgb",
        "alpha": "straight", "dx10": true, "zstd": false, "bytes": 148 + 3 * (256 + 64),
    });
    assert_eq!(sandbox.ok("info t.dds --json").json(), [expected]);
    assert!(sandbox.ok("info a.png").stdout.contains("format       rgba8\n"));

    sandbox.write("cut.dds", &sandbox.read("t.dds")[..500]);
    sandbox.write("notes.txt", "words");
    sandbox.fails("info cut.dds", 1, &["cut.dds", "truncated"]);
    sandbox.fails("info notes.txt", 1, &["notes.txt", "not an image"]);
}

#[test]
fn compare_gives_the_psnr() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &flat(4, 4, [10, 20, 30, 255]));
    sandbox.save("b.png", &flat(4, 4, [11, 21, 31, 245]));
    let errors = &sandbox.ok("compare a.png b.png --json").json()[0];
    assert!((errors["color_psnr"].as_f64().unwrap() - 48.1308).abs() < 1e-3);
    assert!((errors["alpha_psnr"].as_f64().unwrap() - 28.1308).abs() < 1e-3);
    assert_eq!((&errors["moved"], &errors["identical"]), (&json!(16), &json!(false)));
    assert!(sandbox.ok("compare a.png b.png").stdout.contains("48.131 dB"));

    let same = &sandbox.ok("compare a.png a.png --json").json()[0];
    assert_eq!((&same["color_psnr"], &same["identical"]), (&json!(null), &json!(true)));
    sandbox.save("wide.png", &picture(8, 4, 0));
    sandbox.fails("compare a.png wide.png", 1, &["a.png", "wide.png", "4x4", "8x4"]);
}

#[test]
fn compare_takes_all_layers_or_one() {
    let sandbox = Sandbox::with(&["a.png", "b.png"]);
    sandbox.ok("encode a.png b.png --array -o t.dds");
    sandbox.ok("decode t.dds --level 1 --layer 1 -o part.png");
    assert_eq!(sandbox.ok("compare t.dds t.dds --json").json()[0]["texels"], 2 * 16 * 16);
    for (layer, identical) in [(0, false), (1, true)] {
        let ran = sandbox.ok(&format!("compare part.png t.dds --level 1 --layer {layer} --json"));
        assert_eq!(ran.json()[0]["identical"], identical);
    }
    sandbox.fails("compare a.png t.dds", 1, &["--layer"]);
}
