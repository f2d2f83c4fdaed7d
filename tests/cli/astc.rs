//! ASTC, ETC and `.astc` files through each subcommand.

use dxtc::{ColorSpace, Format};
use serde_json::json;

use crate::mobile_fixtures::{ETC, astc_blocks, astc_file, etc_samples};
use crate::support::{Sandbox, flat, picture};

const ASTC: &str = "-f astc4x4 -q fast";

fn users_file() -> Vec<u8> {
    astc_file([4, 4, 1], [8, 4, 1], &astc_blocks(2, 12))
}

#[test]
fn with_no_container_named_it_takes_ktx2() {
    let sandbox = Sandbox::with(&["a.png", "in/b.png", "in/phone/c.png"]);
    sandbox.ok(&format!("encode a.png {ASTC}"));
    let info = sandbox.ok("info a.ktx2 --json").json().remove(0);
    let facts = ["format", "color_space", "levels"].map(|key| &info[key]);
    assert_eq!(json!(facts), json!(["astc4x4", "srgb", 5]));

    sandbox.write("in/dxtc.toml", "dx10 = true\n[[rule]]\nglob = 'phone/*'\nformat = 'astc8x8'");
    assert_eq!(sandbox.builds("in -o out").len(), 2);
    assert_eq!(sandbox.builds("in -o out").len(), 0);
    assert_eq!(sandbox.listing("out"), "b.dds phone/c.ktx2");

    // Under `keep`, each source decides.
    sandbox.ok("encode out -o kept -f keep");
    assert!(sandbox.outputs("kept")["phone/c.ktx2"] == sandbox.read("out/phone/c.ktx2"));
    assert_eq!(sandbox.listing("kept"), "b.dds phone/c.ktx2");
}

#[test]
fn a_container_that_cannot_hold_the_result_is_refused() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    sandbox.ok(&format!("encode in/a.png {ASTC} -o a.ktx2"));
    let before = sandbox.listing(".");
    for flags in ["in/a.png -o b.dds", "in -o out --container dds", "in -o out --dx10"] {
        sandbox.fails(&format!("encode {flags} {ASTC}"), 2, &["astc4x4 in DDS", "write KTX2"]);
    }
    sandbox.fails("encode in/a.png -o b.astc", 2, &["such as astc6x6"]);
    sandbox.fails(&format!("encode in/a.png -o b.astc --zstd {ASTC}"), 2, &["ktx2"]);
    for (arguments, words) in [
        ("a.ktx2 -f keep -o b.dds", "astc4x4 in DDS"),
        ("a.ktx2 -f keep -o b.astc", "set `mips` to 1"),
        ("in/a.png -f astc4x4 --mips 2 -o b.astc", "a mip chain"),
        ("in/a.png in/a.png --array -f astc4x4 -o b.astc", "an array"),
        ("in/a.png -f astc4x4 --premultiply -o b.astc", "premultiplied"),
    ] {
        sandbox.fails(&format!("encode {arguments}"), 1, &["cannot write b.", words]);
    }
    assert_eq!(sandbox.listing("."), before);
}

#[test]
fn an_astc_file_holds_the_base_level_and_means_the_same_by_its_role() {
    let sandbox = Sandbox::with(&["oak.png", "oak_orm.png"]);
    for (name, space) in [("oak", ColorSpace::Srgb), ("oak_orm", ColorSpace::Linear)] {
        sandbox.ok(&format!("encode {name}.png {ASTC} -o {name}.astc"));
        sandbox.ok(&format!("encode {name}.png {ASTC} -o {name}.ktx2"));
        let with_mips = sandbox.texture(&format!("{name}.ktx2"));
        assert!(sandbox.read(format!("{name}.astc"))[16..] == *with_mips.level(0).unwrap());
        let errors = sandbox.ok(&format!("compare {name}.ktx2 {name}.astc --json")).json();
        assert_eq!(errors[0]["max_color_error"], 0, "{name}");

        sandbox.ok(&format!("encode {name}.ktx2 -f keep --mips 1 -o base.astc"));
        assert!(sandbox.read("base.astc") == sandbox.read(format!("{name}.astc")));
        sandbox.ok(&format!("encode {name}.astc -f keep -o back.ktx2"));
        assert_eq!(sandbox.texture("back.ktx2").color_space(), Some(space));
    }
    let info = sandbox.ok("info oak.astc --json").json().remove(0);
    let facts = ["container", "format", "color_space", "levels"].map(|key| &info[key]);
    assert_eq!(json!(facts), json!(["astc", "astc4x4", null, 1]));
}

