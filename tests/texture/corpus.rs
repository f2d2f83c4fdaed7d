//! Files that other tools wrote.

use std::path::PathBuf;

use dxtc::{Container, Format, Shape, Texture, WriteOptions};

use crate::hdr_fixtures::stored_floats;
use crate::support::{DDS_AND_KTX2, file, sha256, texels};
use crate::wide_texels::assert_as_dds_crate;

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

pub fn files_in(name: &str, extensions: [&str; 2]) -> Vec<PathBuf> {
    let paths = folder(name).read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| extensions.iter().any(|it| path.extension() == Some(it.as_ref()))).collect()
}

/// Checks the base level of BC6H and of the signed formats against the `bcdec_rs` crate.
fn assert_as_bcdec(texture: &Texture, format: Format, name: &str) {
    const SIXTEEN_BIT_MODE: u8 = 0b01111;
    let (width, height) = texture.shape().level_size(0);
    let (ours, width, height) = (stored_floats(texture), width as usize, height as usize);
    for (number, block) in texture.level(0).unwrap().chunks(format.block_bytes()).enumerate() {
        let mut theirs = [0.0; 48];
        match format {
            // That crate departs from the specification in this mode.
            Format::Bc6hSigned if block[0] & 31 == SIXTEEN_BIT_MODE => continue,
            Format::Bc4Signed => bcdec_rs::bc4_float(block, &mut theirs, 4, true),
            Format::Bc5Signed => bcdec_rs::bc5_float(block, &mut theirs, 8, true),
            _ => bcdec_rs::bc6h_float(block, &mut theirs, 12, format == Format::Bc6hSigned),
        }
        let (channels, tolerance) = match format.texel_type().is_float() {
            true => (3, 0.0),
            false => (format.block_bytes() / 8, 0.6 / 127.0),
        };
        let (left, top) = (number % width.div_ceil(4) * 4, number / width.div_ceil(4) * 4);
        for (n, texel) in theirs.chunks(channels).take(16).enumerate() {
            let (x, y) = (left + n % 4, top + n / 4);
            let is_near = |(a, b): (&f32, f32)| (a - b).abs() <= tolerance;
            let agree =
                x >= width || y >= height || texel.iter().zip(ours[y * width + x]).all(is_near);
            assert!(agree, "{name} at {x}, {y}");
        }
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_further_dds_file_has_the_values_of_two_other_decoders() {
    let paths = files_in("dds-more", ["dds", "ktx2"]);
    assert!(!paths.is_empty());
    for path in paths {
        let (bytes, name) = (std::fs::read(&path).unwrap(), &path.display().to_string());
        assert_as_dds_crate(&bytes, name);
        let texture = Texture::from_bytes(&bytes).unwrap();
        // bc7.rs compares BC7 with `bcdec_rs`.
        if let Some(format) = texture.format().filter(|&it| it != Format::Bc7) {
            assert_as_bcdec(&texture, format, name);
        }
        for container in DDS_AND_KTX2 {
            let again = Texture::from_bytes(&file(&texture, container)).unwrap();
            assert!(stored_floats(&again) == stored_floats(&texture), "{name} in {container}");
        }
    }
}

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn every_hdr_image_opens_with_light_brighter_than_white() {
    let paths = files_in("hdr", ["exr", "hdr"]);
    assert!(!paths.is_empty());
    for path in paths {
        let texture = Texture::open(&path).unwrap();
        let info = Texture::probe(&path).unwrap().unwrap();
        assert_eq!((info.shape, info.texel_type), (texture.shape(), texture.texel_type()));
        let greens: Vec<_> = stored_floats(&texture).iter().map(|texel| texel[1]).collect();
        let has = |range: std::ops::Range<f32>| greens.iter().any(|it| range.contains(it));
        assert!(has(0.001..0.2) && has(1.5..1e6), "{}", path.display());
    }
}
