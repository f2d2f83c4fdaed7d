//! `info` and `compare` on folders.

use serde_json::json;

use crate::model_fixtures::Model;
use crate::support::{Ran, Sandbox, flat};

#[test]
fn info_lists_every_file_and_goes_on_after_a_bad_one() {
    let sandbox = Sandbox::with(&["in/b.png", "in/deep/a.tga", "c.png"]);
    sandbox.write("in/notes.txt", "no image");
    let files = |ran: Ran| {
        ran.json()
            .iter()
            .map(|it| it["file"].as_str().unwrap().replace('\\', "/"))
            .collect::<Vec<_>>()
    };
    assert_eq!(files(sandbox.ok("info in c.png --json")), ["in/b.png", "in/deep/a.tga", "c.png"]);
    let row = sandbox
        .ok("info in")
        .stdout
        .lines()
        .next()
        .unwrap()
        .split_whitespace()
        .take(5)
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(row, "rgba8 16x16 1 level untagged");
    sandbox.write("in/a.png", "no image");
    assert_eq!(files(sandbox.fails("info in --json", 1, &["a.png"])).len(), 2);
}

#[test]
fn compare_pairs_files_by_name_and_lists_the_worst_first() {
    let sandbox = Sandbox::with(&["in/deep/z.png"]);
    sandbox.save("in/a.png", &flat(8, 8, [255, 0, 0, 255]));
    sandbox.ok("encode in -o in/out");
    sandbox.save("in/new.png", &flat(8, 8, [0; 4]));
    let ran = sandbox
        .ok("compare in in/out --json")
        .says(&["new.png", "2 pairs compared, 0 failed, 1 unpaired"]);
    let [worst, best] = &ran.json()[..] else { panic!("{ran:?}") };
    let alone = &sandbox.ok("compare in/deep/z.png in/out/deep/z.dds --json").json()[0];
    assert_eq!((&worst["color_psnr"], &best["identical"]), (&alone["color_psnr"], &json!(true)));
    assert!(sandbox.ok("compare in in/out").stdout.lines().nth(1).unwrap().ends_with("z.dds"));

    sandbox.save("in/a.png", &flat(4, 4, [0; 4]));
    assert_eq!(sandbox.fails("compare in in/out --json", 1, &["the sizes differ"]).json().len(), 1);
    sandbox.fails("compare in in/a.png", 2, &["two files, or two folders"]);
}

#[test]
fn compare_pairs_a_models_image_that_is_named_by_its_role() {
    let sandbox = Sandbox::with(&["in/wood.png", "in/oak.png", "in/oak.color.png"]);
    sandbox.write("in/a.gltf", Model::showing(json!({"uri": "wood.png"})).gltf());
    sandbox.ok("encode in -o out --target bevy");
    let ran = sandbox.ok("compare in out --json").says(&["4 pairs compared, 0 failed, 0 unpaired"]);
    let lines = ran.json();
    for (source, output) in [("wood.png", "wood.color.ktx2"), ("oak.color.png", "oak.color.ktx2")] {
        let line = lines.iter().find(|it| it["b"].as_str().unwrap().ends_with(output)).unwrap();
        assert!(line["a"].as_str().unwrap().ends_with(source), "{line}");
    }
}

#[test]
fn compare_pairs_outputs_that_lie_beside_their_sources() {
    let sandbox = Sandbox::with(&["in/a.png"]);
    sandbox.ok("encode in");
    let lines = sandbox.ok("compare in in --json").json();
    assert!(lines.len() == 1 && lines[0]["b"].as_str().unwrap().ends_with("a.dds"), "{lines:?}");
}
