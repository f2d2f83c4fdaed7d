//! One glTF model: what becomes of its images, and what stays as it was.

use std::collections::HashSet;

use dxtc::image::{ImageFormat, Rgba, RgbaImage};
use dxtc::pipeline::{Settings, encode_model};
use dxtc::{Codec, ColorSpace, Decoding, Format, Limits, Texture};
use serde_json::{Value, json};

use crate::model_fixtures::{Model, Opened, data_uri, encoded, glb_of, number, samples};
use crate::support::{Sandbox, corpus, picture};

const BASE: &str = "/0/pbrMetallicRoughness/baseColorTexture";

impl Sandbox {
    pub fn model(&self, name: &str) -> Opened {
        let read = |uri: &str| {
            let uri = percent_encoding::percent_decode_str(uri).decode_utf8().unwrap();
            self.read(std::path::Path::new(name).with_file_name(&*uri))
        };
        Opened::new(&self.read(name), read)
    }

    /// Encodes a model as `.glb`.
    fn shrink(&self, model: &Model, flags: &str) -> Opened {
        self.write("in.glb", model.glb());
        self.ok(&format!("encode in.glb -o out.glb {flags}"));
        self.model("out.glb")
    }

    /// The KTX2 file that an image gives by itself, with these flags.
    fn alone(&self, image: &RgbaImage, flags: &str) -> Texture {
        self.save("alone.png", image);
        self.ok(&format!("encode alone.png -o alone.ktx2 -f uastc --resize {flags}"));
        self.texture("alone.ktx2")
    }
}

fn open(file: &[u8]) -> Texture {
    Texture::from_bytes(file).unwrap()
}

fn blocks(texture: &Texture) -> Vec<&[u8]> {
    (0..texture.shape().levels).map(|level| texture.level(level).unwrap()).collect()
}

fn contains(file: &[u8], part: &[u8]) -> bool {
    file.windows(part.len()).any(|it| it == part)
}

fn distinct(model: &Opened) -> usize {
    HashSet::<_>::from_iter(&model.images).len()
}

#[test]
fn every_kind_of_image_in_every_place_becomes_uastc_in_any_pairing() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    let mut files = Vec::new();
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP] {
        for place in 0..3 {
            let file = encoded(&picture(22, 13, files.len() as u64), format);
            let name = format!("art/an image {}.{}", files.len(), format.extensions_str()[0]);
            sandbox.write(&name, &file);
            let image = match place {
                0 => model.image(&file),
                1 => model.push("images", json!({"uri": data_uri(&file)})),
                _ => model.push("images", json!({"uri": name.replace(' ', "%20")})),
            };
            let texture = match format {
                ImageFormat::WebP => json!({"extensions": {"EXT_texture_webp": {"source": image}}}),
                _ => json!({"source": image}),
            };
            let index = model.push("textures", texture);
            model.push("materials", json!({"emissiveTexture": {"index": index}}));
            files.push(file);
        }
    }
    model.json["extensionsUsed"] = json!(["EXT_texture_webp"]);
    model.json["extensionsRequired"] = json!(["EXT_texture_webp"]);
    sandbox.write("a.glb", model.glb());
    sandbox.write("a.gltf", model.gltf());
    sandbox.write("b.gltf", model.gltf_with("b.bin"));
    sandbox.write("b.bin", &model.binary);

    let mut results = HashSet::new();
    for (input, output) in
        ["a.glb", "a.gltf", "b.gltf"].into_iter().flat_map(|it| [(it, "glb"), (it, "gltf")])
    {
        let (folder, output) =
            (format!("{input}-{output}"), format!("{input}-{output}/small.{output}"));
        sandbox.ok(&format!("encode {input} -o {output}"));
        let small = sandbox.model(&output);
        assert_eq!(small.json["extensionsUsed"], json!(["KHR_texture_basisu"]));
        assert_eq!(small.json["extensionsRequired"], json!(["KHR_texture_basisu"]));
        assert_eq!(small.view(0), &model.binary[..36]);
        for (index, file) in files.iter().enumerate() {
            let texture = open(small.shown(&format!("/{index}/emissiveTexture")));
            let shape = texture.shape();
            assert_eq!(
                (texture.format(), shape.width, shape.height, shape.levels),
                (Some(Format::Uastc), 24, 16, 5)
            );
            assert_eq!(small.json["textures"][index].get("source"), None);
            let is_left = |bytes: &Vec<u8>| contains(bytes, &file[file.len() / 2..][..24]);
            assert!(!small.buffers.iter().chain(sandbox.outputs(&folder).values()).any(is_left));
        }
        assert!(output.ends_with("gltf") || sandbox.listing(&folder) == "small.glb");
        results.insert(small.images);
    }
    assert_eq!(results.len(), 1);
    assert_eq!(
        sandbox.listing("b.gltf-gltf"),
        "small.bin small.gltf small_an image 2.ktx2 small_an image 5.ktx2 small_an image 8.ktx2"
    );
}

