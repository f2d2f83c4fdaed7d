//! Models that are broken, that lie, or that reach for files which are not theirs.

use dxtc::image::ImageFormat;
use dxtc::pipeline::{Settings, encode_model};
use dxtc::{Codec, Limits};
use serde_json::{Value, json};

use crate::model_fixtures::{Model, data_uri, encoded, samples};
use crate::support::{Sandbox, picture};

fn png() -> Vec<u8> {
    encoded(&picture(16, 16, 0), ImageFormat::Png)
}

#[test]
fn a_uri_that_leaves_the_input_is_refused() {
    let sandbox = Sandbox::with(&["secret.png", "in/own.png"]);
    let absolute = sandbox.path("secret.png").display().to_string();
    let outside = [
        "../secret.png",
        "..%2Fsecret.png",
        "%2e%2e/secret.png",
        "..\\secret.png",
        "a/../../secret.png",
        "../gone.png",
    ];
    let rooted = [
        &*absolute,
        &format!("file://{absolute}"),
        "https://example.invalid/a.png",
        "//example.invalid/a.png",
        "C:\\a.png",
    ];
    let cases = outside.map(|it| (it, "outside the input's folders")).into_iter();
    for (uri, cause) in cases.chain(rooted.map(|it| (it, "absolute URI"))) {
        sandbox.write("in/image.gltf", Model::showing(json!({"uri": uri})).gltf());
        sandbox.write("in/buffer.gltf", Model::new().gltf_with(uri));
        sandbox.fails("encode in/image.gltf -o out/a.glb", 1, &["image.gltf", "image 0", cause]);
        sandbox.fails(
            "encode in/buffer.gltf -o out/a.gltf",
            1,
            &["buffer.gltf", "buffer 0", cause],
        );
        assert!(!sandbox.path("out").exists());
    }
}

#[cfg(unix)]
#[test]
fn a_link_out_of_the_input_and_a_pipe_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("secret", [b'x'; 64]);
    sandbox.write("in/link.gltf", Model::new().gltf_with("link.bin"));
    sandbox.write("in/pipe.gltf", Model::new().gltf_with("pipe.bin"));
    sandbox.shell("ln -s ../secret in/link.bin; mkfifo in/pipe.bin").exits(0);
    sandbox.fails(
        "encode in -o out",
        1,
        &["link.bin, which leads outside", "pipe.bin, which cannot be read"],
    );
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_uri_may_lead_anywhere_within_an_input_folder() {
    let sandbox = Sandbox::with(&["in/art/wood.png"]);
    sandbox.write("in/models/a.gltf", Model::showing(json!({"uri": "..\\art\\wood.png"})).gltf());
    sandbox.ok("encode in -o out");
    assert_eq!(sandbox.model("out/models/a.gltf").json["images"][0]["uri"], "../art/wood.ktx2");
    // The image would be outside this output, so it goes beside its model.
    sandbox.ok("encode in/models in/art -o flat/deep");
    assert_eq!(sandbox.listing("flat"), "deep/a.gltf deep/a_wood.ktx2 deep/wood.dds");
}

