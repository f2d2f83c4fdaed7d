//! dxtc's outputs are never taken for sources by accident, and can be on purpose.

use crate::support::*;

/// Runs a test twice, with a function that does nothing and then with one that removes all states.
fn with_and_without_states(test: impl Fn(&dyn Fn(&Sandbox))) {
    test(&|_| {});
    test(&Sandbox::forget);
}

#[test]
fn output_folders_within_the_input_do_not_feed_each_other() {
    with_and_without_states(|between| {
        let sandbox = Sandbox::with(&["n/sub/a.png"]);
        for _ in 0..3 {
            for command in ["encode n -o n/pc", "encode n -o n/web --zstd", "decode n/pc -o n/seen"]
            {
                sandbox.ok(command);
                between(&sandbox);
            }
        }
        assert_eq!(sandbox.listing("n"), "pc/sub/a.dds seen/sub/a.png sub/a.png web/sub/a.ktx2");
    });
}

#[test]
fn a_file_that_is_only_guessed_to_be_an_output_gets_a_warning() {
    let sandbox = Sandbox::with(&["n/a.png"]);
    sandbox.ok("encode n -o n/pc");
    assert!(!sandbox.ok("encode n -o o").stderr.contains("warning"));
    sandbox.forget();
    sandbox.ok("encode n -o o").says(&["a.dds: passed over, since dxtc wrote it"]);
}

#[test]
fn a_run_in_place_blocks_no_later_run() {
    with_and_without_states(|between| {
        let sandbox = Sandbox::with(&["t/a.png", "t/sub/b.png", "t/r_1.png", "t/r_2.png"]);
        let rule = "[[rule]]\npack = 'r,g'\nsources = ['*_1.png', '*_2.png']\noutput = '*_mask'";
        sandbox.write("dxtc.toml", rule);
        for (command, sources) in
            [("t", 3), ("t -o o", 3), ("t/sub", 1), ("t --zstd", 3), ("t -o p", 3)]
        {
            assert_eq!(sandbox.ok(&format!("encode {command} --json")).json().len(), sources);
            between(&sandbox);
        }
        sandbox.rename("t/sub", "t/new");
        assert_eq!(sandbox.builds("t --force"), ["t/a.png", "t/new/b.png", "t/r_1.png"]);
        assert_eq!(sandbox.listing("p"), "a.dds r_mask.dds sub/b.dds");
    });
}

#[test]
fn a_wildcard_may_list_outputs_beside_their_sources() {
    let sandbox = Sandbox::with(&["t/a.png"]);
    sandbox.ok("encode t -o t/pc");
    sandbox.ok("encode t/a.png");
    for output in ["", "-o o", "-o t/pc"] {
        let folder = if output.is_empty() { "" } else { "t/pc" };
        assert_eq!(
            sandbox.builds(&format!("t/a.dds t/a.png {folder} {output} --force")),
            ["t/a.png"]
        );
    }
}

#[test]
fn an_output_whose_source_is_gone_is_no_source() {
    for output in ["", "-o t/pc"] {
        let sandbox = Sandbox::with(&["t/a.png", "t/b.png"]);
        sandbox.ok(&format!("encode t {output}"));
        sandbox.remove("t/b.png");
        assert_eq!(sandbox.builds("t -o o"), ["t/a.png"]);
        assert_eq!(sandbox.builds("t --force"), ["t/a.png"]);
    }
}

#[test]
fn a_folder_of_textures_is_converted_on_purpose() {
    with_and_without_states(|between| {
        let sandbox = Sandbox::with(&["art/a.png", "art/sub/a.png", "out/logo.png"]);
        sandbox.write("out/game.dds", foreign_dds(0));
        sandbox.ok("encode art -o out");
        between(&sandbox);
        sandbox.ok("encode out -o web --zstd");
        assert_eq!(sandbox.listing("web"), "a.ktx2 game.ktx2 logo.ktx2 sub/a.ktx2");
        assert_eq!(sandbox.builds("out/sub -o part"), ["out/sub/a.dds"]);
        for _ in 0..2 {
            assert_eq!(sandbox.builds("out --zstd --force").len(), 4);
            between(&sandbox);
        }
        assert_eq!(
            sandbox.builds("out -o last"),
            ["out/a.dds", "out/game.dds", "out/logo.png", "out/sub/a.dds"]
        );
        sandbox.fails("encode web --zstd -f bc4", 2, &["is a source"]);
    });
}

#[test]
fn a_folder_that_has_lost_all_its_sources_is_one_of_textures() {
    let sandbox = Sandbox::with(&["t/a.png"]);
    sandbox.ok("encode t");
    sandbox.remove("t/a.png");
    assert_eq!(sandbox.builds("t -o web --zstd"), ["t/a.dds"]);
}

#[test]
fn a_picture_that_was_only_decoded_gives_way_to_its_texture() {
    let sandbox = Sandbox::new();
    sandbox.write("game/a.dds", foreign_dds(0));
    sandbox.ok("decode game");
    assert_eq!(sandbox.builds("game -o out"), ["game/a.dds"]);
    sandbox.ok("decode game -o work");
    assert_eq!(sandbox.builds("work"), ["work/a.png"]);
    assert_eq!(sandbox.builds("work --force"), ["work/a.png"]);
    // Once it is edited, the two are rivals.
    sandbox.save("game/a.png", &picture(16, 16, 0));
    sandbox.fails("encode game -o out", 2, &["would both be written"]);
}

#[test]
fn a_stack_that_is_written_among_its_parts_is_not_one_of_them() {
    let sandbox = Sandbox::with(&["t/1.png", "t/2.png"]);
    sandbox.ok("encode t -o dds");
    for output in ["t/all.dds", "t/all.ktx2", "t/all.dds", "dds/all.dds", "dds/all.dds"] {
        let folder = output.split('/').next().unwrap();
        sandbox.ok(&format!("encode {folder} --array -o {output}"));
        assert_eq!(sandbox.texture(output).shape().layers, 2);
    }
    sandbox.fails("encode dds --array -o dds/1.dds", 2, &["is a source"]);
}