#[test]
fn each_slot_gives_its_image_a_role() {
    let slots = [
        ("", "normalTexture", "normal"),
        ("", "occlusionTexture", "data"),
        ("", "emissiveTexture", "color"),
        ("pbrMetallicRoughness", "baseColorTexture", "color"),
        ("pbrMetallicRoughness", "metallicRoughnessTexture", "data"),
        ("anisotropy", "anisotropyTexture", "data"),
        ("clearcoat", "clearcoatTexture", "data"),
        ("clearcoat", "clearcoatRoughnessTexture", "data"),
        ("clearcoat", "clearcoatNormalTexture", "normal"),
        ("diffuse_transmission", "diffuseTransmissionTexture", "data"),
        ("diffuse_transmission", "diffuseTransmissionColorTexture", "color"),
        ("iridescence", "iridescenceTexture", "data"),
        ("iridescence", "iridescenceThicknessTexture", "data"),
        ("pbrSpecularGlossiness", "diffuseTexture", "color"),
        ("pbrSpecularGlossiness", "specularGlossinessTexture", "color"),
        ("sheen", "sheenColorTexture", "color"),
        ("sheen", "sheenRoughnessTexture", "data"),
        ("specular", "specularTexture", "data"),
        ("specular", "specularColorTexture", "color"),
        ("transmission", "transmissionTexture", "data"),
        ("volume", "thicknessTexture", "data"),
    ];
    let (sandbox, mut model, image) = (Sandbox::new(), Model::new(), picture(16, 16, 1));
    let slot = model.slot(&image);
    let pointers = slots.map(|(group, key, _)| {
        let extension = format!("KHR_materials_{group}");
        let (material, path) = match group {
            "" => (json!({key: slot}), String::new()),
            "pbrMetallicRoughness" => (json!({group: {key: slot}}), format!("/{group}")),
            _ => (
                json!({"extensions": {&extension: {key: slot}}}),
                format!("/extensions/{extension}"),
            ),
        };
        format!("/{}{path}/{key}", model.push("materials", material))
    });
    let small = sandbox.shrink(&model, "");
    // The one image and the one texture have three roles.
    assert_eq!((small.images.len(), small.json["textures"].as_array().unwrap().len()), (3, 3));
    for role in ["color", "normal", "data"] {
        let expected = sandbox.alone(&image, &format!("--role {role} --alpha data --wrap"));
        for (pointer, _) in pointers.iter().zip(slots).filter(|it| it.1.2 == role) {
            let texture = open(small.shown(pointer));
            assert_eq!(
                texture.color_space() == Some(ColorSpace::Srgb),
                role == "color",
                "{pointer}"
            );
            assert_eq!(blocks(&texture), blocks(&expected), "{pointer}");
            assert!(!contains(small.shown(pointer), b"dxtcAlpha"));
        }
    }
}

