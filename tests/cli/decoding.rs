//! Decoding many files and folders.

use crate::support::*;

fn built() -> Sandbox {
    let sandbox = Sandbox::with(&["art/a.png", "art/deep/b.png"]);
    sandbox.ok("encode art -o built");
    sandbox.ok("encode art/a.png -o built/c.ktx2");
    sandbox
}

#[test]
fn a_folder_is_mirrored_and_files_go_to_the_top() {
    let sandbox = built();
    sandbox.save("built/unrelated.tga", &picture(4, 4, 0));
    let ran = sandbox.ok("decode built -o pictures --level 1");
    assert_eq!(ran.stdout, "3 textures decoded, 0 failed\n");
    assert_eq!(sandbox.files("pictures"), ["a.png", "c.png", "deep/b.png"]);
    sandbox.ok("decode built/deep/b.dds -o one.png --level 1");
    assert_eq!(sandbox.image("pictures/deep/b.png"), sandbox.image("one.png"));

    sandbox.ok("decode built -o pictures");
    assert_eq!(sandbox.image("pictures/a.png").width(), 16);
    sandbox.ok("decode built/a.dds built/deep/b.dds ./built/a.dds -o flat");
    sandbox.ok("decode built/c.ktx2 -o flat");
    assert_eq!(sandbox.files("flat"), ["a.png", "b.png", "c.png"]);
}

#[test]
fn a_bad_file_is_named_and_the_others_are_decoded() {
    let sandbox = built();
    sandbox.write("built/bad.dds", "DDS cut short");
    sandbox.fails("decode built missing.dds -o out", 1, &["bad.dds: truncated", "missing.dds"]);
    assert_eq!(sandbox.files("out").len(), 3);
}

#[test]
fn no_original_and_no_other_picture_is_overwritten() {
    let sandbox = built();
    let original = sandbox.read("art/a.png");
    sandbox.write("built/a.png", &original);
    for output in ["", "-o built"] {
        sandbox.fails(&format!("decode built {output}"), 1, &["a.png: it exists"]);
        assert!(
            sandbox.read("built/a.png") == original && sandbox.path("built/deep/b.png").exists()
        );
    }
    sandbox.fails("decode built -o one.png", 2, &["one.png names one file"]);
    sandbox.fails("decode built/a.dds art/a.png -o art", 2, &["is a source"]);
    sandbox.ok("encode art/a.png -o built/a.ktx2");
    sandbox.fails("decode built -o out", 2, &["a.dds and", "a.ktx2 would both be written"]);
    assert!(!sandbox.path("out").exists() && sandbox.read("art/a.png") == original);
}

#[test]
fn every_command_warns_of_a_mip_that_is_cut_short() {
    let sandbox = built();
    let whole = sandbox.read("built/a.dds");
    sandbox.write("cut.dds", &whole[..whole.len() - 3]);
    for command in ["info", "decode", "compare art/a.png", "encode -o again.dds"] {
        let warning = "warning: cut.dds: the file is cut short, so its last mip level is left out";
        sandbox.ok(&format!("{command} cut.dds")).says(&[warning]);
    }
    assert_eq!(sandbox.texture("again.dds").shape().levels, 4);
}

#[test]
fn it_says_when_it_writes_one_of_several_images() {
    let sandbox = built();
    sandbox.ok("encode art --array -o built/both.dds");
    for arguments in ["built/both.dds", "built -o out"] {
        let ran = sandbox.ok(&format!("decode {arguments}"));
        assert_eq!(
            ran.says(&["both.dds: only the first of its 2 images", "--layer"])
                .stderr
                .lines()
                .count(),
            1
        );
    }
    assert_eq!(sandbox.ok("decode built/both.dds --layer 0").stderr, "");
}
