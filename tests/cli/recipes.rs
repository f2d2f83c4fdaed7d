//! The recipes of docs/pipelines.md, run as they are printed.

use crate::support::Sandbox;

fn recipe(heading: &str) -> &'static str {
    let section = include_str!("../../docs/pipelines.md").split_once(heading).unwrap().1;
    section.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0
}

fn built_by(heading: &str) -> Sandbox {
    let sandbox =
        Sandbox::with(&["assets/a.png", "assets/deep/b.v2.png", "assets/it's $5: a c/d e.png"]);
    sandbox.shell(recipe(heading)).exits(0);
    sandbox.ok("encode assets -o whole");
    assert!(sandbox.outputs("out") == sandbox.outputs("whole"));
    assert_eq!(sandbox.files("out").len(), 3);
    sandbox
}

#[test]
#[ignore = "needs ninja"]
fn ninja_builds_the_same_bytes_and_follows_the_rules() {
    let sandbox = built_by("## Ninja");
    assert!(sandbox.shell(recipe("## Ninja")).exits(0).stdout.contains("no work to do"));
    sandbox.write("dxtc.toml", "format = 'dxt1'");
    sandbox.shell("ninja").exits(0);
    assert_eq!(sandbox.texture("out/a.dds").format(), Some(dxtc::Format::Dxt1));
}

#[test]
#[ignore = "needs GNU parallel"]
fn parallel_builds_the_same_bytes() {
    built_by("## GNU parallel");
}

#[test]
#[ignore = "needs ninja and GNU parallel"]
fn both_apply_the_rules_that_a_whole_tree_gets() {
    for heading in ["## Ninja", "## GNU parallel"] {
        let sandbox = Sandbox::with(&["assets/ui/deep/a.png", "assets/b.png", "assets/own/c.png"]);
        sandbox.write("dxtc.toml", "[[rule]]\nglob = 'ui/**/*.png'\nmips = 1");
        sandbox.write("assets/own/dxtc.toml", "mips = 2");
        sandbox.shell(recipe(heading)).exits(0);
        let levels = |name| sandbox.texture(&format!("out/{name}.dds")).shape().levels;
        assert_eq!(["ui/deep/a", "b", "own/c"].map(levels), [1, 5, 2]);
    }
}
