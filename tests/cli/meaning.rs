//! The files of the corpus's `meaning/`, each of which has one right value.

use std::collections::BTreeSet;

use dxtc::{Codec, Decoding, Texture};

use crate::support::{Ran, Sandbox, corpus};

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in corpus("meaning").read_dir().unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), sandbox.path(entry.file_name())).unwrap();
    }
    sandbox
}

fn encode(sandbox: &Sandbox, arguments: &str) -> (Texture, Ran) {
    let ran = sandbox.ok(&format!("encode {arguments} -o out.ktx2"));
    (sandbox.texture("out.ktx2"), ran)
}

fn values(texture: &Texture, level: u32) -> Vec<[f32; 4]> {
    let image =
        |index| Codec::cpu().decode_float_image(texture, level, index, Decoding::Raw).unwrap();
    (0..texture.shape().images(level)).flat_map(|it| image(it).as_chunks().0.to_vec()).collect()
}

#[track_caller]
fn assert_mean(all: &[[f32; 4]], expected: [f32; 3]) {
    let mean = [0, 1, 2].map(|i| all.iter().map(|it| it[i]).sum::<f32>() / all.len() as f32);
    assert!((0..3).all(|i| (mean[i] / expected[i] - 1.0).abs() < 0.02), "{mean:?}");
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn corpus_sources_keep_their_precision() {
    let sandbox = sandbox();
    for flags in ["", "-f keep", "-f rgba32f"] {
        let heights = values(&encode(&sandbox, &format!("height16.png {flags}")).0, 0);
        assert_eq!(heights.iter().map(|it| it[0].to_bits()).collect::<BTreeSet<_>>().len(), 316);
        assert_eq!(sandbox.ok("compare height16.png out.ktx2 --json").json()[0]["identical"], true);
    }
    sandbox.ok("decode height16.png -o again.png");
    assert!(sandbox.texture("again.png") == sandbox.texture("height16.png"));

    let levels_off = |name: &str, flags: &str, channels: usize| {
        let ours = values(&encode(&sandbox, &format!("{name} {flags}")).0, 0);
        let pairs = ours.iter().zip(values(&sandbox.texture(name), 0));
        let sum: f32 =
            pairs.map(|(a, b)| (0..channels).map(|i| (a[i] - b[i]).powi(2)).sum::<f32>()).sum();
        255.0 * (sum / (channels * ours.len()) as f32).sqrt()
    };
    let normal = levels_off("normal16.png", "-f bc5 --normal-map -q best", 2);
    assert!(normal < 0.05, "{normal}");
    assert!(levels_off("three_values.png", "-f bc4 -q best", 1) < 1e-4);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn corpus_sources_keep_their_light() {
    let sandbox = sandbox();
    let (floats, ran) = encode(&sandbox, "sun.hdr -f rgba32f");
    assert_mean(&values(&floats, floats.shape().levels - 1), [48.3, 32.5, 17.0]);
    assert!(!ran.stderr.contains("clips"), "{ran:?}");
    encode(&sandbox, "sun.hdr").1.says(&["bc6h clips", "-f rgba32f keeps them"]);
    let (cube, ran) = encode(&sandbox, "sun.hdr -f bc6h --cube-from-panorama 8");
    assert_mean(&values(&cube, 3), [70.6, 47.4, 24.4]);
    assert!(!ran.stderr.contains("clips"), "{ran:?}");
    assert_mean(&values(&encode(&sandbox, "float.psd -f bc6h").0, 0), [0.216, 0.5, 4.0]);

    let light = |flags| values(&encode(&sandbox, &format!("sparks.png -f rgba32f {flags}")).0, 0);
    let mean = |all: Vec<[f32; 4]>| all.iter().map(|it| it[1]).sum::<f32>() / all.len() as f32;
    sandbox.ok("encode sparks.png --max-size 128 -f rgba8 -o small.dds");
    let small = values(&encode(&sandbox, "small.dds -f rgba32f").0, 0);
    assert!((mean(small) / mean(light("")) - 1.0).abs() < 0.1);
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn corpus_sources_have_their_colours_and_frames() {
    let sandbox = sandbox();
    for name in ["parts.exr", "aces.exr", "luma_chroma.exr"] {
        assert_mean(
            &values(&encode(&sandbox, &format!("{name} -f rgba32f")).0, 0),
            [0.5, 0.125, 0.0625],
        );
    }
    let crop = values(&sandbox.texture("crop.exr"), 0);
    assert_eq!((crop.len(), crop.iter().position(|it| it[0] > 0.0)), (32 * 32, Some(4 * 32 + 8)));
    sandbox.fails("encode zstd.exr", 1, &["ZSTD compression is not supported"]);
    for (arguments, texel) in [
        ("p3.png", [216, 69, 50, 255]),
        ("p3.png --ignore-profile", [200, 80, 60, 255]),
        ("cmyk_alpha.tif", [255, 155, 56, 128]),
    ] {
        assert_eq!(
            encode(&sandbox, &format!("{arguments} -f rgba8")).0.level(0).unwrap()[..4],
            texel
        );
    }
    let packed = encode(&sandbox, "ao16.png rough32.png --pack r,g --size 32x32").0;
    assert_eq!(packed.shape().level_size(0), (32, 32));
}