#[test]
fn an_image_that_is_shared_or_repeated_is_encoded_once() {
    let (sandbox, mut model, image) = (Sandbox::new(), Model::new(), picture(16, 16, 1));
    let (first, copy) = (model.slot(&image), model.slot(&image));
    let other = json!({"index": model.push("textures", json!({"source": 0}))});
    model.push("materials", json!({"occlusionTexture": first, "pbrMetallicRoughness": {"metallicRoughnessTexture": other}}));
    model.push("materials", json!({"occlusionTexture": copy}));
    sandbox.write("in.glb", model.glb());
    let line = &sandbox.ok("encode in.glb -o out.glb --json").json()[0];
    assert_eq!(
        (&line["images"], &line["format"], &line["width"]),
        (&json!({"data": 1}), &json!("uastc"), &Value::Null)
    );
    let (small, file) = (sandbox.model("out.glb"), sandbox.read("out.glb"));
    assert_eq!((small.images.len(), distinct(&small)), (2, 1));
    assert_eq!(file.windows(7).filter(|it| it == b"\xabKTX 20").count(), 1);
}

#[test]
fn the_sampler_gives_the_wrapping_and_the_material_the_coverage() {
    // Its size is odd, so that even a box filter reads across the edges.
    let (sandbox, image) = (Sandbox::new(), picture(37, 29, 2));
    let cases = [
        (json!({}), json!({}), "--wrap --alpha data"),
        (json!({"wrapS": 33071, "wrapT": 33071}), json!({"alphaMode": "BLEND"}), ""),
        (json!({"wrapT": 33648}), json!({"alphaMode": "MASK"}), "--keep-coverage 0.5"),
        (
            json!({"wrapS": 10497}),
            json!({"alphaMode": "MASK", "alphaCutoff": 0.2}),
            "--wrap --keep-coverage 0.2",
        ),
        (
            json!({}),
            json!({"alphaMode": "MASK", "alphaCutoff": 0.3, "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.5]}}),
            "--wrap --keep-coverage 0.6",
        ),
        (json!({"wrapS": 33071}), json!({"alphaCutoff": 0.2}), "--alpha data"),
    ];
    let mut seen = HashSet::new();
    for (sampler, mut material, flags) in cases {
        let mut model = Model::new();
        material["pbrMetallicRoughness"]["baseColorTexture"] = model.slot(&image);
        model.push("materials", material);
        model.json["textures"][0]["sampler"] = model.push("samplers", sampler).into();
        let texture = open(sandbox.shrink(&model, "").shown(BASE));
        assert_eq!(
            blocks(&texture),
            blocks(&sandbox.alone(&image, &format!("--role color {flags}"))),
            "{flags}"
        );
        assert!(seen.insert(blocks(&texture).concat()), "{flags} changes nothing");
    }
}

#[test]
fn a_palette_that_is_not_filtered_keeps_its_colours() {
    let palette = RgbaImage::from_fn(3, 2, |x, y| Rgba([100 * x as u8, 255 * y as u8, 30, 255]));
    let mut model = Model::showing(json!({"uri": data_uri(&encoded(&palette, ImageFormat::Png))}));
    model.json["textures"][0]["sampler"] =
        model.push("samplers", json!({"magFilter": 9728})).into();
    let texture = open(Sandbox::new().shrink(&model, "").shown(BASE));
    let decoded = Codec::cpu().decode_image(&texture, 0, 0, Decoding::Straight).unwrap();
    assert_eq!(decoded, RgbaImage::from_fn(12, 8, |x, y| palette[(x / 4, y / 4)]));
}

#[test]
fn colour_profiles_are_ignored() {
    let (image, mut file) = (picture(8, 8, 3), Vec::new());
    let mut encoder = png::Encoder::new(&mut file, 8, 8);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().unwrap();
    writer.write_chunk(png::chunk::ChunkType(*b"cICP"), &[12, 13, 0, 1]).unwrap();
    writer.write_image_data(&image).unwrap();
    writer.finish().unwrap();
    let shown = |file: &[u8], flags| {
        Sandbox::new().shrink(&Model::showing(json!({"uri": data_uri(file)})), flags).images
    };
    assert_eq!(shown(&file, ""), shown(&encoded(&image, ImageFormat::Png), ""));
    assert_ne!(shown(&file, ""), shown(&file, "--ignore-profile=false"));
}

#[test]
fn all_else_survives() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    let slot = model.slot(&picture(40, 40, 4));
    model.binary.resize(model.binary.len().next_multiple_of(64), 0);
    let draco = model.view(b"DRACO and its bytes");
    let thumbnail = model.image(&encoded(&picture(8, 8, 5), ImageFormat::Png));
    let second = model.slot(&picture(32, 32, 6));
    let packed =
        json!({"buffer": 0, "byteOffset": model.append(b"meshopt!"), "byteLength": 8, "count": 2});
    model.append(b"bytes that nothing names");
    model.push(
        "buffers",
        json!({"byteLength": 64, "extensions": {"EXT_meshopt_compression": {"fallback": true}}}),
    );
    model.push("buffers", json!({"byteLength": 8, "uri": "more.bin"}));
    model.push(
        "buffers",
        json!({"byteLength": 4, "uri": data_uri(b"mine"), "extras": {"of": "a buffer"}}),
    );
    sandbox.write("more.bin", "12345678 and no more");
    let meshopt = model.push(
        "bufferViews",
        json!({"buffer": 1, "byteLength": 64, "extensions": {"EXT_meshopt_compression": packed}}),
    );
    let more = model.push(
        "bufferViews",
        json!({"buffer": 2, "byteOffset": 4, "byteLength": 4, "name": "more"}),
    );
    let mine = model.push("bufferViews", json!({"buffer": 3, "byteLength": 4}));
    model.json["meshes"][0]["primitives"][0]["extensions"] =
        json!({"KHR_draco_mesh_compression": {"bufferView": draco}});
    model.push(
        "materials",
        json!({"emissiveTexture": slot, "extensions": {"ACME_toon": {"rimTexture": second}}}),
    );
    model.json["textures"][0]["extras"] = json!({"source": 9});
    model.json["images"][0]["name"] = "the glow".into();
    model.json["extensions"] =
        json!({"ACME_meta": {"thumbnail": thumbnail, "deep": [[{"é\n": null}]]}});
    model.json["asset"] = json!({"version": "2.0", "copyright": "Acme", "generator": "Acme 3D"});
    model.json["extras"] = "EXACT".into();
    const EXACT: &str = r#"{"z":123456789012345678901234567890,"a":0.10000000000000000555,"bufferView":1,"b \\":"\" c"}"#;
    sandbox.write(
        "in.glb",
        glb_of(model.json.to_string().replace("\"EXACT\"", EXACT).as_bytes(), &model.binary),
    );

    for output in ["out.glb", "out.gltf"] {
        sandbox.ok(&format!("encode in.glb -o {output}"));
        let (old, new) = (sandbox.model("in.glb"), sandbox.model(output));
        assert!(contains(&sandbox.read(output), EXACT.as_bytes()));
        for key in ["accessors", "meshes", "materials", "extensions"] {
            assert_eq!(new.json[key], old.json[key]);
        }
        for view in [0, draco, more, mine] {
            assert_eq!(new.view(view), old.view(view));
            let offset =
                |model: &Opened| number(&model.json["bufferViews"][view]["byteOffset"]) % 256;
            assert_eq!(offset(&new), offset(&old));
        }
        let view = &new.json["bufferViews"][meshopt];
        assert_eq!(new.span(&view["extensions"]["EXT_meshopt_compression"]), b"meshopt!");
        assert_eq!(new.json["buffers"][number(&view["buffer"])], old.json["buffers"][1]);
        assert_eq!(
            new.json["buffers"][number(&new.json["bufferViews"][mine]["buffer"])]["extras"]["of"],
            "a buffer"
        );
        assert!(contains(&new.buffers[0], b"bytes that nothing names"));
        assert_eq!(new.images[thumbnail], old.images[thumbnail]);
        assert_eq!(open(new.shown("/0/extensions/ACME_toon/rimTexture")).shape().width, 32);
        assert_eq!(
            (&new.json["textures"][0]["extras"]["source"], &new.json["images"][0]["name"]),
            (&json!(9), &json!("the glow"))
        );
        assert_eq!(new.json["asset"]["copyright"], "Acme");
        assert!(new.json["asset"]["generator"].as_str().unwrap().ends_with(", from Acme 3D"));
    }
    assert!(sandbox.read("out.glb").len() < sandbox.read("in.glb").len());
}

#[test]
fn no_image_goes_into_a_buffer_that_a_loader_may_skip() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    let slot = model.slot(&picture(8, 8, 0));
    model.push("materials", json!({"emissiveTexture": slot}));
    model
        .push("buffers", json!({"byteLength": model.binary.len(), "uri": data_uri(&model.binary)}));
    model.json["buffers"][0]["extensions"] = json!({"EXT_meshopt_compression": {"fallback": true}});
    model.json["bufferViews"][1]["buffer"] = 1.into();
    sandbox.write("in.gltf", model.gltf());
    for (output, buffers) in [("out.gltf", 2), ("out.glb", 1)] {
        sandbox.ok(&format!("encode in.gltf -o {output}"));
        let small = sandbox.model(output);
        let own = &small.json["buffers"][number(&small.json["bufferViews"][1]["buffer"])];
        assert_eq!((own.get("extensions"), small.buffers.len()), (None, buffers));
        assert_eq!(small.view(0), &model.binary[..36]);
        assert_eq!(open(small.shown("/0/emissiveTexture")).shape().width, 8);
    }
}

