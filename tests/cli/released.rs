//! What the first release wrote still opens. The files are in the corpus, under `released/`.

use std::path::{Path, PathBuf};

use dxtc::{Codec, Decoding};
use sha2::{Digest, Sha256};

use crate::support::{Ran, Sandbox};

fn released(name: &str) -> PathBuf {
    let corpus = std::env::var_os("DXTC_CORPUS").expect("DXTC_CORPUS names the corpus");
    PathBuf::from(corpus).join("released").join(name)
}

/// The SHA-256 of a file's stored values as RGBA8: each level's images, largest level first.
fn hash_of_stored_values(path: &Path) -> String {
    let texture = dxtc::Texture::open(path).unwrap();
    let mut hash = Sha256::new();
    for level in 0..texture.shape().levels {
        for index in 0..texture.shape().images(level) {
            hash.update(
                &*Codec::cpu().decode_image(&texture, level, index, Decoding::Raw).unwrap(),
            );
        }
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_released_texture_in_the_corpus_opens_with_its_values() {
    let table = std::fs::read_to_string(released("EXPECTED.tsv")).unwrap();
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let (keys, mut checked) = (rows.next().unwrap(), 0);
    for row in rows {
        let path = released(row[0]);
        let info = Ran::of(Sandbox::new().command("info --json").arg(&path)).exits(0).json();
        for (&key, &expected) in keys.iter().zip(&row).skip(1) {
            let actual = match (key, &info[0][key]) {
                ("sha256", _) => hash_of_stored_values(&path),
                (_, serde_json::Value::Null) => "-".to_owned(),
                (_, value) => value.to_string().replace('"', ""),
            };
            assert_eq!(actual, expected, "{key} of {}", row[0]);
        }
        checked += 1;
    }
    assert_eq!(checked, released("files").read_dir().unwrap().count());
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_released_rules_and_state_in_the_corpus_still_build() {
    let sandbox = Sandbox::new();
    for folder in ["assets", "built"] {
        for entry in released(folder).read_dir().unwrap().map(Result::unwrap) {
            let name = format!("{folder}/{}", entry.file_name().display());
            sandbox.write(&name, std::fs::read(entry.path()).unwrap());
        }
    }
    let before = sandbox.outputs("built");
    let rebuilt = sandbox.builds("assets -o built");
    sandbox.ok("encode assets -o fresh");
    assert!(sandbox.outputs("built") == sandbox.outputs("fresh"));
    assert_eq!(sandbox.builds("assets -o built").len(), 0);
    // Only a new version or a new encoder revision may invalidate the state.
    if (env!("CARGO_PKG_VERSION"), dxtc::ENCODER_REVISION) == ("0.1.0", 1) {
        assert!(rebuilt.is_empty() && sandbox.outputs("built") == before, "{rebuilt:?}");
    }
}
