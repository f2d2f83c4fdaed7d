//! Packs and unpacks Zstandard frames.
//!
//! The encoder is a port of the reference library to safe Rust, and gives that library's bytes with
//! every instruction set. A frame is packed on one thread, so the threads do not affect it either.

use mzstd::{CompressionParams, Compressor, EncoderConfig, Level};
use mzstd::{DecodeError, DecodeLimits, Decompressor};

use crate::error::{Error, Result};

pub(crate) const MAX_LEVEL: u8 = 22;
pub(super) const DEFAULT_LEVEL: u8 = 3;
/// A frame may refer back 128 MiB at most. The highest level needs that much, and the reference
/// decoder allows no more unless it is told to.
const MAX_WINDOW_LOG: u8 = 27;

fn config(level: u8) -> Result<EncoderConfig> {
    if !(1..=MAX_LEVEL).contains(&level) {
        let expected = format!("a whole number from 1 to {MAX_LEVEL}");
        return Err(Error::invalid_value("Zstandard level", level, expected));
    }
    let level = Level::try_from(i32::from(level)).map_err(std::io::Error::other)?;
    Ok(EncoderConfig::new().with_level(level).with_checksum(true))
}

/// Makes one frame, which states its content's size and ends in a checksum.
pub(super) fn pack(bytes: &[u8], level: u8) -> Result<Vec<u8>> {
    let mut encoder = Compressor::new(config(level)?).map_err(std::io::Error::other)?;
    Ok(encoder.compress(bytes).map_err(std::io::Error::other)?)
}

/// The bytes of the match finder's two tables while `len` bytes are packed. They grow with the
/// input, up to 80 MiB at level 19 and 640 MiB at level 22.
pub(super) fn table_bytes(len: u64, level: u8) -> u64 {
    let Ok(config) = config(level) else { return 0 };
    // A length of 0 would stand for an unknown one, which gets the largest tables.
    let params = CompressionParams::for_level(config.level(), len.max(1), 0);
    [params.hash_log(), params.chain_log()].into_iter().flatten().map(|log| 4 << log).sum()
}

/// Fills `out` exactly from a series of frames, and stops as soon as they give a byte too many.
/// An error completes a sentence whose subject is the packed data.
pub(super) fn unpack(packed: &[u8], out: &mut [u8]) -> Result<(), String> {
    let limits = DecodeLimits::DEFAULT.with_max_window_log(MAX_WINDOW_LOG);
    let mut decoder = Decompressor::new(limits.expect("the format allows this window").into());
    let declared = out.len();
    Err(match decoder.decompress_to_slice(packed, out) {
        Ok(filled) if filled == declared => return Ok(()),
        Ok(filled) => format!("inflates to {filled} bytes, not its declared {declared}"),
        Err(DecodeError::OutputTooSmall { .. }) => {
            format!("inflates past its declared {declared} bytes")
        }
        Err(DecodeError::ChecksumMismatch { .. }) => "fails its Zstandard checksum".to_owned(),
        Err(DecodeError::WindowLimitExceeded { window_size, limit }) => {
            format!("needs a Zstandard window of {window_size} bytes, and the limit is {limit}")
        }
        Err(DecodeError::InvalidData { kind }) => format!("is not valid Zstandard: bad {kind}"),
        Err(error) => format!("is not valid Zstandard: {error}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_packs_the_same_bytes() {
        // Halves of blocks that often repeat, over more than one of Zstandard's own blocks.
        let mut random = fastrand::Rng::with_seed(1);
        let halves: Vec<_> = (0..600).map(|_| random.u64(..) & 0x3f3f_ffff_0f0f_7777).collect();
        let bytes: Vec<_> =
            (0..18_000).flat_map(|n| halves[random.usize(..=n / 30)].to_le_bytes()).collect();
        for level in [1, 3, 5, 9, 13, 19] {
            let frame = pack(&bytes, level).unwrap();
            assert!(frame.len() < bytes.len() / 2);
            for backend in mzstd::Backend::available() {
                let encoder = Compressor::builder(config(level).unwrap()).with_backend(backend);
                let same = encoder.build().unwrap().compress(&bytes).unwrap() == frame;
                assert!(same, "level {level} differs with {}", backend.name());
            }
        }
    }

    #[test]
    fn the_tables_grow_with_the_input_up_to_their_stated_size() {
        assert_eq!([19, 22].map(|level| table_bytes(1 << 32, level) >> 20), [80, 640]);
        assert!(table_bytes(0, 22) < 1 << 20 && table_bytes(1 << 32, 3) < 1 << 20);
    }
}