#[test]
fn a_gltf_has_at_most_sixteen_files_of_buffers() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    for number in 1..20_u8 {
        sandbox.write(&format!("{number}.bin"), [number; 4]);
        model.push("buffers", json!({"byteLength": 4, "uri": format!("{number}.bin")}));
        model.push("bufferViews", json!({"buffer": number, "byteLength": 4}));
    }
    sandbox.write("in.glb", model.glb());
    sandbox.ok("encode in.glb -o out/a.gltf");
    let small = sandbox.model("out/a.gltf");
    assert_eq!((sandbox.files("out").len(), small.buffers.len()), (17, 16));
    assert!((1..20_u8).all(|number| small.view(number.into()) == [number; 4]));
}

#[test]
fn a_chunk_from_an_extension_stays_in_a_glb() {
    let (sandbox, mut file) = (Sandbox::new(), samples().remove(0));
    file.extend(b"\x04\0\0\0ACMEdata");
    let len = file.len() as u32;
    file[8..12].copy_from_slice(&len.to_le_bytes());
    sandbox.write("in.glb", file);
    sandbox.ok("encode in.glb -o out.glb");
    assert!(sandbox.read("out.glb").ends_with(b"\x04\0\0\0ACMEdata"));
    sandbox.fails("encode in.glb -o out.gltf", 1, &["chunks from an extension", "write .glb"]);
    assert_eq!(sandbox.listing("."), "in.glb out.glb");
}

