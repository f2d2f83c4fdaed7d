//! `-f uastc`: its container, its Zstandard, and the way to ASTC.

use dxtc::Format;

use crate::support::Sandbox;

fn has_zstd(sandbox: &Sandbox, name: &str) -> bool {
    sandbox.ok(&format!("info {name} --json")).json()[0]["zstd"] == true
}

#[test]
fn it_goes_in_ktx2_with_zstandard_unless_that_is_turned_off() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    for (flags, expected) in [("", true), ("--zstd=false", false), ("--zstd-level 19", true)] {
        assert_eq!(sandbox.builds(&format!("in -o out -f uastc {flags}")), ["in/a.png"]);
        assert_eq!(has_zstd(&sandbox, "out/a.ktx2"), expected, "{flags}");
    }
    assert_eq!(sandbox.ok("info out/a.ktx2 --json").json()[0]["format"], "uastc");
    sandbox.write("dxtc.toml", "format = 'uastc'\nzstd = false");
    sandbox.ok("encode in -o out");
    assert!(!has_zstd(&sandbox, "out/a.ktx2"));
}

#[test]
fn other_containers_are_refused_before_any_work() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.fails("encode a.png -f uastc -o a.dds", 2, &["uastc in DDS", "write KTX2"]);
    sandbox.fails("encode a.png -f uastc -o a.astc", 2, &["uastc in an .astc file", "astc4x4"]);
    assert_eq!(sandbox.listing("."), "a.png");
}

#[test]
fn keep_and_like_give_the_same_file_and_astc_the_same_texels() {
    let sandbox = Sandbox::with(&["a.png"]);
    for zstd in ["", "--zstd=false"] {
        sandbox.ok(&format!("encode a.png -f uastc {zstd} -o a.ktx2"));
        sandbox.ok(&format!("encode a.ktx2 -f keep {zstd} -o kept"));
        sandbox.ok("encode a.png --like a.ktx2 -o like");
        for name in ["kept/a.ktx2", "like/a.ktx2"] {
            assert!(sandbox.read(name) == sandbox.read("a.ktx2"), "{name} {zstd}");
        }
    }
    for (name, flags) in [("b.ktx2", ""), ("b.astc", "--mips 1")] {
        sandbox.ok(&format!("encode a.ktx2 -f astc4x4 {flags} -o {name}"));
        assert_eq!(sandbox.texture(name).format(), Some(Format::Astc4x4));
        let errors = &sandbox.ok(&format!("compare a.ktx2 {name} --json")).json()[0];
        assert_eq!(errors["identical"], true, "{name}");
    }
}
