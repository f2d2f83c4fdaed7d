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