#[test]
fn ktx2_images_stay_and_fallbacks_go() {
    let (sandbox, mut model) = (Sandbox::new(), Model::new());
    sandbox.alone(&picture(8, 8, 7), "--mips 1");
    let png = encoded(&picture(8, 8, 7), ImageFormat::Png);
    let (fallback, ktx2) = (model.image(&png), model.push("images", json!({"uri": "alone.ktx2"})));
    model.push(
        "textures",
        json!({"source": fallback, "extensions": {"KHR_texture_basisu": {"source": ktx2}}}),
    );
    model.push("materials", json!({"emissiveTexture": {"index": 0}}));
    let small = sandbox.shrink(&model, "-q best");
    assert_eq!(small.shown("/0/emissiveTexture"), sandbox.read("alone.ktx2"));
    assert_eq!((distinct(&small), contains(&sandbox.read("out.glb"), &png[40..80])), (1, false));
    sandbox.ok("encode out.glb -o again.glb");
    assert_eq!(sandbox.read("again.glb"), sandbox.read("out.glb"));
}

#[test]
fn the_settings_that_fit_a_model_apply_and_the_others_are_refused() {
    let (sandbox, image) = (Sandbox::new(), picture(64, 32, 8));
    let model = Model::showing(json!({"uri": data_uri(&encoded(&image, ImageFormat::Png))}));
    let flags = "--max-size 32 -q fast --rdo 30 --mips 1";
    let texture = open(sandbox.shrink(&model, &format!("{flags} --target three")).shown(BASE));
    assert_eq!(
        blocks(&texture),
        blocks(&sandbox.alone(&image, &format!("{flags} --alpha data --wrap")))
    );
    for flags in [
        "-f bc7",
        "--flip",
        "--pad",
        "--premultiply",
        "--mips 3",
        "--role data",
        "--dx10",
        "--cube",
    ] {
        sandbox.fails(&format!("encode in.glb -o no.glb {flags}"), 2, &["in.glb", "a model"]);
    }
    sandbox.fails("encode in.glb -o no.ktx2", 2, &[".glb or .gltf"]);
    sandbox.fails("encode alone.png -o no.glb", 2, &["only a model"]);
    sandbox.fails("encode in.glb out.glb -o no.glb", 2, &["name a folder"]);
    sandbox.fails("encode in.glb -o in.glb", 2, &["is a source"]);
    sandbox.fails("decode in.glb", 1, &["a glTF model"]);
    assert!(!sandbox.listing(".").contains("no."));
}

