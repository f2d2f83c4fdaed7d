//! The pipeline as a Rust program uses it. tests/cli covers it in depth through the command.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use dxtc::image::RgbaImage;
use dxtc::pipeline::{Build, Event, FormatChoice, Settings, Stack, Status, Summary, Warning};
use dxtc::{
    AlphaMode, BatchOptions, CancelToken, Container, Error, Format, Limits, Mips, SizeKind, Texture,
};
use serde_json::json;

/// A folder with an 8×8 image under each of these names.
fn project(names: &[&str]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    names.iter().for_each(|name| save(&folder.path().join(name), 8));
    folder
}

fn save(path: &Path, side: u32) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    RgbaImage::from_pixel(side, side, [200, 100, 50, 128].into()).save(path).unwrap();
}

fn tree(root: &Path) -> Build {
    Build::new([root.join("in")]).output_folder(root.join("out"))
}

/// Runs a build, and returns the name, the status and the format of each record, sorted by name.
fn run(build: &Build) -> (Summary, Vec<(String, Status, Option<Format>)>) {
    let records = Mutex::new(Vec::new());
    let summary = build.run(|event| {
        if let Event::File(record) = event {
            let name = record.input().file_name().unwrap().display().to_string();
            records.lock().unwrap().push((name, record.status(), record.format()));
        }
    });
    let mut records = records.into_inner().unwrap();
    records.sort_by(|a, b| a.0.cmp(&b.0));
    (summary.unwrap(), records)
}

#[test]
fn a_tree_follows_its_rules_and_is_built_only_once() {
    let folder = project(&["in/a.png", "in/deep/b.png"]);
    let root = folder.path();
    std::fs::write(root.join("in/dxtc.toml"), "[[rule]]\nglob = 'deep/'\nformat = 'bc4'").unwrap();
    std::fs::write(root.join("in/c.png"), "not an image").unwrap();
    std::fs::write(root.join("in/notes.txt"), "").unwrap();
    for (status, counts) in [(Status::Encoded, (2, 0)), (Status::Unchanged, (0, 2))] {
        let (summary, records) = run(&tree(root));
        let expected = [
            ("a.png".to_owned(), status, Some(Format::Dxt5)),
            ("b.png".to_owned(), status, Some(Format::Bc4)),
            ("c.png".to_owned(), Status::Failed, None),
        ];
        assert_eq!(records, expected);
        assert_eq!((summary.encoded, summary.unchanged), counts);
        assert_eq!((summary.failed, summary.passed_over, summary.rule_files.len()), (1, 1, 1));
    }

    let mut settings = Settings::default();
    settings.format = Some(Format::Dxt3.into());
    assert_eq!(run(&tree(root).settings(settings)).0.encoded, 2);
    assert_eq!(Texture::open(root.join("out/deep/b.dds")).unwrap().format(), Some(Format::Dxt3));
}

#[test]
fn events_come_in_order() {
    let folder = project(&[]);
    save(&folder.path().join("in/a.png"), 6);
    let events = Mutex::new(Vec::new());
    let listen = |event: Event<'_>| {
        events.lock().unwrap().push(match event {
            Event::Started { outputs: 1, .. } => "started",
            Event::Progress { done: 1, texels_done: 36, texels_total: 36, .. } => "progress",
            Event::File(_) => "file",
            Event::Warning(Warning::NotBlockAligned { width: 6, height: 6, .. }) => "warning",
            Event::Finished(Summary { encoded: 1, .. }) => "finished",
            other => panic!("unexpected {other:?}"),
        });
    };
    tree(folder.path()).run(listen).unwrap();
    assert_eq!(*events.lock().unwrap(), ["started", "progress", "file", "warning", "finished"]);
}

#[test]
fn a_build_that_is_refused_says_why_by_type_and_writes_nothing() {
    let folder = project(&["in/a.png", "in/b.png"]);
    let root = folder.path();
    let refusal = |build: Build| build.run(|event| panic!("unexpected {event:?}")).unwrap_err();

    let error = refusal(tree(root).output_file(root.join("one.dds")));
    assert!(matches!(&error, Error::OutputConflict { conflicts, .. } if conflicts.len() == 1));
    let error = refusal(tree(root).output_stack(Stack::Cube, root.join("one.dds")));
    assert!(matches!(error, Error::InvalidRequest { .. }), "{error}");
    std::fs::write(root.join("in/dxtc.toml"), "normal-map = true\nnormal_map = false").unwrap();
    let error = refusal(tree(root));
    assert!(matches!(error, Error::InvalidRules { line: Some(2), .. }), "{error}");
    assert_eq!(root.read_dir().unwrap().count(), 1);
}

