//! Kernels: the operations that run on the GPU, and the shaders that each consists of.
//!
//! Every shader has the entry point `main`, and four bindings in group 0: the tables, a
//! source, a sink and a uniform. The encoders of BC7, ASTC and UASTC, and rate-distortion
//! optimisation, have a fifth, a scratch buffer.

mod astc;
mod astc_decode;
mod astc_rdo;
mod astc_tables;
mod bc6h;
mod bc7;
mod compose;
mod dxt;
mod mips;
mod pass;
mod rdo;
mod scratch;
mod tables;
#[cfg(test)]
mod tests;
mod tile;
mod uastc;
mod uastc_tables;

pub(super) use mips::{float_mip_tile, mip_tile};
pub(super) use pass::{Groups, Load, Pass, STRIP_ROW_BYTES, Source};
pub(super) use scratch::HEADER_WORDS;
pub(super) use tables::tables;
pub(super) use tile::{Loading, Tile, UNIFORM_BYTES};

use std::ops::RangeInclusive;

use self::compose::Definitions;
use self::pass::GROUP_BLOCKS;
use crate::format::rdo::CHUNK_BLOCKS;
use crate::format::{DecodeParams, EncodeParams, Family, Format};

/// A large card has over a hundred cores, and each runs up to 16 of our workgroups at once.
const FILLING_GROUPS: u32 = 2048;
/// Large blocks would take too much memory to fill a card in every pass. A tile has at most twice
/// this many texels, which are 64 MiB.
const MOST_FILLING_TEXELS: u32 = 1 << 23;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kernel {
    Encode(EncodeParams, Source),
    Optimize(EncodeParams, Source),
    Decode(DecodeParams),
    Blend,
    Mip(Source),
    /// The mip filter for half floats. Unless they are signed, it reads negatives as 0.
    FloatMip {
        source: Source,
        is_signed: bool,
    },
}

impl Kernel {
    /// The passes, in the order that they run. A "block" is one texel in a blend or a mip.
    pub(super) fn passes(self) -> Vec<Pass> {
        match self {
            Self::Encode(params, source) => match params.format.info().family {
                Family::Dxt(layout) => dxt::encode_passes(layout, &params, source),
                Family::Bc6h => bc6h::encode_passes(&params, source),
                Family::Bc7 => bc7::encode_passes(&params, source),
                Family::Astc => astc::encode_passes(&params, source),
                Family::Uastc => uastc::encode_passes(&params, source),
            },
            Self::Optimize(it, source) if it.format.is_astc() => astc_rdo::passes(&it, source),
            Self::Optimize(params, source) => rdo::passes(&params, source),
            Self::Decode(DecodeParams { format, .. }) => match format.info().family {
                Family::Dxt(layout) => vec![dxt::decode_pass(layout)],
                Family::Bc6h => vec![bc6h::decode_pass(format)],
                Family::Bc7 => vec![bc7::decode_pass()],
                Family::Astc => vec![astc_decode::pass()],
                Family::Uastc => vec![uastc::decode_pass()],
            },
            Self::Blend => vec![Pass::new("blend", &Definitions::default())],
            Self::Mip(source) => vec![mips::pass(source)],
            Self::FloatMip { source, is_signed } => vec![mips::float_pass(source, is_signed)],
        }
    }

    /// The tables that it binds in place of the shared ones, if it has any.
    pub(super) fn own_tables(self) -> Option<Vec<u32>> {
        match self {
            Self::Encode(params, _) if params.format.is_astc() => {
                Some(astc::encoder_tables(&params))
            }
            Self::Optimize(it, _) if it.format.is_astc() => {
                Some(astc_rdo::tables(it.format.footprint()))
            }
            Self::Decode(it) if it.format.is_astc() => {
                Some(astc_decode::tables(it.format.footprint()))
            }
            _ if self.decoding().is_some_and(|it| it.format == Format::Uastc) => {
                Some(uastc_tables::tables())
            }
            _ => None,
        }
    }