#[test]
fn bevy_finds_the_image_without_the_extension() {
    let model =
        Model::showing(json!({"uri": data_uri(&encoded(&picture(8, 8, 0), ImageFormat::Png))}));
    let small = Sandbox::new().shrink(&model, "--target bevy");
    assert_eq!(
        (&small.json["textures"][0]["source"], small.json.get("extensionsRequired")),
        (&json!(0), None)
    );
    assert_eq!(open(small.shown(BASE)).format(), Some(Format::Uastc));
}

#[test]
fn a_model_gives_the_same_bytes_however_it_was_saved_and_in_memory() {
    let (sandbox, [glb, gltf]) = (Sandbox::new(), samples().try_into().unwrap());
    let expected = encode_model(&Codec::cpu(), &glb, &Settings::default(), &Limits::new()).unwrap();
    let text = String::from_utf8(gltf).unwrap();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        text.clone().into_bytes(),
        format!("\u{feff}{}\r\n", text.replace('\n', "\r\n")).into_bytes(),
        text.replace("\"source\": 1", "\"source\": 1.0")
            .replace("application/", "application\\/")
            .into_bytes(),
        utf16,
        [&glb[..], b"\0\0 trailing"].concat(),
        glb,
    ];
    for variant in variants {
        // The content says which kind it is.
        sandbox.write("IN.GLTF", variant);
        sandbox.ok("encode IN.GLTF -o out.glb");
        assert_eq!(sandbox.read("out.glb"), expected);
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn corpus_models_keep_all_but_their_images() {
    for name in ["Fox.glb", "MorphStressTest.gltf", "chair/MixedLightingExample.gltf"] {
        let (sandbox, path) = (Sandbox::new(), corpus("models").join(name));
        sandbox.ok(&format!("encode {} -o small.glb -q fast", path.display()));
        let read = |uri: &str| std::fs::read(path.with_file_name(uri)).unwrap();
        let (old, new) =
            (Opened::new(&std::fs::read(&path).unwrap(), read), sandbox.model("small.glb"));
        let changed = [
            "asset",
            "buffers",
            "bufferViews",
            "images",
            "textures",
            "extensionsUsed",
            "extensionsRequired",
        ];
        for (key, value) in
            old.json.as_object().unwrap().iter().filter(|it| !changed.contains(&&**it.0))
        {
            assert_eq!(&new.json[key], value, "{name}: {key}");
        }
        for accessor in old.json["accessors"].as_array().unwrap() {
            let view = number(&accessor["bufferView"]);
            assert_eq!(new.view(view), old.view(view));
        }
        assert!(!new.images.is_empty());
        assert!(new.images.iter().all(|it| open(it).shape().is_block_aligned()));
    }
}
