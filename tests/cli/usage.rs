//! Wrong usage, and completions.

use crate::support::Sandbox;

#[test]
fn wrong_usage_exits_with_2_and_writes_nothing() {
    let sandbox = Sandbox::with(&["a.png", "b.png"]);
    for (arguments, word) in [
        ("", "Usage"),
        ("encode", "INPUT"),
        ("encode a.png -f bc9", "auto-bc7"),
        ("encode a.png --mips 0", "full"),
        ("encode a.png --jobs 0", "from 1"),
        ("encode a.png --keep-coverage 1.5", "fraction"),
        ("encode a.png --rdo 101", "from 0 to 100"),
        ("encode a.png --rdo=-1", "from 0 to 100"),
        ("encode a.png --rdo 0.5", "from 0 to 100"),
        ("encode a.png --pad --resize", "both"),
        ("encode a.png --pad --max-size 2", "at least 4"),
        ("encode a.png -o a.dds --zstd", "ktx2"),
        ("encode a.png -o a.dds --zstd-level 19", "`zstd-level` needs the container ktx2"),
        ("encode a.png --zstd-level 0", "from 1 to 22"),
        ("encode a.png --zstd-level 23", "from 1 to 22"),
        ("encode a.png -o a.ktx2 --dx10", "dds"),
        ("encode a.png -o a.dds --container ktx2", "a.dds"),
        ("encode a.png -o c.png", ".dds"),
        ("encode . -o a.png", "not a folder"),
        ("encode a.png b.png -o c.dds", "--array"),
        ("encode a.png b.png --array", "-o"),
        ("encode a.png b.png --cube -o c.dds", "6"),
        ("encode a.png --array --volume -o c.dds", "--volume"),
        ("encode a.png --config gone.toml", "gone.toml"),
        ("decode a.png -o c.jpg", ".png"),
        ("blend a.png b.png -o c.png --src-blend half", "srcalpha"),
    ] {
        assert_eq!(sandbox.fails(arguments, 2, &[word]).stdout, "");
    }
    assert_eq!(sandbox.files("."), ["a.png", "b.png"]);
}

#[test]
fn completions_know_the_flags_and_their_values() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = sandbox.ok(&format!("completions {shell}")).stdout;
        assert!(script.contains("keep-coverage") && script.contains("dxt5nm"), "{shell}");
    }
}