    /// Adds to a tile what the shaders are told about the format at run time.
    pub(super) fn complete(self, tile: Tile) -> Tile {
        let Some(DecodeParams { format, is_srgb }) = self.decoding() else { return tile };
        let (footprint, is_srgb) = (format.footprint(), is_srgb.into());
        Tile { footprint: [footprint.width, footprint.height], is_srgb, ..tile }
    }

    /// How the blocks that it writes or reads are decoded, if it has any.
    fn decoding(self) -> Option<DecodeParams> {
        match self {
            Self::Encode(params, _) | Self::Optimize(params, _) => Some(params.decoding()),
            Self::Decode(params) => Some(params),
            Self::Blend | Self::Mip(_) | Self::FloatMip { .. } => None,
        }
    }

    /// Its name in a graphics debugger.
    pub(super) fn label(self) -> String {
        match self {
            Self::Encode(params, _) => format!("dxtc encode {} {}", params.format, params.quality),
            Self::Optimize(params, _) => format!("dxtc rdo {}", params.format),
            Self::Decode(params) => format!("dxtc decode {}", params.format),
            Self::Blend => "dxtc blend".to_owned(),
            Self::Mip(_) | Self::FloatMip { .. } => "dxtc mip".to_owned(),
        }
    }

    /// The fewest and the most blocks that a workgroup of any pass takes, chunks aside.
    pub(super) fn group_blocks(self) -> RangeInclusive<u32> {
        match self {
            Self::Encode(params, _) => match params.format.info().family {
                Family::Dxt(_) => dxt::OPTIMAL_GROUP_BLOCKS..=GROUP_BLOCKS,
                Family::Bc6h | Family::Uastc => GROUP_BLOCKS..=GROUP_BLOCKS,
                Family::Bc7 => GROUP_BLOCKS..=bc7::JOB_GROUP_BLOCKS,
                Family::Astc => astc::group_blocks(&params),
            },
            _ => GROUP_BLOCKS..=GROUP_BLOCKS,
        }
    }

    /// The blocks with which every pass keeps a large card busy.
    pub(super) fn filling_blocks(self) -> u32 {
        let blocks = match self {
            Self::Optimize(..) => rdo::FILLING_CHUNKS * CHUNK_BLOCKS,
            _ => FILLING_GROUPS * self.group_blocks().end(),
        };
        let texels = self.decoding().map_or(1, |it| it.format.footprint().texels() as u32);
        blocks.min(MOST_FILLING_TEXELS / texels)
    }

    /// The size of the scratch buffer for a dispatch of this many blocks, if the kernel has one.
    pub(super) fn scratch_bytes(self, blocks: u64) -> Option<u64> {
        self.scratch_block_bytes().map(|each| 4 * HEADER_WORDS + each * blocks)
    }

    /// The most blocks for which the scratch buffer fits in this many bytes.
    pub(super) fn blocks_in_scratch(self, bytes: u64) -> u32 {
        let most = |each| bytes.saturating_sub(4 * HEADER_WORDS) / each;
        self.scratch_block_bytes().and_then(|each| most(each).try_into().ok()).unwrap_or(u32::MAX)
    }

    fn scratch_block_bytes(self) -> Option<u64> {
        match self {
            Self::Encode(params, _) => match params.format.info().family {
                Family::Dxt(_) | Family::Bc6h => None,
                Family::Bc7 => Some(scratch::bytes_per_block()),
                Family::Astc => Some(astc::scratch_block_bytes(&params)),
                Family::Uastc => Some(uastc::scratch_block_bytes(&params)),
            },
            Self::Optimize(it, _) if it.format.is_astc() => Some(astc_rdo::RECORD_BYTES),
            Self::Optimize(..) => Some(rdo::RECORD_BYTES),
            Self::Decode(_) | Self::Blend | Self::Mip(_) | Self::FloatMip { .. } => None,
        }
    }

    /// What is bound as the source.
    pub fn source(self) -> Source {
        match self {
            Self::Encode(_, source)
            | Self::Optimize(_, source)
            | Self::Mip(source)
            | Self::FloatMip { source, .. } => source,
            Self::Decode(_) | Self::Blend => Source::Buffer,
        }
    }
}
