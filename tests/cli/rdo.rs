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
