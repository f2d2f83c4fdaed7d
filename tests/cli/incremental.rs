//! An output is built again when, and only when, it has to be.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom, Write};
use std::time::Duration;

use dxtc::Format;

use crate::support::{Sandbox, library_dds};

const NONE: [&str; 0] = [];
const BOTH: [&str; 2] = ["in/a.bmp", "in/b.png"];

/// A tree that was built so long ago that the files' stamps are trusted.
fn built() -> Sandbox {
    let sandbox = Sandbox::with(&BOTH);
    assert_eq!(sandbox.builds("in -o out"), BOTH);
    std::thread::sleep(Duration::from_millis(40));
    assert_eq!(sandbox.builds("in -o out"), NONE);
    sandbox
}

/// Changes a file's end in place, and keeps its length and modification time.
fn tamper(sandbox: &Sandbox, name: &str) {
    let mut file = File::options().write(true).open(sandbox.path(name)).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    file.seek(SeekFrom::End(-8)).unwrap();
    file.write_all(b"tampered").unwrap();
    file.set_modified(modified).unwrap();
}

#[test]
fn a_source_that_changed_with_its_size_and_time_kept_is_built() {
    let sandbox = built();
    tamper(&sandbox, "in/a.bmp");
    assert_eq!(sandbox.builds("in -o out"), ["in/a.bmp"]);
    assert_eq!(sandbox.read("out/a.dds"), library_dds(&sandbox.image("in/a.bmp"), Format::Dxt5));
}

#[test]
fn files_that_were_only_touched_or_moved_are_not_built() {
    let sandbox = built();
    for name in ["in/b.png", "out/a.dds"] {
        sandbox.write(name, sandbox.read(name));
    }
    assert_eq!(sandbox.builds("in -o out"), NONE);
    fs::rename(sandbox.path("in"), sandbox.path("art")).unwrap();
    fs::rename(sandbox.path("out"), sandbox.path("cache")).unwrap();
    assert_eq!(sandbox.builds("./art/ -o cache"), NONE);
}

#[test]
fn an_output_that_is_cut_short_or_missing_is_built() {
    let sandbox = built();
    let good = sandbox.outputs("out");
    for len in [0, 100, 200, good["b.dds"].len() - 1] {
        sandbox.write("out/b.dds", &good["b.dds"][..len]);
        assert_eq!(sandbox.builds("in -o out"), ["in/b.png"]);
    }
    tamper(&sandbox, "out/b.dds");
    fs::remove_file(sandbox.path("out/a.dds")).unwrap();
    assert_eq!(sandbox.builds("in -o out --overwrite"), BOTH);
    assert!(sandbox.outputs("out") == good);
}

#[test]
fn only_settings_that_decide_the_bytes_count() {
    let sandbox = built();
    assert_eq!(sandbox.builds("in -o out --backend cpu -j 1 --overwrite -q balanced"), NONE);
    for flags in ["--force", "-q fast", "--dx10", ""] {
        assert_eq!(sandbox.builds(&format!("in -o out {flags}")), BOTH, "{flags}");
    }
    sandbox.write("dxtc.toml", "[[rule]]\nglob = 'b.*'\nmips = 1");
    assert_eq!(sandbox.builds("in -o out"), ["in/b.png"]);
}

#[test]
fn a_run_over_part_of_the_tree_keeps_the_record_of_the_rest() {
    let sandbox = built();
    assert_eq!(sandbox.builds("in/a.bmp -o out --force"), ["in/a.bmp"]);
    assert_eq!(sandbox.builds("in -o out"), NONE);
}

#[test]
fn a_damaged_or_unknown_state_costs_one_rebuild() {
    let sandbox = built();
    let state = String::from_utf8(sandbox.read("out/.dxtc-state")).unwrap();
    let mut noise = vec![0; 50_000];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    for damaged in [Vec::new(), state[..40].into(), state.replace("dxtc1", "dxtc9").into(), noise] {
        sandbox.write("out/.dxtc-state", damaged);
        assert_eq!(sandbox.builds("in -o out"), BOTH);
        assert_eq!(sandbox.builds("in -o out"), NONE);
    }
}

#[test]
fn the_state_does_not_grow_without_end() {
    let sandbox = built();
    sandbox.write("out/.dxtc-state", sandbox.read("out/.dxtc-state").repeat(100));
    assert_eq!(sandbox.builds("in -o out"), NONE);
    assert!(sandbox.read("out/.dxtc-state").len() < 1000);
    assert_eq!(sandbox.builds("in -o out"), NONE);
}

#[test]
fn a_state_that_cannot_be_written_is_only_a_warning() {
    let sandbox = Sandbox::with(&BOTH);
    fs::create_dir_all(sandbox.path("out/.dxtc-state")).unwrap();
    assert_eq!(sandbox.ok("encode in -o out").stderr.matches(".dxtc-state").count(), 1);
    assert_eq!(sandbox.files("out"), ["a.dds", "b.dds"]);
}