#[test]
fn a_broken_or_lying_model_fails_with_the_cause_and_writes_nothing() {
    let (sandbox, mut sound) = (Sandbox::new(), Model::new());
    let slot = sound.slot(&picture(16, 16, 0));
    sound.push("materials", json!({"normalTexture": slot}));
    let with = |pointer: &str, value: Value| {
        let mut model = sound.clone();
        *model.json.pointer_mut(pointer).unwrap() = value;
        model.glb()
    };
    let with_word = |at: usize, word: u32| {
        let mut file = sound.glb();
        file[at..at + 4].copy_from_slice(&word.to_le_bytes());
        file
    };
    let cases = [
        (Vec::new(), "not valid JSON"),
        (b"version https://git-lfs.github.com/spec/v1".to_vec(), "not valid JSON"),
        (png(), "neither binary glTF nor JSON"),
        (b"[]".to_vec(), "no `asset`"),
        (["[".repeat(100_000), "]".repeat(100_000)].concat().into_bytes(), "no `asset`"),
        (sound.glb()[..700].to_vec(), "truncated"),
        (with_word(4, 1), "version 1 of glTF"),
        (with_word(8, 24), "past the length"),
        (with_word(12, u32::MAX), "truncated"),
        (with_word(16, 0), "first chunk"),
        (sound.json.to_string().into_bytes(), "no binary chunk"),
        (sound.gltf_with("data:;base64,!!").into_bytes(), "data URI of buffer 0"),
        (sound.gltf_with(&data_uri(b"short")).into_bytes(), "its data URI has 5"),
        (sound.gltf_with("gone.bin").into_bytes(), "gone.bin, which cannot be read"),
        (with("/asset/version", json!("1.0")), "version 1.0 of glTF"),
        (with("/buffers/0/byteLength", json!(1_000_000)), "claims 1000000 bytes"),
        (with("/buffers/0/byteLength", json!(1_u64 << 40)), "4 GiB"),
        (with("/bufferViews/1/byteOffset", json!(1_u64 << 50)), "buffer view 1 ends at"),
        (with("/bufferViews/1/byteLength", json!(-1)), "no whole number"),
        (with("/bufferViews/1/byteLength", json!(200)), "#/images/0: truncated PNG"),
        (with("/bufferViews/1/buffer", json!(3)), "refers to buffer 3"),
        (with("/accessors/0/count", json!(4)), "accessor 0 ends at byte 48"),
        (with("/images", json!({"a": {}})), "no array of objects"),
        (with("/images/0", json!({})), "image 0 has no `uri`"),
        (with("/images/0/bufferView", json!(0)), "#/images/0: not an image"),
        (with("/textures/0/source", json!(1)), "refers to image 1"),
        (with("/materials/0/normalTexture/index", json!(1)), "refers to texture 1"),
    ];
    for (file, cause) in cases {
        sandbox.write("bad.glb", file);
        for output in ["out.glb", "out.gltf"] {
            sandbox.fails(&format!("encode bad.glb -o {output}"), 1, &["bad.glb", cause]);
        }
        assert_eq!(sandbox.listing("."), "bad.glb", "{cause}");
    }
}

#[test]
fn the_limit_on_texels_holds_for_the_images_together() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    (0..3).for_each(|seed| _ = model.slot(&picture(16, 16, seed)));
    sandbox.write("in.glb", model.glb());
    sandbox.fails(
        "encode in.glb -o out.glb --max-texels 767",
        1,
        &["in.glb", "768", "--max-texels"],
    );
    sandbox.ok("encode in.glb -o out.glb --max-texels 768");
}

#[test]
fn the_files_beside_a_named_model_replace_only_our_own() {
    let (sandbox, model) =
        (Sandbox::with(&["wood.png"]), Model::showing(json!({"uri": "wood.png"})));
    sandbox.write("a.gltf", model.gltf_with("data.bin"));
    sandbox.write("data.bin", &model.binary);
    sandbox.fails("encode a.gltf -o data.gltf", 2, &["data.bin is a source"]);
    for name in ["out/b.bin", "out/b_wood.ktx2"] {
        sandbox.write(name, "the user's");
        sandbox.fails("encode a.gltf -o out/b.gltf", 1, &[&name[4..], "dxtc did not write it"]);
        assert_eq!(sandbox.read(name), b"the user's");
        assert!(!sandbox.path("out/b.gltf").exists());
        sandbox.remove(name);
    }
    sandbox.ok("encode a.gltf -o out/b.gltf");
    sandbox.ok("encode a.gltf -o out/b.gltf -q fast");
    assert_eq!(sandbox.listing("out"), "b.bin b.gltf b_wood.ktx2");
}

#[test]
fn a_file_that_an_extension_names_gets_a_warning() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    model.json["extensions"] = json!({"ACME_audio": {"clips": [{"uri": "bark.ogg"}]}});
    sandbox.write("in.glb", model.glb());
    sandbox.ok("encode in.glb -o out/a.glb").says(&["bark.ogg", "does not copy"]);
}

#[test]
fn no_change_to_a_model_makes_the_reader_panic() {
    let (mut random, mut opened) = (fastrand::Rng::with_seed(1), 0);
    let encode = |file: &[u8]| {
        encode_model(&Codec::cpu(), file, &Settings::default(), &Limits::new().max_texels(4096))
    };
    for sample in samples() {
        let digits: Vec<_> = (0..sample.len()).filter(|&it| sample[it].is_ascii_digit()).collect();
        for _ in 0..1500 {
            let mut file = sample.clone();
            for _ in 0..random.usize(1..4) {
                match random.u8(..4) {
                    0 => file[random.usize(..sample.len())] = random.u8(..),
                    _ => file[digits[random.usize(..digits.len())]] = random.u8(b'0'..=b'9'),
                }
            }
            if let Ok(small) = encode(&file) {
                encode(&small).unwrap();
                opened += 1;
            }
        }
    }
    assert!(opened > 100, "only {opened} opened");
}
