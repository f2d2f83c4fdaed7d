//! Says whether optimised blocks pack smaller than plain ones, whatever is to pack them.
//!
//! On the textures of games, Deflate and every level of Zstandard agree on what RDO saves to within
//! a few points, so two quick packers settle most levels. A computed gradient is another matter: a
//! thorough packer finds a pattern in its plain blocks, which RDO breaks. So where the saving is
//! small, or the level packs very well as it is, the slow packers have a say too.

use zstd::zstd_safe::CParameter;

use crate::error::Result;
use crate::sync::parallel_map;

/// The first takes only long matches that are near. The second finds repeats from any distance.
const QUICK: [Packer; 2] = [Packer::Zstandard(1), Packer::FarSighted];
/// These have the ways of parsing that the quick ones lack: lazy, and optimal in two degrees.
const SLOW: [Packer; 3] = [Packer::Deflate, Packer::Zstandard(16), Packer::Zstandard(19)];

/// A packer must save this share and these bytes. That covers the levels of Zstandard that are not
/// tried, and what the mips of a file that is packed whole do to each other.
const LEAST_SAVING: f64 = 0.0125;
const LEAST_BYTES: f64 = 8.0;

/// The slow packers take an eighth of a level, in a piece whose length is within these bounds. A
/// close call gets the longest. A level of many such pieces gives one in `PIECE_STEP`.
const PIECE_BYTES: [usize; 2] = [1 << 15, 1 << 18];
const PIECE_STEP: usize = 32;

#[derive(Clone, Copy)]
enum Packer {
    Zstandard(i32),
    /// Zstandard's default level, with the window of its highest.
    FarSighted,
    Deflate,
}

impl Packer {
    fn len(self, bytes: &[u8]) -> Result<f64> {
        let packed = match self {
            Self::Zstandard(level) => zstd::bulk::compress(bytes, level)?,
            Self::FarSighted => {
                let mut encoder = zstd::bulk::Compressor::new(3)?;
                if bytes.len() > 1 << 19 {
                    encoder.set_parameter(CParameter::EnableLongDistanceMatching(true))?;
                    encoder.set_parameter(CParameter::WindowLog(27))?;
                }
                encoder.compress(bytes)?
            }
            // `flate2` would not do, since another crate's features can change its bytes.
            Self::Deflate => miniz_oxide::deflate::compress_to_vec(bytes, 9),
        };
        Ok(packed.len() as f64)
    }
}

/// The lengths that the quick packers give some blocks.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    near: f64,
    far: f64,
}

impl Lengths {
    pub fn of(blocks: &[u8]) -> Result<Self> {
        Ok(Self { near: QUICK[0].len(blocks)?, far: QUICK[1].len(blocks)? })
    }

    /// The least share of the `plain` lengths that these save.
    pub fn saving(self, plain: Self) -> f64 {
        saving(self.near, plain.near).min(saving(self.far, plain.far))
    }
}

fn saving(len: f64, plain: f64) -> f64 {
    1.0 - (len + LEAST_BYTES) / plain
}

/// What the quick packers say of a level's optimised blocks.
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    NotSmaller,
    /// They save a share that a slow packer may not. It is a close call if a pattern in the plain
    /// blocks could undo all of that.
    Doubtful {
        saved: f64,
        is_close: bool,
    },
    Smaller,
}

impl Verdict {
    /// `len` is that of the blocks before they are packed.
    pub fn new(own: Lengths, plain: Lengths, len: usize) -> Self {
        let (far, both) = (saving(own.far, plain.far), own.saving(plain));
        // The better that the plain blocks pack, the more the packers differ.
        let ratio = plain.far / len as f64;
        let is_sure = match ratio {
            0.75.. => far >= 0.03,
            0.125.. => both >= 0.1,
            _ => both >= 0.6,
        };
        // On busy blocks the quickest level finds next to nothing, with or without RDO.
        match far >= LEAST_SAVING && own.near <= plain.near {
            false => Self::NotSmaller,
            true if is_sure => Self::Smaller,
            true => Self::Doubtful { saved: far, is_close: ratio < 0.4 && far < 0.07 },
        }
    }
}

/// Settles a doubtful saving of the first blocks against the second, which are plain. The slow
/// packers take a sample, which shows how much less they save than the quick one.
pub(super) fn slow_packers_agree(blocks: [&[u8]; 2], saved: f64, is_close: bool) -> Result<bool> {
    let len = if is_close { PIECE_BYTES[1] } else { blocks[0].len() / 8 };
    let samples = sample(blocks, len.clamp(PIECE_BYTES[0], PIECE_BYTES[1]));
    let packers = [Packer::FarSighted].into_iter().chain(SLOW);
    let trials = packers.flat_map(|packer| samples.iter().map(move |it| (packer, it)));
    let lens = parallel_map(trials, |(packer, bytes)| packer.len(bytes));
    let lens = lens.into_iter().collect::<Result<Vec<_>>>()?;
    let savings: Vec<_> = lens.chunks(2).map(|lens| saving(lens[0], lens[1])).collect();
    Ok(savings[1..].iter().all(|slow| saved + slow - savings[0] >= LEAST_SAVING))
}

/// Evenly spaced pieces of both, from those in which they differ.
fn sample(blocks: [&[u8]; 2], len: usize) -> [Vec<u8>; 2] {
    let pairs = blocks[0].chunks(len).zip(blocks[1].chunks(len));
    let pairs: Vec<_> = pairs.filter(|(a, b)| a != b).map(|(a, b)| [a, b]).collect();
    let step = pairs.len().clamp(1, PIECE_STEP);
    let chosen = pairs.iter().skip((step - 1) / 2).step_by(step);
    [0, 1].map(|side| Vec::from_iter(chosen.clone().map(|pair| pair[side])).concat())
}
