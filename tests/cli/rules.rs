//! `dxtc.toml`.

use dxtc::Format;

use crate::support::Sandbox;

const RULES: &str = r#"format = "dxt3"

[[rule]]
glob = "*_normal.png"
format = "auto"
normal_map = true

[[rule]]
glob = ["in/ui/*.png", "fonts/"]
mips = 1

[[rule]]
glob = "drafts/"
skip = true
"#;

fn project() -> Sandbox {
    let names = ["a.png", "ui/b_Normal.PNG", "ui/deep/c.png", "x/fonts/y/d.png", "drafts/e.png"];
    let names = names.map(|name| format!("in/{name}"));
    Sandbox::with(&names.each_ref().map(String::as_str))
}

/// The format and the levels of each output, in the order of their names.
fn results(sandbox: &Sandbox) -> Vec<(Format, u32)> {
    let textures =
        sandbox.outputs("out").into_keys().map(|it| sandbox.texture(&format!("out/{it}")));
    textures.map(|texture| (texture.format().unwrap(), texture.shape().levels)).collect()
}

#[test]
fn rules_set_options_by_glob_and_flags_override_them() {
    use Format::{Bc4, Bc5, Dxt3, Dxt5};
    let sandbox = project();
    sandbox.write("dxtc.toml", RULES);
    assert!(sandbox.ok("encode in -o out").stdout.contains("dxtc.toml"));
    assert_eq!(results(&sandbox), [(Dxt3, 5), (Bc5, 1), (Dxt3, 5), (Dxt3, 1)]);
    sandbox.ok("encode in -o out --normal-map=false --mips 2");
    assert_eq!(results(&sandbox), [(Dxt3, 2), (Dxt5, 2), (Dxt3, 2), (Dxt3, 2)]);

    sandbox.ok("encode in/ui/b_Normal.PNG -o alone.dds");
    assert_eq!(sandbox.texture("alone.dds").shape().levels, 1);
    sandbox.ok("encode in -o out --no-config");
    assert_eq!(results(&sandbox), [(Dxt5, 5); 5]);
    sandbox.write("elsewhere/other.toml", "[[rule]]\nglob = 'ui/**'\nformat = 'bc4'");
    assert_eq!(sandbox.builds("in -o out --config elsewhere/other.toml").len(), 2);
    assert_eq!(results(&sandbox)[2..4], [(Bc4, 5); 2]);
}

#[test]
fn the_way_the_file_is_saved_changes_nothing() {
    let sandbox = project();
    sandbox.write("dxtc.toml", RULES);
    assert_eq!(sandbox.builds("in -o out").len(), 4);
    let windows = format!("\u{feff}{}", RULES.replace('\n', "\r\n"));
    let shouted = RULES.replace("dxt3", "DXT3").replace("auto", "Auto").replace("true", "'True'");
    for bytes in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        shouted.into_bytes(),
        RULES.replace("true", "TRUE").into_bytes(),
        RULES.replace('/', "\\\\").into_bytes(),
    ] {
        sandbox.write("dxtc.toml", bytes);
        assert_eq!(sandbox.ok("encode in -o out --json").inputs("unchanged").len(), 4);
    }
}

#[test]
fn a_fault_is_reported_with_its_line() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (text, line, word) in [
        (&b"\xef\xbb\xbfmips = 1\r\n\r\nqualty = 'best'"[..], 3, "unknown key `qualty`"),
        (b"[[rule]]\nglob = '*'\nmips = 1\nbackend = 'cpu'", 4, "unknown key `backend`"),
        (b"mips = 1\nformat = 'bc9'", 2, "bc9"),
        (b"\nmips = -1", 2, "-1"),
        (b"pad = true\nresize = true", 2, "pad"),
        (b"\n[[rule]]\nmips = 1", 2, "no `glob`"),
        (b"[[rule]]\nglob = 'a['", 2, "a["),
        (b"\n[rule]\nglob = '*'", 2, "[[rule]]"),
        (b"mips = 1\nformat = dxt5", 2, "quoted"),
        (b"mips = 1\n# caf\xe9", 2, "UTF-8"),
    ] {
        sandbox.write("dxtc.toml", text);
        sandbox.fails("encode a.png", 2, &[&format!("dxtc.toml, line {line}:"), word]);
    }
    assert!(!sandbox.path("a.dds").exists());
}

#[test]
fn a_flag_displaces_the_other_way_to_give_its_setting() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &crate::support::picture(10, 10, 0));
    sandbox
        .write("dxtc.toml", "pad = true\nresize = false\nchannel-weights = [1, 0, 0]\nzstd = true");
    sandbox.ok("encode a.png -o ruled.dds --resize --perceptual");
    sandbox.ok("encode a.png -o plain.dds --resize --perceptual --no-config");
    assert_eq!(sandbox.read("ruled.dds"), sandbox.read("plain.dds"));
}

#[test]
fn the_manual_s_example_is_valid() {
    let manual = include_str!("../../docs/cli.md");
    let sandbox = project();
    sandbox.write(
        "in/dxtc.toml",
        manual.split("```toml").nth(1).unwrap().split("```").next().unwrap(),
    );
    assert!(!sandbox.ok("encode in -o out").stderr.contains("ui/**"));
    assert_eq!(results(&sandbox)[1], (Format::Bc5, 1));
}

#[test]
fn a_backslash_in_double_quotes_is_a_separator_or_is_explained() {
    let sandbox = Sandbox::with(&["in/ui/trees/new/bark.png"]);
    sandbox.write("in/dxtc.toml", "[[rule]]\nformat = 'bc4'\nglob = \"ui\\trees\\new\\bark.*\"");
    assert_eq!(sandbox.ok("encode in -o out --json").json()[0]["format"], "bc4");
    for glob in [r"ui\*.png", r"in\ui", r"in\UI", r"in\xeno"] {
        sandbox.write("in/dxtc.toml", format!("[[rule]]\nglob = \"{glob}\""));
        sandbox.fails("encode in -o out", 2, &["line 2", "single quotes"]);
    }
}
