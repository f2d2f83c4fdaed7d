//! Outputs that no source makes any more are counted, and `--prune` removes just those.

use crate::support::*;

#[track_caller]
fn orphans(sandbox: &Sandbox, arguments: &str) -> usize {
    let summary = sandbox.ok(&format!("encode {arguments}")).stdout;
    let line = summary.lines().find(|line| line.contains("orphaned output"));
    line.map_or(0, |line| line.split(' ').next().unwrap().parse().unwrap())
}

#[test]
fn only_our_own_unedited_orphans_are_removed() {
    let names =
        ["in/a.png", "in/gone/deep/b.png", "in/edited.png", "in/locked.png", "in/named.png"];
    let sandbox = Sandbox::with(&names);
    sandbox.ok("encode in -o out");
    sandbox.ok("encode in/a.png -o out/named.dds");
    sandbox.write("out/game.dds", foreign_dds(0));
    sandbox.edit("out/edited.dds");
    sandbox.protect("out/locked.dds");
    names[1..].iter().for_each(|name| sandbox.remove(name));

    let before = sandbox.listing("out");
    assert_eq!(orphans(&sandbox, "in -o out"), 1);
    assert!(sandbox.ok("encode in -o out --prune -n").stdout.contains("b.dds: to be removed"));
    assert_eq!(sandbox.listing("out"), before);
    sandbox.ok("encode in -o out --prune --overwrite").says(&["b.dds: removed"]);
    assert_eq!(sandbox.listing("out"), "a.dds edited.dds game.dds locked.dds named.dds");
    assert!(!sandbox.path("out/gone").exists());
    assert_eq!(orphans(&sandbox, "in -o out"), 0);
}

#[test]
fn a_new_container_or_a_rule_that_skips_leaves_orphans() {
    for (output, folder, kept) in [("-o out", "out", "a.ktx2"), ("", "in", "a.ktx2 a.png b.png")] {
        let sandbox = Sandbox::with(&["in/a.png", "in/b.png"]);
        sandbox.ok(&format!("encode in {output}"));
        sandbox.write("dxtc.toml", "zstd = true\n[[rule]]\nglob = 'b.png'\nskip = true");
        assert_eq!(orphans(&sandbox, &format!("in {output} --prune")), 2);
        assert_eq!(sandbox.listing(folder), kept);
    }
}

#[test]
fn an_old_output_stays_until_its_successor_is_written() {
    let sandbox = Sandbox::with(&["in/a.png", "in/b.png"]);
    sandbox.ok("encode in -o out");
    sandbox.write("in/b.png", "corrupt");
    sandbox.fails("encode in -o out --zstd --prune", 1, &["b.png"]);
    assert_eq!(sandbox.listing("out"), "a.ktx2 b.dds");
}

#[test]
fn a_run_that_sees_only_some_sources_removes_nothing_of_the_others() {
    let sandbox = Sandbox::with(&["a/1.png", "a/2.png", "a/sub/3.png", "b/4.png"]);
    sandbox.ok("encode a -o out");
    for arguments in ["b -o out", "a -o out", "a/1.png -o out", "a/sub -o out/sub", "out --zstd"] {
        assert_eq!(orphans(&sandbox, &format!("{arguments} --prune")), 0, "{arguments}");
    }
    sandbox.write("a/2.png", "corrupt");
    sandbox.fails("encode a -o out --prune", 1, &["2.png"]);
    sandbox.rename("a", "unmounted");
    sandbox.fails("encode a b -o out --prune", 1, &[]);
    assert_eq!(sandbox.listing("out").split(' ').count(), 8);

    sandbox.rename("unmounted", "a");
    sandbox.remove("a/2.png");
    assert_eq!(orphans(&sandbox, "a/1.png -o out --prune"), 1);
    sandbox.fails("encode a/1.png -o x.dds --prune", 2, &["needs a folder"]);
}

#[test]
fn orphans_are_still_found_once_the_state_is_lost_or_the_input_is_renamed() {
    for is_lost in [true, false] {
        let sandbox = Sandbox::with(&["old/a.png", "old/b.png"]);
        sandbox.ok("encode old -o out");
        sandbox.ok("encode old --array -o out/both.dds");
        sandbox.rename("old", "in");
        sandbox.remove("in/b.png");
        if is_lost {
            sandbox.forget();
        }
        for flags in ["", "", "--prune"] {
            assert_eq!(orphans(&sandbox, &format!("in -o out {flags}")), 1);
        }
        assert_eq!(sandbox.listing("out"), "a.dds both.dds");
    }
}

#[test]
fn a_first_run_into_a_folder_claims_nothing_there() {
    let sandbox = Sandbox::with(&["in/a.png", "b.png"]);
    sandbox.ok("encode b.png -o out/b.dds");
    for _ in 0..2 {
        assert_eq!(orphans(&sandbox, "in -o out --prune"), 0);
    }
}
