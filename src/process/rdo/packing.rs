//! Says whether optimised blocks pack smaller than plain ones, whatever is to pack them.
//!
//! On the textures of games, Deflate and every level of Zstandard agree on what RDO saves to within
//! a few points, so two quick packers settle most levels. A computed gradient is another matter: a
//! thorough packer finds a pattern in its plain blocks, which RDO breaks. So where the saving is
//! small, or the level packs very well as it is, the slow packers have a say too.

use zstd::zstd_safe::CParameter;

use crate::error::Result;
use crate::sync::parallel_map;

/// The first sees only what is near, as Deflate does. The second finds repeats from any distance.
const QUICK: [Packer; 2] = [Packer::Zstandard(1), Packer::FarSighted];
/// These have each way of parsing that the quick ones lack: lazy, and optimal in two degrees.
const SLOW: [Packer; 4] =
    [Packer::Deflate, Packer::Zstandard(9), Packer::Zstandard(16), Packer::Zstandard(19)];

/// The savings that need no second opinion. Each holds for blocks that pack, plainly, to at least a
/// share of their length, which comes first.
const SURE_SAVINGS: [(f64, f64); 3] = [(0.75, 0.04), (0.125, 0.1), (0.0, 0.6)];
/// Any packer must save this share and these bytes. That covers the levels that are not tried, and
/// what the mips of a file that is packed whole do to each other.
const MARGIN: (f64, f64) = (0.015, 8.0);

/// The slow packers take a large level in pieces of this length: two, or one in `PIECE_STEP`.
const PIECE_BYTES: usize = 1 << 17;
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
                if bytes.len() > 4 * PIECE_BYTES {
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
pub(super) struct Lengths([f64; 2]);

impl Lengths {
    pub fn of(blocks: &[u8]) -> Result<Self> {
        Ok(Self([QUICK[0].len(blocks)?, QUICK[1].len(blocks)?]))
    }

    /// The least share of the `plain` lengths that these save.
    pub fn saving(self, plain: Self) -> f64 {
        saving(self.0[0], plain.0[0]).min(saving(self.0[1], plain.0[1]))
    }
}

fn saving(len: f64, plain: f64) -> f64 {
    1.0 - (len + MARGIN.1) / plain
}

/// Whether the first blocks pack clearly smaller than the second, which are plain.
pub(super) fn packs_smaller(blocks: [&[u8]; 2], [own, plain]: [Lengths; 2]) -> Result<bool> {
    let (saved, ratio) = (own.saving(plain), plain.0[1] / blocks[1].len() as f64);
    if saved < MARGIN.0 || SURE_SAVINGS.iter().any(|sure| ratio >= sure.0 && saved >= sure.1) {
        return Ok(saved >= MARGIN.0);
    }
    let samples = sample(blocks);
    let trials = SLOW.into_iter().flat_map(|packer| samples.iter().map(move |it| (packer, it)));
    let lens = parallel_map(trials, |(packer, bytes)| packer.len(bytes));
    let lens = lens.into_iter().collect::<Result<Vec<_>>>()?;
    Ok(lens.chunks(2).all(|lens| saving(lens[0], lens[1]) >= MARGIN.0))
}

/// Evenly spaced pieces of both, from those in which they differ.
fn sample(blocks: [&[u8]; 2]) -> [Vec<u8>; 2] {
    let pairs = blocks[0].chunks(PIECE_BYTES).zip(blocks[1].chunks(PIECE_BYTES));
    let pairs: Vec<_> = pairs.filter(|(a, b)| a != b).map(|(a, b)| [a, b]).collect();
    let step = pairs.len().div_ceil(2).clamp(1, PIECE_STEP);
    let chosen = pairs.iter().skip(step / 2).step_by(step);
    [0, 1].map(|side| Vec::from_iter(chosen.clone().map(|pair| pair[side])).concat())
}
