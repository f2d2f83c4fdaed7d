//! `--rdo` makes downloads smaller.

use crate::support::{Sandbox, picture};

const FORMATS: [&str; 10] =
    ["dxt1", "dxt2", "dxt3", "dxt4", "dxt5", "dxt5nm", "rxgb", "bc4", "bc5", "bc7"];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.png", include_bytes!("../../samples/butterfly.png"));
    sandbox
}

/// Encodes to `out.ktx2` with Zstandard, and returns the file's length.
fn download(sandbox: &Sandbox, arguments: &str) -> usize {
    sandbox.ok(&format!("encode {arguments} --max-size 256 --zstd -o out.ktx2"));
    sandbox.read("out.ktx2").len()
}

#[test]
fn a_greater_strength_gives_a_smaller_file_in_every_format() {
    let sandbox = sandbox();
    for format in FORMATS {
        let sizes =
            [0, 30, 100].map(|n| download(&sandbox, &format!("a.png -f {format} --rdo {n}")));
        assert!(sizes.is_sorted_by(|a, b| a > b), "{format}: {sizes:?}");
    }
}

#[test]
fn a_source_in_the_wanted_format_gets_smaller_and_keeps_its_picture() {
    let sandbox = sandbox();
    for format in FORMATS {
        sandbox.ok(&format!("encode a.png -f {format} --max-size 256 -o a.dds"));
        let copied = download(&sandbox, "a.dds -f keep");
        let optimised = download(&sandbox, "a.dds -f keep --rdo 50");
        assert!(20 * optimised < 19 * copied, "{format}: {optimised} against {copied}");
        let errors = &sandbox.ok("compare a.dds out.ktx2 --raw --json").json()[0];
        assert!(errors["color_psnr"].as_f64().unwrap() > 28.0, "{format}: {errors}");
    }
}

#[test]
fn a_dds_file_keeps_its_length_while_its_packed_size_falls() {
    let sandbox = Sandbox::new();
    sandbox.save("a.png", &picture(128, 128, 1));
    let [weak, strong] = [1, 100].map(|n| {
        let line = &sandbox.ok(&format!("encode a.png --rdo {n} --json")).json()[0];
        ["output_bytes", "packed_bytes"].map(|key| line[key].as_u64().unwrap())
    });
    assert!(strong[0] == weak[0] && strong[1] < weak[1], "{strong:?} against {weak:?}");
}

#[test]
fn a_limit_on_the_loss_holds_by_compare_and_its_strength_is_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("in/a.png", include_bytes!("../../samples/butterfly.png"));
    let encode = |flags: &str| {
        let line = sandbox.ok(&format!("encode in -o out -f bc7 --json {flags}")).json().remove(0);
        let errors = &sandbox.ok("compare in/a.png out/a.dds --json").json()[0];
        (line["status"].clone(), line["rdo"].as_u64(), errors["color_psnr"].as_f64().unwrap())
    };
    let (_, strength, plain) = encode("");
    assert_eq!(strength, None);
    let (_, strength, psnr) = encode("--max-loss 0.3");
    assert!(
        matches!(strength, Some(1..100)) && psnr < plain && psnr >= plain - 0.3,
        "{strength:?}"
    );

    // The key is the same setting, and the state remembers the strength.
    sandbox.write("dxtc.toml", "max-loss = 0.3");
    assert_eq!(encode(""), ("unchanged".into(), strength, psnr));
    assert_eq!(encode("--max-loss 50 --rdo 70").1, Some(70));
    assert_eq!(encode("--rdo 0"), ("encoded".into(), None, plain));
}

#[test]
fn a_limit_on_the_loss_is_checked_and_says_where_it_does_nothing() {
    let sandbox = Sandbox::with(&["a.png"]);
    for limit in ["-1", "nan", "inf", "1dB"] {
        sandbox.fails(&format!("encode a.png --max-loss={limit}"), 2, &["decibels from 0 to 100"]);
    }
    sandbox.ok("encode a.png -f bc4s --max-loss 1").says(&["has no effect on bc4s"]);
}
