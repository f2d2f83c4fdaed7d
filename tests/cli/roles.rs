//! Roles in a build: how they are reported, overridden and remembered.

use serde_json::json;

use crate::support::{Sandbox, corpus, flat};

fn roles(sandbox: &Sandbox, flags: &str) -> String {
    let mut lines = sandbox.ok(&format!("encode game -o out --json {flags}")).json();
    lines.sort_by_key(|line| line["input"].to_string());
    lines.iter().map(|line| line["role"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

fn game() -> Sandbox {
    let sandbox = Sandbox::with(&["game/a.png", "game/b_roughness.png", "game/ui/play_n.png"]);
    sandbox.save("game/c.png", &flat(8, 8, [128, 128, 255, 255]));
    sandbox
}

#[test]
fn each_role_is_counted_given_and_explained() {
    let sandbox = game();
    let ran = sandbox.ok("encode game -o out --verbose");
    let ran =
        ran.says(&["data, since its name says so", "normal, since its texels are unit vectors"]);
    for stdout in [ran.stdout, sandbox.ok("encode game -o out").stdout] {
        assert!(stdout.contains("roles: 1 color, 1 data, 1 normal, 1 ui"), "{stdout}");
    }
    assert_eq!(roles(&sandbox, ""), "color data normal ui");
}

#[test]
fn flags_override_rules_and_rules_override_what_is_found() {
    let sandbox = game();
    assert_eq!(roles(&sandbox, "--role DATA"), "data data data data");
    sandbox.write(
        "game/dxtc.toml",
        "[[rule]]\nglob = 'a.png'\nrole = 'lut'\n[[rule]]\nglob = 'b*'\nnormal-map = true",
    );
    assert_eq!(roles(&sandbox, ""), "lut normal normal ui");
    assert_eq!(roles(&sandbox, "--role auto"), "color data normal ui");
    assert_eq!(roles(&sandbox, "--normal-map"), "normal normal normal normal");
    sandbox.fails("encode game -o out --role data --normal-map", 2, &["cannot both be given"]);
    sandbox.fails("encode game -o out --premultiply --alpha data", 2, &["premultiply"]);
}

#[test]
fn a_change_of_role_builds_the_output_again() {
    let sandbox = Sandbox::with(&["warm/a.png"]);
    assert_eq!(sandbox.builds("warm -o out").len(), 1);
    assert_eq!(sandbox.builds("warm -o out --role auto").len(), 0);
    sandbox.rename("warm", "luts");
    assert_eq!(sandbox.ok("encode luts -o out --json").json()[0]["format"], json!("rgba8"));
    assert_eq!(sandbox.builds("luts -o out --role ui").len(), 1);
}

#[test]
fn a_plain_format_is_named_by_dxgi_too_and_is_reported() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (dxgi, name) in
        [("R8_UNORM", "r8"), ("B8G8R8A8_UNORM_SRGB", "bgra8"), ("R9G9B9E5_SHAREDEXP", "rgb9e5")]
    {
        for _ in 0..2 {
            assert_eq!(
                sandbox.ok(&format!("encode a.png -o out/ -f {dxgi} --json")).json()[0]["format"],
                json!(name)
            );
        }
        sandbox.ok("encode out/a.dds -o b.ktx2 -f keep");
        assert_eq!(sandbox.ok("info b.ktx2 --json").json()[0]["format"], json!(name));
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_normal_maps_of_the_corpus_are_found_by_content_alone() {
    let (sandbox, mut expected) = (Sandbox::new(), Vec::new());
    let entries = corpus("textures").read_dir().unwrap();
    for path in entries.map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|it| it == "png") {
            sandbox
                .write(&format!("game/{:02}.png", expected.len()), std::fs::read(&path).unwrap());
            let is_normal =
                path.file_name().unwrap().to_string_lossy().to_lowercase().contains("normal");
            expected.push(if is_normal { "normal" } else { "color" });
        }
    }
    assert_eq!(roles(&sandbox, "-q fast --mips 1"), expected.join(" "));
}
