//! Files that other tools wrote.

use std::path::PathBuf;

use dxtc::{Container, Shape, Texture, WriteOptions};

use crate::support::{sha256, texels};

pub fn folder(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("DXTC_CORPUS").expect("DXTC_CORPUS is set")).join(name)
}

fn summary(texture: &Texture) -> String {
    let Shape { width, height, depth, layers, faces, levels, .. } = texture.shape();
    let hash = sha256((0..levels).map(|level| texels(texture, level).into_flattened()));
    let format = texture.format().map_or("uncompressed", |format| format.name());
    format!("{format}\t{width}\t{height}\t{depth}\t{layers}\t{faces}\t{levels}\t{hash}")
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_file_decodes_to_its_hash_and_survives_each_container() {
    let table = std::fs::read_to_string(folder("dds").join("EXPECTED.tsv")).unwrap();
    let rows: Vec<_> = table.lines().skip(1).filter_map(|line| line.split_once('\t')).collect();
    assert!(!rows.is_empty());
    for (name, expected) in rows {
        let path = folder("dds").join(name);
        let texture = Texture::open(&path).unwrap();
        assert_eq!(summary(&texture), expected, "{name}");
        let info = Texture::probe(&path).unwrap().unwrap();
        assert_eq!((info.shape, info.format), (texture.shape(), texture.format()), "{name}");

        let [dds, ktx2] = [Container::Dds, Container::Ktx2].map(WriteOptions::new);
        for options in [dds, dds.dx10(true), ktx2, ktx2.zstd(true)] {
            let again = Texture::from_bytes(&texture.to_bytes(&options).unwrap()).unwrap();
            assert_eq!(summary(&again), expected, "{name} {options:?}");
        }
    }
}
