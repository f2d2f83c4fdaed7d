//! What each release wrote still opens. The files are in the corpus.

use std::path::Path;

use dxtc::{Codec, Decoding, Texture};
use sha2::{Digest, Sha256};

use crate::support::{Ran, Sandbox, corpus};

/// Checks each file against its row of `EXPECTED.tsv`. `bytes` gives what is hashed of a level.
fn assert_opens(release: &str, bytes: impl Fn(&Texture, u32) -> Vec<u8>) {
    let hash_of = |path: &Path| {
        let (texture, mut hash) = (Texture::open(path).unwrap(), Sha256::new());
        (0..texture.shape().levels).for_each(|level| hash.update(bytes(&texture, level)));
        hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    let table = std::fs::read_to_string(corpus(release).join("EXPECTED.tsv")).unwrap();
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let (keys, mut checked) = (rows.next().unwrap(), 0);
    for row in rows {
        let path = corpus(release).join(row[0]);
        let info = Ran::of(Sandbox::new().command("info --json").arg(&path)).exits(0).json();
        for (&key, &expected) in keys.iter().zip(&row).skip(1) {
            let actual = match (key, &info[0][key]) {
                ("sha256", _) => hash_of(&path),
                (_, serde_json::Value::Null) => "-".to_owned(),
                (_, value) => value.to_string().replace('"', ""),
            };
            assert_eq!(actual, expected, "{key} of {}", row[0]);
        }
        checked += 1;
    }
    assert_eq!(checked, corpus(release).join("files").read_dir().unwrap().count());
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_texture_of_the_first_release_in_the_corpus_opens_with_its_values() {
    assert_opens("released", |texture, level| {
        let image =
            |index| Codec::cpu().decode_image(texture, level, index, Decoding::Raw).unwrap();
        (0..texture.shape().images(level)).flat_map(|index| image(index).into_raw()).collect()
    });
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_texture_of_the_second_release_in_the_corpus_opens_with_its_bytes() {
    assert_opens("released-2", |texture, level| texture.level(level).unwrap().to_vec());
}

/// A release's `assets` and `built`, each copied to the folder of the name given.
fn copy_of(release: &str, names: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (folder, copy) in ["assets", "built"].into_iter().zip(names) {
        for entry in corpus(release).join(folder).read_dir().unwrap().map(Result::unwrap) {
            let name = format!("{copy}/{}", entry.file_name().display());
            sandbox.write(&name, std::fs::read(entry.path()).unwrap());
        }
    }
    sandbox
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn the_released_rules_and_states_in_the_corpus_still_build() {
    for release in ["released", "released-2"] {
        let sandbox = copy_of(release, ["assets", "built"]);
        assert_eq!(sandbox.builds("assets -o built").len(), sandbox.outputs("built").len());
        sandbox.ok("encode assets -o fresh");
        assert!(sandbox.outputs("built") == sandbox.outputs("fresh"));
        assert_eq!(sandbox.builds("assets -o built").len(), 0);
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn old_outputs_in_the_corpus_are_ours_only_as_their_state_knows_them() {
    let sandbox = copy_of("released-2", ["assets", "built"]);
    sandbox.edit("built/wing.ktx2");
    sandbox.remove("assets/sky.exr");
    let ran = sandbox.fails("encode assets -o built", 1, &["wing.ktx2: it exists"]);
    assert!(ran.stdout.contains("1 orphaned output"), "{}", ran.stdout);
    sandbox.ok("encode assets -o built --overwrite --prune");
    assert_eq!(sandbox.listing("built"), "rock_orm.ktx2 wing.ktx2");

    let in_place = copy_of("released-2", ["t", "t"]);
    assert_eq!(in_place.builds("t -o o").len(), 3);
    assert_eq!(in_place.builds("t/wing.png").len(), 1);
    in_place.forget();
    in_place.fails("encode t/sky.exr", 1, &["sky.ktx2: it exists"]);
}
