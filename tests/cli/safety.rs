//! Nothing is lost to a kill, a full disk, another run, a link or a closed pipe.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Stdio;

use dxtc::Format;

use crate::support::{Ran, Sandbox, library_dds, picture};

/// Sources in `in`, and their outputs as DXT3 in `old` and `out` and as DXT5 in `new`.
fn tree(files: u64, side: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    (0..files).for_each(|n| sandbox.save(format!("in/{}/{n}.bmp", n % 3), &picture(side, side, n)));
    for (folder, format) in [("old", "dxt3"), ("out", "dxt3"), ("new", "dxt5")] {
        sandbox.ok(&format!("encode in -o {folder} -f {format}"));
    }
    sandbox
}

#[track_caller]
fn assert_whole_and_then_finished(sandbox: &Sandbox) {
    let [old, out, new] = ["old", "out", "new"].map(|folder| sandbox.outputs(folder));
    for name in new.keys() {
        assert!(out[name] == old[name] || out[name] == new[name], "{name} is not whole");
    }
    sandbox.ok("encode in -o out");
    assert!(sandbox.outputs("out") == new);
}

#[test]
fn a_run_that_dies_while_writing_leaves_only_leftovers_that_the_next_clears() {
    let sandbox = tree(4, 128);
    // Passing the limit on a file's length is fatal.
    let dies = |arguments| {
        let ran = sandbox.shell(&format!("ulimit -c 0; ulimit -f 8; exec dxtc encode {arguments}"));
        assert_eq!(ran.code, None);
        assert!(sandbox.files("out").iter().any(|name| name.ends_with(".tmp")));
    };
    dies("in -o out");
    assert_whole_and_then_finished(&sandbox);
    dies("in -o out --force");
    assert_whole_and_then_finished(&sandbox);
    dies("in/0/0.bmp -o out/0/0.dds");
    sandbox.ok("encode in/0/0.bmp -o out/0/0.dds");
    assert!(sandbox.outputs("out") == sandbox.outputs("new"));
}

#[test]
fn a_killed_run_keeps_what_it_had_finished() {
    let sandbox = tree(60, 64);
    let mut command = sandbox.command("encode in -o out --json --quiet");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.as_mut().unwrap()).lines().take(5).count(), 5);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sandbox.builds("in -o out --dry-run").len() <= 55);
    assert_whole_and_then_finished(&sandbox);
}

#[test]
fn a_write_that_fails_leaves_the_old_output() {
    let sandbox = tree(3, 128);
    let full = "trap '' XFSZ; ulimit -f 8; dxtc";
    sandbox.shell(&format!("{full} encode in -o out")).exits(1).says(&["cannot write", "1.dds"]);
    assert!(sandbox.outputs("out") == sandbox.outputs("old"));
    assert_whole_and_then_finished(&sandbox);

    sandbox.write("old.png", "old");
    sandbox.shell(&format!("{full} decode out/0/0.dds -o old.png")).exits(1).says(&["old.png"]);
    assert_eq!(sandbox.read("old.png"), b"old");
}

#[test]
fn runs_with_other_settings_can_share_a_folder() {
    let sandbox = tree(60, 32);
    let start = |format| {
        let mut command = sandbox.command(&format!("encode in -o out --force --quiet -f {format}"));
        command.stderr(Stdio::piped()).spawn().unwrap()
    };
    for child in ["dxt3", "dxt5", "dxt5", "dxt3"].map(start) {
        Ran::from(child.wait_with_output().unwrap()).exits(0);
    }
    assert_eq!(sandbox.files("out"), sandbox.files("new"));
    assert_whole_and_then_finished(&sandbox);
}

#[test]
fn links_are_followed_and_loops_end() {
    let sandbox = Sandbox::with(&["in/sub/a.png", "shared/b.png"]);
    for (target, link) in [("..", "in/sub/up"), ("../shared", "in/linked"), ("self", "in/self")] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    sandbox.shell("mkfifo in/pipe.png").exits(0);
    sandbox.ok("encode in -o out").says(&["in/sub/up", "loops"]);
    assert_eq!(sandbox.files("out"), [".dxtc-state", "linked/b.dds", "sub/a.dds"]);

    symlink("gone.png", sandbox.path("in/broken.png")).unwrap();
    let ran = sandbox.fails("encode in -o out --json", 1, &["broken.png"]);
    assert_eq!(ran.inputs("unchanged").len(), 2);
    symlink("in/sub/a.png", sandbox.path("trap.dds")).unwrap();
    sandbox.fails("encode in/sub/a.png -o trap.dds", 2, &["source"]);
}

#[test]
fn an_output_that_is_a_link_or_a_pipe_stays_one() {
    let sandbox = Sandbox::with(&["a.png"]);
    sandbox.write("real.dds", "old");
    symlink("real.dds", sandbox.path("link.dds")).unwrap();
    sandbox.ok("encode a.png -o link.dds");
    sandbox.shell("mkfifo pipe; cat pipe > piped & dxtc encode a.png -o pipe; wait").exits(0);
    assert!(sandbox.path("link.dds").is_symlink());
    assert!(sandbox.path("pipe").metadata().unwrap().file_type().is_fifo());
    let expected = library_dds(&picture(16, 16, 0), Format::Dxt5);
    assert!(sandbox.read("real.dds") == expected && sandbox.read("piped") == expected);
}

#[test]
fn outputs_get_ordinary_permissions_and_keep_their_own() {
    let sandbox = Sandbox::with(&["a.png"]);
    let mode = || sandbox.path("a.dds").metadata().unwrap().permissions().mode() & 0o777;
    sandbox.shell("umask 022; dxtc encode a.png").exits(0);
    assert_eq!(mode(), 0o644);
    fs::set_permissions(sandbox.path("a.dds"), fs::Permissions::from_mode(0o660)).unwrap();
    sandbox.ok("encode a.png");
    assert_eq!(mode(), 0o660);
}

#[test]
#[cfg(target_os = "linux")]
fn names_may_be_very_long_or_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let path = |bytes: &[u8]| std::path::PathBuf::from(std::ffi::OsStr::from_bytes(bytes));
    let sandbox = Sandbox::with(&[&format!("in/{}.png", "n".repeat(251))]);
    sandbox.save(path(b"in/caf\xe9.png"), &picture(4, 4, 1));
    sandbox.save(path(b"in/caf\xe8.png"), &picture(4, 4, 2));
    sandbox.write("dxtc.toml", "[[rule]]\nglob = 'caf*'\nformat = 'dxt3'");
    assert_eq!(sandbox.builds("in -o out").len(), 3);
    assert_eq!(sandbox.builds("in -o out").len(), 0);
    let expected = library_dds(&picture(4, 4, 1), Format::Dxt3);
    assert_eq!(sandbox.read(path(b"out/caf\xe9.dds")), expected);
}

#[test]
fn a_closed_pipe_stops_no_work() {
    let sandbox = Sandbox::with(&["in/a.png", "in/b.png"]);
    for arguments in
        ["encode in -o out --json", "encode in -o out2", "info in/a.png", "completions zsh"]
    {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = sandbox.command(arguments);
        Ran::of(command.stdout(closed.try_clone().unwrap()).stderr(closed)).exits(0);
    }
    assert_eq!((sandbox.outputs("out").len(), sandbox.outputs("out2").len()), (2, 2));
}

#[test]
fn a_result_that_cannot_be_printed_is_a_failure() {
    let script = "trap '' XFSZ; ulimit -f 0; dxtc info a.png > info.txt";
    Sandbox::with(&["a.png"]).shell(script).exits(1).says(&["standard output"]);
}