#[test]
fn a_state_vouches_for_astc_files_and_no_other_is_replaced_or_pruned() {
    for (place, output) in [("in/a.png", "in"), ("in", "in"), ("in -o out", "out")] {
        let (sandbox, file) = (Sandbox::with(&["in/a.png"]), format!("{output}/a.astc"));
        let arguments = format!("{place} {ASTC} --container astc");
        assert_eq!(sandbox.builds(&arguments), ["in/a.png"]);
        sandbox.save("in/a.png", &picture(20, 16, 9));
        assert_eq!(sandbox.builds(&arguments), ["in/a.png"]);
        assert_eq!(sandbox.texture(&file).shape().width, 20);

        sandbox.write(&file, users_file());
        sandbox.fails(&format!("encode {arguments} --force"), 1, &["has no mark", "--overwrite"]);
        assert!(sandbox.read(&file) == users_file(), "{place}");
    }

    let sandbox = Sandbox::with(&["in/a.png", "in/b.png", "in/c.png"]);
    let arguments = format!("encode in -o out {ASTC} --container astc --prune");
    sandbox.ok(&arguments);
    sandbox.write("out/d.astc", users_file());
    sandbox.edit("out/b.astc");
    ["in/a.png", "in/b.png"].into_iter().for_each(|it| sandbox.remove(it));
    sandbox.ok(&arguments);
    assert_eq!(sandbox.listing("out"), "b.astc c.astc d.astc");
}

#[test]
fn a_walk_takes_an_astc_file_unless_it_lies_beside_an_image_of_its_name() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    ["in/a.astc", "in/b.astc"].into_iter().for_each(|it| sandbox.write(it, users_file()));
    let ran = sandbox.ok("encode in -o out --json").says(&["a.astc: passed over"]);
    assert_eq!(ran.inputs("encoded"), ["in/a.png", "in/b.astc"]);
    sandbox.ok("decode in -o pictures");
    assert_eq!(sandbox.listing("pictures"), "a.png b.png");
}

#[test]
fn like_takes_the_footprint_and_gives_way_to_a_format_that_its_container_lacks() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &flat(24, 24, [9, 80, 200, 255]));
    sandbox.ok("encode a.png -f astc8x6 --color-space linear --mips 2 -o old.ktx2");
    sandbox.ok("encode a.png -f astc12x12 -o old.astc");
    sandbox.ok("encode a.png -f dxt1 -o old.dds");
    for old in ["old.ktx2", "old.astc"] {
        sandbox.ok(&format!("encode a.png --like {old} -o new"));
        assert!(sandbox.read(old.replace("old", "new/a")) == sandbox.read(old), "{old}");
    }
    sandbox.ok("encode a.png --like old.dds -f astc6x6 -o phone");
    assert_eq!(sandbox.texture("phone/a.ktx2").format(), Some(Format::Astc6x6));
    sandbox.ok("encode a.png --like old.astc -f bc7 -o desktop");
    assert_eq!(sandbox.listing("desktop"), "a.dds");
}

#[test]
fn warnings_follow_the_footprint() {
    let sandbox = Sandbox::with(&["a.png"]);
    let warned = ["16x16 is not whole blocks of 6x5", "--pad"];
    sandbox.ok("encode a.png -f astc6x5 -o plain.ktx2").says(&warned);
    assert!(!sandbox.ok("encode a.png -f astc6x5 --pad").stderr.contains("warning"));
    assert_eq!(sandbox.texture("a.ktx2").shape().level_size(0), (18, 20));
    sandbox.fails("encode a.png -f astc6x5 --pad --max-size 5", 2, &["at least 6"]);
}

#[test]
fn etc_is_named_and_converts_but_is_not_imitated() {
    let sandbox = Sandbox::with(&["a.png"]);
    for (file, (_, name, _)) in etc_samples().iter().zip(ETC) {
        sandbox.write("etc.ktx2", file);
        assert_eq!(sandbox.ok("info etc.ktx2 --json").json()[0]["format"], name);
        sandbox.ok("encode etc.ktx2 -f keep -o kept.ktx2");
        let [etc, kept] = ["etc.ktx2", "kept.ktx2"].map(|it| sandbox.texture(it));
        assert_eq!((kept.shape(), kept.level(2).ok()), (etc.shape(), etc.level(2).ok()), "{name}");
    }
    sandbox.fails("encode a.png --like etc.ktx2 -o b.ktx2", 2, &["give `format` too"]);
}