#[test]
fn the_error_of_a_record_names_its_file_and_keeps_its_type() {
    let folder = project(&["in/a.png"]);
    let error_of = |build: Build, check: fn(&Error) -> bool| {
        let summary = build.run(|event| {
            if let Event::File(record) = event {
                let error = record.error().unwrap();
                assert!(matches!(error, Error::File { path, .. } if *path == record.input()));
                assert!(check(error.without_file()), "{error}");
            }
        });
        assert_eq!(summary.unwrap().failed, 1);
    };
    error_of(tree(folder.path()).limits(Limits::new().max_texels(63)), |error| {
        matches!(error, Error::TooLarge { kind: SizeKind::TexelCount, actual: 64, .. })
    });
    // This one fails while it is compressed, where no file is at hand.
    let mut settings = Settings::default();
    settings.format = Some(Format::Dxt4.into());
    let (png, ktx2) = (folder.path().join("in/a.png"), folder.path().join("in/a.ktx2"));
    let with_data = Texture::open(&png).unwrap().with_alpha_mode(AlphaMode::Data);
    with_data.save(ktx2, &Container::Ktx2.into()).unwrap();
    std::fs::remove_file(png).unwrap();
    error_of(tree(folder.path()).settings(settings), |it| {
        matches!(it, Error::InvalidRequest { .. })
    });
}

#[test]
fn a_cancelled_build_counts_what_it_left_undone() {
    let folder = project(&["in/a.png", "in/b.png"]);
    let token = CancelToken::new();
    token.cancel();
    let (summary, _) =
        run(&tree(folder.path()).batch_options(BatchOptions::new().cancel_token(&token)));
    assert_eq!((summary.encoded, summary.cancelled), (0, 2));
}

#[test]
fn a_watch_builds_new_files_until_it_is_cancelled() {
    let folder = project(&["in/a.png", "b.png"]);
    let (root, token) = (folder.path(), CancelToken::new());
    let outputs = Mutex::new(Vec::<PathBuf>::new());
    let build = tree(root).batch_options(BatchOptions::new().cancel_token(&token));
    let watched = build.watch(|event| match event {
        Event::File(record) => outputs.lock().unwrap().extend(record.output()),
        Event::Finished(_)
            if std::fs::rename(root.join("b.png"), root.join("in/b.png")).is_err() =>
        {
            token.cancel();
        }
        _ => {}
    });
    watched.unwrap();
    assert_eq!(*outputs.lock().unwrap(), [root.join("out/a.dds"), root.join("out/b.dds")]);
}

#[test]
fn every_setting_survives_serde() {
    for key in Settings::keys() {
        let text = match (key.placeholder, key.choices.last()) {
            (None, _) => "true",
            (_, Some(choice)) => choice,
            (Some("R,G,B"), _) => "5,16,2",
            (Some("WxH"), _) => "8x4",
            (Some("RGBA" | "CHANNELS" | "CHANNELS,..."), _) => "bgra",
            _ => "1",
        };
        let mut settings = Settings::default();
        settings.set(&key.name, text).unwrap();
        let stored = serde_json::to_value(&settings).unwrap();
        assert_eq!(stored.as_object().unwrap().keys().collect::<Vec<_>>(), [&key.name]);
        assert_eq!(serde_json::from_value::<Settings>(stored).unwrap(), settings, "{}", key.name);
    }
}

#[test]
fn serde_takes_the_values_that_flags_take() {
    let read = serde_json::from_value::<Settings>;
    let given = json!({
        "format": "AUTO", "alpha_cutoff": 1.0, "keep-coverage": 1, "channel_weights": [0.2, 1, 0],
        "mips": "full", "flip": "no", "quality": null,
    });
    let mut expected = Settings::default();
    expected.format = Some(FormatChoice::Auto);
    (expected.alpha_cutoff, expected.keep_coverage) = (Some(255), Some(1));
    (expected.channel_weights, expected.mips) = (Some([51, 255, 0]), Some(Mips::Full));
    expected.flip = Some(false);
    assert_eq!(read(given).unwrap(), expected);
    assert_eq!(read(json!({"format": "Auto-BC7"})).unwrap().format, Some(FormatChoice::AutoBc7));

    for (given, word) in [
        (json!({"qualty": "best"}), "qualty"),
        (json!({"qualty": null}), "qualty"),
        (json!({"format": "bc9"}), "bc9"),
        (json!({"mips": {"count": 1}}), "a number"),
        (json!({"pad": true, "resize": true}), "both"),
        (json!({"max-size": 8, "max_size": 8}), "twice"),
    ] {
        let error = read(given).unwrap_err().to_string();
        assert!(error.contains(word), "{error}");
    }
}

