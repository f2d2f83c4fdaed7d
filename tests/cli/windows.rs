//! What differs on Windows: wildcards, backslashes, letter case, and files that are open.

use std::fs::File;
use std::os::windows::fs::OpenOptionsExt;
use std::time::Duration;

use dxtc::Format;

use crate::support::{Sandbox, picture};

/// Opens a file as most Windows programs do, so that others may read it but not replace it.
fn hold(sandbox: &Sandbox, name: &str) -> File {
    const FILE_SHARE_READ: u32 = 1;
    File::options().read(true).share_mode(FILE_SHARE_READ).open(sandbox.path(name)).unwrap()
}

#[test]
fn wildcards_are_expanded() {
    let sandbox = Sandbox::with(&["in/a.png", "in/B.PNG", "in/c.tga", "in/deep/d.png"]);
    sandbox.ok(r"encode in\*.png -o out");
    assert_eq!(sandbox.files("out"), [".dxtc-state", "B.dds", "a.dds"]);
    sandbox.ok("decode out/?.dds -o pictures");
    assert_eq!(sandbox.files("pictures"), ["B.png", "a.png"]);
    sandbox.fails(r"encode in\*.exr -o out", 1, &[r"in\*.exr: no file matches"]);

    sandbox.ok(r"encode in\*.png --array -o wild.dds");
    sandbox.ok(r"encode in\a.png in\B.PNG --array -o named.dds");
    assert_eq!(sandbox.read("wild.dds"), sandbox.read("named.dds"));
}

#[test]
fn rules_take_backslashes_and_any_case() {
    let sandbox = Sandbox::with(&["in/UI/deep/a.png", "in/b.png"]);
    sandbox.write("in/dxtc.toml", "[[rule]]\r\nglob = 'ui\\**\\*.PNG'\r\nformat = 'bc4'\r\n");
    sandbox.ok(r"encode .\in\ -o out\");
    assert_eq!(sandbox.texture("out/UI/deep/a.dds").format(), Some(Format::Bc4));
    assert_eq!(sandbox.texture("out/b.dds").format(), Some(Format::Dxt5));
}

#[test]
fn names_that_differ_only_in_case_are_one_file() {
    let sandbox = Sandbox::with(&["in/leaf.png", "in/LEAF.tga"]);
    sandbox.fails("encode in -o out", 2, &["leaf.png", "LEAF.tga", "Nothing was written"]);

    sandbox.ok("encode in/leaf.png -o leaf.dds");
    let before = sandbox.read("leaf.dds");
    sandbox.fails("encode leaf.dds -f bc4 -o LEAF.DDS", 2, &["Nothing was written"]);
    assert_eq!(sandbox.read("leaf.dds"), before);

    assert_eq!(sandbox.builds("in/leaf.png -o out").len(), 1);
    assert_eq!(sandbox.builds(r"IN\Leaf.PNG -o OUT").len(), 0);
}

#[test]
fn an_output_that_stays_open_fails_and_is_left_as_it_was() {
    let sandbox = Sandbox::with(&["in/a.png", "in/b.png"]);
    sandbox.ok("encode in -o out");
    let (before, held) = (sandbox.read("out/a.dds"), hold(&sandbox, "out/a.dds"));
    sandbox.fails("encode in -o out -f bc4", 1, &["a.dds: another program has it open"]);
    assert_eq!(sandbox.read("out/a.dds"), before);
    assert_eq!(sandbox.files("out"), [".dxtc-state", "a.dds", "b.dds"]);
    drop(held);
    assert_eq!(sandbox.builds("in -o out -f bc4").len(), 1);
}

#[test]
fn an_output_that_is_soon_closed_is_replaced() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    sandbox.ok("encode in -o out");
    sandbox.save("in/a.png", &picture(32, 32, 7));
    let held = hold(&sandbox, "out/a.dds");
    let mut child = sandbox.command("encode in -o out --quiet").spawn().unwrap();
    let has_draft = || sandbox.files("out").iter().any(|name| name.ends_with(".tmp"));
    while !has_draft() {
        assert_eq!(child.try_wait().unwrap(), None, "the command did not wait");
        std::thread::sleep(Duration::from_millis(5));
    }
    std::thread::sleep(Duration::from_millis(50));
    drop(held);
    assert!(child.wait().unwrap().success());
    assert_eq!(sandbox.texture("out/a.dds").shape().width, 32);
}
