//! Zstandard's levels. The crate ruzstd stands for other programs, and for the first release.

use std::io::Read;

use dxtc::{Container, Error, Format, Mips, Texture, WriteOptions};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::patterns::patchwork;
use crate::support::*;

const KTX2: WriteOptions = WriteOptions::new(Container::Ktx2);

/// A texture with one level, which is therefore the end of its file.
fn texture(side: u32) -> Texture {
    let source = Texture::from_rgba(patchwork(3, side, side), side, side).unwrap();
    encode(&source, &fast(Format::Dxt5).mips(Mips::Count(1)))
}

fn head_and_frame(file: &[u8]) -> (&[u8], &[u8]) {
    file.split_at(word(file, 80) as usize)
}

#[test]
fn every_level_is_read_back_by_us_and_by_another_decoder() {
    let texture = texture(128);
    for level in 1..=22 {
        let file = texture.to_bytes(&KTX2.zstd_level(level)).unwrap();
        assert_eq!(Texture::from_bytes(&file).unwrap(), texture, "level {level}");
        let mut decoder = ruzstd::decoding::StreamingDecoder::new(head_and_frame(&file).1).unwrap();
        let mut blocks = Vec::new();
        decoder.read_to_end(&mut blocks).unwrap();
        assert_eq!(blocks, texture.level(0).unwrap(), "level {level}");
    }
}

#[test]
fn the_default_level_is_3_and_19_is_smaller() {
    let texture = texture(128);
    let file = |options: WriteOptions| texture.to_bytes(&options).unwrap();
    assert_eq!(file(KTX2.zstd(true)), file(KTX2.zstd_level(3)));
    assert!(file(KTX2.zstd_level(19)).len() < file(KTX2.zstd_level(3)).len());
    assert_eq!(file(KTX2.zstd_level(19).zstd(false)), file(KTX2));
}

#[test]
fn a_level_out_of_range_is_an_error() {
    for level in [0, 23, 255] {
        let error = texture(4).to_bytes(&KTX2.zstd_level(level)).unwrap_err();
        assert!(matches!(error, Error::InvalidValue { .. }));
        assert!(error.to_string().contains("from 1 to 22"), "{error}");
    }
}

#[test]
fn frames_of_the_first_release_still_open_and_ours_are_smaller() {
    let texture = texture(512);
    let file = texture.to_bytes(&KTX2.zstd(true)).unwrap();
    let (head, ours) = head_and_frame(&file);
    let old = compress_to_vec(texture.level(0).unwrap(), CompressionLevel::Fastest);
    let old_file = patched(&[head, &old].concat(), &[(88, old.len() as u32)]);
    assert_eq!(Texture::from_bytes(&old_file).unwrap(), texture);
    assert!(ours.len() < old.len(), "{} against {}", ours.len(), old.len());
}
