//! `--zstd-level`, as a flag and in rules.

use dxtc::{Container, WriteOptions};

use crate::support::{Sandbox, picture};

const KTX2: WriteOptions = WriteOptions::new(Container::Ktx2);

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.save("in/a.png", &picture(96, 96, 1));
    sandbox
}

#[track_caller]
fn assert_written_with(sandbox: &Sandbox, name: &str, options: WriteOptions) {
    assert!(sandbox.read(name) == sandbox.texture(name).to_bytes(&options).unwrap(), "{options:?}");
}

#[test]
fn a_level_turns_zstandard_on_unless_the_same_layer_turns_it_off() {
    let rule = |line: &str| format!("\n[[rule]]\nglob = 'a.*'\n{line}");
    let (dds, high) = (WriteOptions::new(Container::Dds), KTX2.zstd_level(19));
    for (rules, flags, name, expected) in [
        (String::new(), "--zstd-level 19", "a.ktx2", high),
        (String::new(), "--zstd-level 19 --zstd=false", "a.dds", dds),
        ("zstd-level = 19".into(), "", "a.ktx2", high),
        ("zstd-level = 19".into(), "--zstd", "a.ktx2", high),
        ("zstd-level = 19".into(), "--zstd-level 1", "a.ktx2", KTX2.zstd_level(1)),
        ("zstd-level = 19".into(), "--container dds", "a.dds", dds),
        ("zstd = false".into(), "--zstd-level 19", "a.ktx2", high),
        (format!("zstd-level = 19{}", rule("zstd = false")), "", "a.dds", dds),
        (format!("zstd = false{}", rule("zstd_level = 19")), "", "a.ktx2", high),
    ] {
        let sandbox = sandbox();
        sandbox.write("dxtc.toml", &rules);
        sandbox.ok(&format!("encode in -o out {flags}"));
        assert_eq!(sandbox.files("out"), [".dxtc-state", name], "{rules} {flags}");
        assert_written_with(&sandbox, &format!("out/{name}"), expected);
    }
}

#[test]
fn a_new_level_rebuilds_only_what_it_changes() {
    let sandbox = sandbox();
    for (flags, built) in [
        ("--zstd", 1),
        ("--zstd-level 3", 0),
        ("--zstd-level 19", 1),
        ("--zstd --zstd-level 19", 0),
        ("--zstd=false --zstd-level 19", 1),
        ("--zstd=false --zstd-level 5", 0),
    ] {
        assert_eq!(sandbox.builds(&format!("in -o out {flags}")).len(), built, "{flags}");
    }
}

#[test]
fn a_bad_level_in_the_rules_is_reported_with_its_file() {
    let sandbox = sandbox();
    sandbox.write("dxtc.toml", "mips = 1\nzstd-level = 23");
    sandbox.fails("encode in -o out", 2, &["dxtc.toml", "zstd-level", "from 1 to 22"]);
}
