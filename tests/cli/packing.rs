//! Packing the channels of several files into one texture.

use crate::support::*;

const RULES: &str = r#"
format = "rgba8"

[[rule]]
pack = "r,g,b"
sources = ["*_ao.png", "*_rough.png", "*_metal.png"]
output = "*_orm"
"#;

fn save_greys(sandbox: &Sandbox, files: &[(&str, u8)]) {
    for &(name, value) in files {
        sandbox.save(name, &flat(4, 4, [value, value, value, 255]));
    }
}

fn first_texel(sandbox: &Sandbox, name: &str) -> Vec<u8> {
    sandbox.texture(name).level(0).unwrap()[..4].to_vec()
}

#[test]
fn inputs_are_packed_in_the_order_given_by_a_flag_or_a_key() {
    let sandbox = Sandbox::with(&["large.png"]);
    save_greys(&sandbox, &[("a.png", 10), ("b.png", 20), ("c.png", 30)]);
    let ran = sandbox.ok("encode --pack r,g,b c.png a.png b.png -o orm.dds -f rgba8 --json");
    assert_eq!(first_texel(&sandbox, "orm.dds"), [30, 10, 20, 255]);
    assert_eq!(ran.json()[0]["inputs"], serde_json::json!(["c.png", "a.png", "b.png"]));
    sandbox.ok("encode --pack g,a a.png a.png -o twice.dds -f rgba8 --invert a");
    assert_eq!(first_texel(&sandbox, "twice.dds"), [0, 10, 0, 245]);

    sandbox.fails("encode --pack r,g,b a.png b.png -o x.dds", 2, &["takes 3 images, not 2"]);
    sandbox.fails("encode --pack r,g a.png b.png -o out", 2, &["name one output file"]);
    sandbox.fails("encode --pack r,g a.png b.png --array -o x.dds", 2, &["cannot be used for"]);
    sandbox.ok("encode --pack r,g a.png large.png -o larger.dds");
    assert_eq!(sandbox.texture("larger.dds").shape().width, 16);
    sandbox.fails("encode --pack r,g a.png orm.dds -o orm.dds", 2, &["is a source"]);
    sandbox.fails("encode a.png b.png -o x.dds", 2, &["--cube, --array, --volume or --pack"]);
    assert!(!sandbox.path("x.dds").exists());

    sandbox.write("dxtc.toml", "pack = 'rgb,a'");
    sandbox.ok("encode a.png b.png -o masked.dds -f rgba8");
    assert_eq!(first_texel(&sandbox, "masked.dds"), [10, 10, 10, 20]);
}

#[test]
fn a_rule_packs_each_set_and_builds_it_again_when_any_part_changes() {
    let sandbox = Sandbox::with(&["in/rock.png"]);
    sandbox.write("in/dxtc.toml", RULES);
    save_greys(
        &sandbox,
        &[("in/rock_ao.png", 1), ("in/rock_rough.png", 2), ("in/rock_metal.png", 3)],
    );
    save_greys(
        &sandbox,
        &[("in/x/v1.2_AO.png", 4), ("in/x/v1.2_rough.PNG", 5), ("in/x/v1.2_metal.png", 6)],
    );
    assert_eq!(sandbox.builds("in -o out").len(), 3);
    assert_eq!(sandbox.files("out"), [".dxtc-state", "rock.dds", "rock_orm.dds", "x/v1.2_orm.dds"]);
    assert_eq!(first_texel(&sandbox, "out/x/v1.2_orm.dds"), [4, 5, 6, 255]);

    save_greys(&sandbox, &[("in/rock_metal.png", 3)]);
    assert_eq!(sandbox.builds("in -o out").len(), 0, "the content is the same");
    save_greys(&sandbox, &[("in/rock_rough.png", 3), ("in/rock_metal.png", 2)]);
    assert_eq!(sandbox.builds("in -o out"), ["in/rock_ao.png"]);
    assert_eq!(first_texel(&sandbox, "out/rock_orm.dds"), [1, 3, 2, 255]);
    sandbox.write("in/dxtc.toml", RULES.replace("r,g,b", "b,g,r"));
    assert_eq!(sandbox.builds("in -o out").len(), 2);

    // Any one file of a set stands for all of it.
    sandbox.ok("encode in/rock_metal.png -o named.dds");
    assert_eq!(sandbox.read("named.dds"), sandbox.read("out/rock_orm.dds"));
    std::fs::remove_file(sandbox.path("in/rock_rough.png")).unwrap();
    sandbox.fails("encode in -o out", 1, &["rock_rough.png"]);
    assert_eq!(first_texel(&sandbox, "out/rock_orm.dds"), [2, 3, 1, 255]);
}

#[test]
fn a_glob_narrows_a_rule_that_packs_and_the_longest_name_holds() {
    let sandbox = Sandbox::with(&["wall.png"]);
    let rule = "glob = 'trees/'\npack = 'rgb,a'\nsources = ['*.png', '*_mask.png']\noutput = '*'";
    sandbox.write("dxtc.toml", format!("format = 'rgba8'\n[[rule]]\n{rule}"));
    save_greys(&sandbox, &[("trees/oak.png", 7), ("trees/oak_mask.png", 8)]);
    assert_eq!(sandbox.builds(".").len(), 2);
    assert_eq!(first_texel(&sandbox, "trees/oak.dds"), [7, 7, 7, 8]);
    assert_eq!(sandbox.builds(".").len(), 0);
}

#[test]
fn a_faulty_rule_is_refused_with_its_line() {
    let sandbox = Sandbox::with(&["in/a_ao.png"]);
    for (from, to, words) in [
        ("\"r,g,b\"", "\"r,g\"", "line 6: `pack` takes 2 sources, not 3"),
        ("*_rough", "rough", "line 6: expected a file name with one `*`"),
        ("*_orm", "x/*", "line 7: expected a file name"),
        ("output", "# output", "line 4: a rule that packs files needs"),
    ] {
        sandbox.write("in/dxtc.toml", RULES.replace(from, to));
        sandbox.fails("encode in -o out", 2, &[words]);
    }
}
