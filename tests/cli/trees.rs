//! Walking and mirroring a folder, and what is reported.

use dxtc::Format;
use serde_json::json;

use crate::support::{Sandbox, foreign_dds, library_dds, picture};

#[test]
fn a_tree_is_mirrored_without_what_is_no_image() {
    let sandbox =
        Sandbox::with(&["in/a.PNG", "in/deep/er/b c.v2.tga", "in/木.png", "in/.git/x.png"]);
    for name in ["in/unnamed", "in/a.PNG~", "in/a.PNG.bak"] {
        sandbox.write(name, sandbox.read("in/a.PNG"));
    }
    for name in ["in/notes.txt", "in/LICENSE", "in/._a.PNG"] {
        sandbox.write(name, "BM is how this text starts");
    }
    assert!(sandbox.ok("encode in -o out").stdout.contains("4 files passed over"));
    let expected = [".dxtc-state", "a.dds", "deep/er/b c.v2.dds", "unnamed.dds", "木.dds"];
    assert_eq!(sandbox.files("out"), expected);
    assert_eq!(sandbox.read("out/木.dds"), library_dds(&picture(16, 16, 2), Format::Dxt5));
}

#[test]
fn a_bad_file_fails_and_the_others_finish() {
    let sandbox = Sandbox::with(&["in/a.png", "in/z.png", "in/blocked.png"]);
    sandbox.write("in/empty.tga", "");
    sandbox.write("in/words.png", "not an image");
    sandbox.write("out/blocked.dds/file", "");
    let bad = ["gone.png", "in/blocked.png", "in/empty.tga", "in/words.png"];
    for status in ["encoded", "unchanged"] {
        let words = ["gone.png", "blocked.dds", "empty.tga", "words.png"];
        let ran = sandbox.fails("encode in gone.png -o out --json", 1, &words);
        assert_eq!(ran.inputs(status), ["in/a.png", "in/z.png"]);
        assert_eq!(ran.inputs("failed"), bad);
        assert_eq!(ran.json().iter().filter(|line| line["error"].is_string()).count(), 4);
    }
}

#[test]
fn json_describes_each_file() {
    let sandbox = Sandbox::with(&["a.png"]);
    let mut expected = json!({
        "input": "a.png", "output": "out/a.dds", "status": "encoded", "format": "dxt5",
        "width": 16, "height": 16, "levels": 5, "input_bytes": sandbox.read("a.png").len(),
        "output_bytes": 128 + 256 + 64 + 3 * 16, "backend": "cpu", "error": null, "role": "color",
    });
    assert_eq!(sandbox.ok("encode a.png -o out/ --json").json(), [expected.clone()]);
    (expected["status"], expected["backend"]) = (json!("unchanged"), json!(null));
    assert_eq!(sandbox.ok("encode a.png -o out/ --json --quiet").json(), [expected]);
}

#[test]
fn a_dry_run_lists_the_work_and_writes_nothing() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    assert!(sandbox.ok("encode in -o out --dry-run").stdout.contains("a.dds\n1 to encode"));
    assert!(!sandbox.path("out").exists());

    sandbox.ok("encode in -o out");
    let state = sandbox.read("out/.dxtc-state");
    sandbox.save("in/a.png", &picture(16, 16, 0));
    sandbox.save("in/b.png", &picture(16, 16, 1));
    assert_eq!(sandbox.builds("in -o out --dry-run"), ["in/b.png"]);
    assert_eq!(sandbox.files("out"), [".dxtc-state", "a.dds"]);
    assert_eq!(sandbox.read("out/.dxtc-state"), state);
}

#[test]
fn two_sources_with_one_output_are_refused_before_any_work() {
    let sandbox = Sandbox::with(&["in/a.png", "in/a.tga", "in/b.png", "more/b.png"]);
    sandbox.fails("encode in -o out", 2, &["a.png", "a.tga", "a.dds"]);
    sandbox.fails("encode in/b.png more -o out", 2, &["b.dds"]);
    sandbox.fails("encode in/a.png more/../in/a.tga", 2, &["a.dds"]);
    assert_eq!(sandbox.files(".").len(), 4);
    assert_eq!(sandbox.builds("more more/b.png -o out"), ["more/b.png"]);
}