#[test]
fn a_number_that_is_assigned_out_of_range_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (mut strong, mut high) = (Settings::default(), Settings::default());
    (strong.rdo, high.zstd_level) = (Some(101), Some(0));
    for (settings, range) in [(strong, "from 0 to 100"), (high, "from 1 to 22")] {
        let build = Build::new(["samples/butterfly.png"]).output_folder(folder.path());
        let error = build.settings(settings).run(|_| {}).unwrap_err();
        assert!(error.to_string().contains(range), "{error}");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn shards_build_each_output_once_between_them() {
    let names: Vec<_> = (0..24).map(|n| format!("in/{}/{n}.png", n % 2)).collect();
    let folder = project(&names.iter().map(String::as_str).collect::<Vec<_>>());
    let root = folder.path();
    std::fs::write(root.join("in/notes.txt"), "").unwrap();
    let summaries = [0, 1, 2].map(|index| run(&tree(root).shard(index, 3)).0);
    // The counts are the same on every platform, so that any machines can share a tree.
    assert_eq!(summaries.each_ref().map(|it| it.encoded), [8, 7, 9]);
    assert_eq!(summaries.map(|it| it.passed_over), [1, 0, 0]);
    assert_eq!(run(&tree(root)).0.unchanged, 24);

    for (index, count) in [(3, 3), (0, 0)] {
        let refused = tree(root).shard(index, count).run(|_| {});
        assert!(matches!(refused, Err(Error::InvalidValue { what: "shard", .. })));
    }
    save(&root.join("in/0/0.tga"), 8);
    for index in 0..3 {
        let refused = tree(root).shard(index, 3).run(|_| {});
        assert!(matches!(refused, Err(Error::OutputConflict { .. })));
    }
}

#[test]
fn block_options_take_only_what_applies_to_blocks() {
    let options = |json| serde_json::from_value::<Settings>(json).unwrap().block_options();
    let expected = dxtc::Options::new(Format::Bc7).rdo(9).alpha_mode(AlphaMode::Data);
    assert_eq!(options(json!({"format": "bc7", "rdo": 9, "alpha": "data"})).unwrap(), expected);
    for (settings, words) in [
        (json!({"flip": true}), "`flip` does not apply"),
        (json!({"format": "auto"}), "`auto` is not a valid block format"),
        (json!({"format": "dxt4", "alpha": "data"}), "when alpha is data"),
    ] {
        let message = options(settings).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_build_and_a_guarded_job_leave_the_users_file_alone() {
    let folder = project(&["in/a.png"]);
    let (source, output) = (folder.path().join("in/a.png"), folder.path().join("in/a.dds"));
    std::fs::write(&output, "mine").unwrap();
    let is_protected = |error: &Error| matches!(error.without_file(), Error::Protected { .. });
    let build = Build::new([&source]).force(true);
    let summary = build.run(|event| {
        if let Event::File(record) = event {
            assert!(record.error().is_some_and(is_protected));
        }
    });
    assert_eq!(summary.unwrap().failed, 1);
    let guarded = || {
        let mut jobs = [dxtc::FileJob::new(&source, &output, Format::Dxt1).overwrite(false)];
        dxtc::Codec::cpu().encode_batch(&mut jobs, &BatchOptions::new(), |_| {}).encoded
    };
    assert_eq!((guarded(), std::fs::read(&output).unwrap()), (0, b"mine".into()));
    assert_eq!(run(&build.overwrite(true)).0.encoded, 1);
    assert_eq!(guarded(), 1);
}

#[test]
fn a_file_that_is_saved_in_an_outputs_place_during_the_run_stays() {
    let folder = project(&["in/a.png"]);
    let output = folder.path().join("in/a.dds");
    let summary = Build::new([folder.path().join("in")]).run(|event| {
        if let Event::Started { .. } = event {
            std::fs::write(&output, "mine").unwrap();
        }
    });
    assert_eq!((summary.unwrap().failed, std::fs::read(&output).unwrap()), (1, b"mine".into()));
}

#[test]
fn no_shard_prunes_the_outputs_of_another() {
    let names: Vec<_> = (0..12).map(|n| format!("in/{n}.png")).collect();
    let folder = project(&names.iter().map(String::as_str).collect::<Vec<_>>());
    run(&tree(folder.path()));
    std::fs::remove_file(folder.path().join("in/5.png")).unwrap();
    let pruned = [2, 1, 0].map(|n| run(&tree(folder.path()).prune(true).shard(n, 3)).0.pruned);
    assert_eq!((pruned, run(&tree(folder.path())).0.unchanged), ([0, 0, 1], 11));
}
