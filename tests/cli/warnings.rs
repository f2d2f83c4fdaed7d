//! Warnings are counted in the summary and carried by `--json`, for unchanged files too.

use crate::support::*;

#[test]
fn unchanged_files_keep_their_warnings() {
    let sandbox = Sandbox::with(&["in/gloss.png"]);
    for name in ["in/odd.png", "in/odder.png"] {
        sandbox.save(name, &flat(6, 6, [9, 9, 9, 255]));
    }
    sandbox.save("in/good.png", &flat(8, 8, [9, 9, 9, 255]));
    sandbox.save_floats("in/sky.dds", 4, &[[9.0, 0.0, 0.0, 1.0]; 16]);
    let whole = library_dds(&flat(8, 8, [9, 9, 9, 255]), dxtc::Format::Dxt1);
    sandbox.write("in/cut.dds", &whole[..whole.len() - 1]);

    let counts = "5 warnings: 1 alpha-lost, 1 clipped, 1 levels-missing, 2 not-block-aligned";
    let run = || {
        let ran = sandbox.ok("encode in -o out -f dxt1 --json").says(&[counts]);
        let mut lines = ran.json();
        lines.sort_by_key(|line| line["input"].to_string());
        let carried = lines.iter().map(|line| [line["warnings"].clone(), line["clipped"].clone()]);
        (carried.collect::<Vec<_>>(), ran.stderr.matches("warning: ").count())
    };
    let ((first, printed), (second, printed_again)) = (run(), run());
    assert_eq!((&first, printed, printed_again), (&second, 5, 0));
    let kinds: Vec<_> =
        first.iter().map(|[all, _]| all[0]["kind"].as_str().unwrap_or("-")).collect();
    assert_eq!(
        kinds.join(" "),
        "levels-missing alpha-lost - not-block-aligned not-block-aligned clipped"
    );
    assert!(
        first[1][0][0]["message"].as_str().unwrap().contains("gloss.png: its alpha is no cut-out")
    );

    let ran = sandbox.ok("encode in -o out -f dxt1 --verbose");
    assert!(ran.stdout.contains(counts) && ran.stderr.matches("warning: ").count() == 5, "{ran:?}");
    assert!(!sandbox.ok("encode in/good.png -o out").stdout.contains("warning"));
}
