//! Models in a tree, with their images.

use dxtc::image::RgbaImage;
use dxtc::{ColorSpace, Format, Texture};
use serde_json::json;

use crate::model_fixtures::Model;
use crate::support::{Sandbox, picture};

const ALL: &str =
    "art/bumps.dds art/bumps.ktx2 art/wood.dds art/wood.ktx2 chair.bin chair.gltf table.glb";

/// Two models that share two images. Neither name hints at its role.
fn tree() -> Sandbox {
    let sandbox = Sandbox::with(&["in/art/wood.png", "in/art/bumps.png"]);
    let mut model = Model::showing(json!({"uri": "art/wood.png"}));
    model.push("images", json!({"uri": "art/bumps.png"}));
    model.json["materials"][0]["normalTexture"] =
        json!({"index": model.push("textures", json!({"source": 1}))});
    sandbox.write("in/chair.gltf", model.gltf_with("mesh.bin"));
    sandbox.write("in/mesh.bin", &model.binary);
    sandbox.write("in/table.glb", model.glb());
    sandbox
}

/// The outputs that a run writes, within `out`.
fn written(sandbox: &Sandbox, flags: &str) -> String {
    let lines = sandbox.ok(&format!("encode in -o out --json {flags}")).json().into_iter();
    let lines = lines.filter(|line| line["status"] == "encoded");
    let mut names: Vec<_> =
        lines.map(|it| it["output"].as_str().unwrap()[4..].replace('\\', "/")).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn a_model_and_its_images_are_built_together_and_only_when_they_change() {
    let sandbox = tree();
    assert_eq!(written(&sandbox, "--dry-run"), ALL);
    assert!(!sandbox.path("out").exists());
    assert_eq!((written(&sandbox, ""), sandbox.listing("out")), (ALL.into(), ALL.into()));
    assert_eq!(sandbox.model("out/chair.gltf").images, sandbox.model("out/table.glb").images);
    assert_eq!(written(&sandbox, ""), "");
    assert!(sandbox.ok("encode in -o out").stdout.contains("roles: 3 color, 3 normal"));

    sandbox.save("in/art/wood.png", &picture(16, 16, 9));
    assert_eq!(written(&sandbox, ""), "art/wood.dds art/wood.ktx2 chair.bin chair.gltf table.glb");
    sandbox.edit("in/mesh.bin");
    assert_eq!(written(&sandbox, ""), "chair.bin chair.gltf");
    sandbox.remove("out/chair.bin");
    sandbox.remove("out/art/bumps.ktx2");
    assert_eq!(written(&sandbox, ""), "art/bumps.ktx2 chair.bin");

    let built = sandbox.outputs("out");
    sandbox.forget();
    assert_eq!((written(&sandbox, ""), sandbox.outputs("out")), (ALL.into(), built));
    sandbox.edit("out/table.glb");
    sandbox.fails("encode in -o out", 1, &["table.glb", "edited since"]);
}

#[test]
fn an_image_that_stands_alone_takes_its_role_from_a_model() {
    let sandbox = tree();
    let opaque = RgbaImage::from_fn(16, 16, |x, y| [9 * x as u8, 9 * y as u8, 0, 255].into());
    sandbox.save("in/art/bumps.png", &opaque);
    sandbox
        .ok("encode in -o out -f auto --dx10 -v")
        .says(&["normal, since a model's material says so"]);
    // It keeps its three channels, since nobody has said that a shader rebuilds Z.
    let tags = |it: Texture| (it.format(), it.color_space());
    assert_eq!(
        tags(sandbox.texture("out/art/bumps.dds")),
        (Some(Format::Dxt1), Some(ColorSpace::Linear))
    );
    sandbox.ok("encode in -o bevy --target bevy");
    assert_eq!(sandbox.texture("bevy/art/bumps.ktx2").format(), Some(Format::Bc5));
    assert_eq!(sandbox.model("bevy/chair.gltf").json["images"][1]["uri"], "art/bumps.normal.ktx2");

    sandbox.write("in/dxtc.toml", "[[rule]]\nglob = 'bumps.png'\nrole = 'color'");
    assert_eq!(written(&sandbox, "-f auto --dx10"), "art/bumps.dds");
    assert_eq!(sandbox.texture("out/art/bumps.dds").color_space(), Some(ColorSpace::Srgb));
    assert_eq!(sandbox.texture("out/art/bumps.ktx2").color_space(), Some(ColorSpace::Linear));
}

#[test]
fn models_share_the_files_of_their_images() {
    let sandbox = tree();
    sandbox.write("in/other/stool.gltf", Model::showing(json!({"uri": "../art/wood.png"})).gltf());
    assert_eq!(
        written(&sandbox, "-f uastc"),
        "art/bumps.ktx2 art/wood.ktx2 chair.bin chair.gltf other/stool.gltf table.glb"
    );
    assert_eq!(sandbox.model("out/other/stool.gltf").json["images"][0]["uri"], "../art/wood.ktx2");

    let mut model = Model::showing(json!({"uri": "art/wood.png"}));
    model.json["materials"][0] = json!({"occlusionTexture": {"index": 0}});
    sandbox.write("in/shade.gltf", model.gltf());
    assert_eq!(written(&sandbox, "-f uastc"), "art/wood.data.ktx2 shade.gltf");
}

#[test]
fn the_rules_of_a_model_and_of_its_images_apply_as_far_as_gltf_allows() {
    let sandbox = tree();
    let rules = "format = 'bc7'\nflip = true\n[[rule]]\nglob = 'chair.gltf'\nmax-size = 8\n\
                 [[rule]]\nglob = 'bumps.png'\nmax-size = 4\n[[rule]]\nglob = 'art/'\nskip = true";
    sandbox.write("in/dxtc.toml", rules);
    assert_eq!(
        written(&sandbox, ""),
        "art/bumps.ktx2 art/wood.ktx2 chair.bin chair.gltf table.glb"
    );
    let widths = |name| {
        Vec::from_iter(
            sandbox
                .model(name)
                .images
                .iter()
                .map(|it| Texture::from_bytes(it).unwrap().shape().width),
        )
    };
    assert_eq!((widths("out/chair.gltf"), widths("out/table.glb")), (vec![8, 4], vec![16, 4]));
    let info = Texture::probe(sandbox.path("out/art/wood.ktx2")).unwrap().unwrap();
    assert_eq!((info.format, info.orientation()), (Some(Format::Uastc), None));

    sandbox.write("in/dxtc.toml", "[[rule]]\nglob = '*.{glb,gltf}'\nskip = true");
    sandbox.ok("encode in -o out --prune");
    assert_eq!(sandbox.listing("out"), "art/bumps.dds art/wood.dds");
}

#[test]
fn a_model_that_fails_keeps_its_old_files() {
    let sandbox = tree();
    written(&sandbox, "");
    let built = sandbox.outputs("out");
    sandbox.write("in/art/wood.png", "no picture");
    sandbox.fails("encode in -o out --prune", 1, &["wood.png", "chair.gltf", "table.glb"]);
    sandbox.write("in/chair.gltf", "{");
    sandbox.fails("encode in -o out --prune", 1, &["chair.gltf: corrupt glTF"]);
    assert_eq!(sandbox.outputs("out"), built);
}

#[test]
fn outputs_among_the_sources_are_not_taken_for_sources() {
    let sandbox = tree();
    sandbox.ok("encode in -o in/web");
    sandbox.ok("encode in");
    let listing = sandbox.listing("in");
    assert!(
        listing.contains(
            "chair.gltf chair.ktx2.bin chair.ktx2.gltf mesh.bin table.glb table.ktx2.glb"
        ),
        "{listing}"
    );
    assert_eq!(
        sandbox.model("in/chair.ktx2.gltf").images,
        sandbox.model("in/web/chair.gltf").images
    );
    assert!(sandbox.builds("in").is_empty() && sandbox.builds("in -o in/web").is_empty());
    sandbox.remove("in/.dxtc-state");
    sandbox.ok("encode in");
    // A wildcard lists an output with its source.
    assert_eq!(sandbox.builds("in/table.glb in/table.ktx2.glb"), ["in/table.glb"]);
    assert_eq!(sandbox.listing("in"), listing);
}

#[test]
fn models_that_are_named_one_by_one_do_not_take_each_others_images() {
    let sandbox = Sandbox::with(&["a/color.png", "b/color.png"]);
    for name in ["a", "b"] {
        sandbox.write(
            &format!("{name}/{name}.gltf"),
            Model::showing(json!({"uri": "color.png"})).gltf(),
        );
        sandbox.ok(&format!("encode {name}/{name}.gltf -o out --prune"));
    }
    assert_eq!(sandbox.listing("out"), "a.gltf a_color.ktx2 b.gltf b_color.ktx2");
    assert_ne!(sandbox.model("out/a.gltf").images, sandbox.model("out/b.gltf").images);
}