#[test]
fn an_output_that_is_a_source_is_refused() {
    let sandbox = Sandbox::with(&["in/b.png"]);
    sandbox.write("in/a.dds", foreign_dds(0));
    let before = sandbox.outputs(".");
    for arguments in ["in/a.dds", "in/a.dds -o ./in/../in/a.dds", "in", "in -o in/ --overwrite"] {
        sandbox.fails(&format!("encode {arguments} -f dxt1"), 2, &["a.dds", "source"]);
    }
    assert!(sandbox.outputs(".") == before);
}

#[test]
fn outputs_inside_the_tree_are_not_taken_for_sources() {
    for (flags, output) in [("-o in/out", "in/out/sub/a.dds"), ("", "in/sub/a.dds")] {
        let sandbox = Sandbox::with(&["in/sub/a.png"]);
        assert_eq!(sandbox.builds(&format!("in {flags}")), ["in/sub/a.png"]);
        let again = sandbox.ok(&format!("encode in {flags} --json"));
        assert_eq!((again.json().len(), again.inputs("unchanged").len()), (1, 1));
        assert_eq!(sandbox.builds(&format!("in {flags} -f dxt3")), ["in/sub/a.png"]);
        assert_eq!(sandbox.texture(output).format(), Some(Format::Dxt3));
    }
}

#[test]
fn the_bytes_do_not_depend_on_jobs_or_memory() {
    let sandbox = Sandbox::new();
    for n in 1..12 {
        sandbox.save(format!("in/{n}.png"), &picture(31 * n, 27 * n, n.into()));
    }
    sandbox.ok("encode in -o all");
    sandbox.ok("encode in -o one --jobs 1");
    sandbox.ok("encode in -o tight --memory 1");
    let all = sandbox.outputs("all");
    assert!(all.len() == 11 && all == sandbox.outputs("one") && all == sandbox.outputs("tight"));
}

#[test]
fn a_walk_warns_of_each_image_that_it_passes_over() {
    let sandbox = Sandbox::with(&["in/exported.png"]);
    let psd = |mode| crate::fixtures::Psd::new((4, 4), mode, 8).write(&vec![vec![200; 16]; 3]);
    sandbox.write("in/alone.psd", psd(3));
    sandbox.write("in/exported.psd", psd(3));
    sandbox.write("in/lab.psd", psd(9));
    sandbox.write("in/sky.pfm", "PF");
    sandbox.write("in/unnamed", "P6\n");
    sandbox.write("in/logo.svg", "<svg/>");
    sandbox.write("in/notes.txt", "not an image");
    let ran = sandbox.ok("encode in -o out").says(&[
        "exported.png has the same output",
        "lab.psd: passed over, since PSD with Lab colour is not supported: convert it",
        "sky.pfm: passed over, since the file format Netpbm is not supported: convert it",
        "unnamed: passed over, since the file format Netpbm",
        "logo.svg: passed over, since the file format SVG",
    ]);
    assert_eq!(ran.stderr.matches("warning").count(), 5);
    assert!(ran.stdout.contains("6 files passed over"), "{}", ran.stdout);
    assert_eq!(sandbox.files("out"), [".dxtc-state", "alone.dds", "exported.dds"]);
    assert_eq!(sandbox.texture("out/exported.dds").shape().width, 16);

    sandbox.write("in/dxtc.toml", "[[rule]]\nglob = '*.png'\nskip = true");
    sandbox.ok("encode in -o out");
    assert_eq!(sandbox.texture("out/exported.dds").shape().width, 4);

    sandbox.write("in/dxtc.toml", "[[rule]]\nglob = ['*.{psd,pfm,svg}', 'unnamed']\nskip = true");
    assert!(!sandbox.ok("encode in -o out").stderr.contains("warning"));
}
