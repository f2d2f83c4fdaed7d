//! What the decoder reads from a block, for tools that show it.

use fearless_simd::{dispatch, prelude::*};

use super::block::{infill, partition_of, read_planes};
use super::endpoints::unpack_endpoints;
use super::header::{constant_color, read_header};
use super::sequence::read_values;
use super::tables::Tables;
use crate::cpu::level::level;
use crate::format::Format;
use crate::format::astc::ise::Range;

/// The fields of one ASTC block.
///
/// ```
/// use dxtc::{AstcBlock, Codec, Format, ImageView, Options};
///
/// let red = [255, 0, 0, 255].repeat(6 * 6);
/// let options = Options::new(Format::Astc6x6);
/// let blocks = Codec::cpu().encode(ImageView::new(&red, 6, 6)?, &options)?;
/// let block = AstcBlock::parse(Format::Astc6x6, &blocks);
/// assert!(matches!(block, Some(AstcBlock::Constant { color: [255, 0, 0, 255], .. })));
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AstcBlock {
    /// Bits that are reserved or illegal, or a constant of high dynamic range. They decode to
    /// magenta.
    Illegal,
    /// A void extent, whose texels all have one colour.
    #[non_exhaustive]
    Constant {
        /// RGBA.
        color: [u8; 4],
    },
    /// Texels that each lie between the two endpoints of their partition.
    #[non_exhaustive]
    Interpolated {
        /// The weights that are stored across and down each plane.
        grid: (u32, u32),
        /// How many values a stored weight can have, from 2 to 32.
        weight_levels: u32,
        /// The channel that has a second plane of weights to itself, from 0 (red) to 3 (alpha).
        second_plane: Option<usize>,
        /// Which of the 1,024 patterns divides the texels. It is 0 for one partition.
        seed: u32,
        /// How many values a stored channel of an endpoint can have, from 6 to 256.
        endpoint_levels: u32,
        /// The colour endpoint mode of each of the 1 to 4 partitions, by its number from 0 to 15.
        endpoint_modes: Vec<u8>,
        /// The two RGBA endpoints of each partition. Modes of high dynamic range have magenta.
        endpoints: Vec<[[u8; 4]; 2]>,
        /// The partition of each texel, row by row.
        texel_partitions: Vec<u8>,
        /// For each plane, the weight of each texel, from 0 (the first endpoint) to 64.
        texel_weights: Vec<Vec<u8>>,
    },
}

impl AstcBlock {
    /// Reads a block. It is `None` if the format is not ASTC, or `block` is not 16 bytes long.
    pub fn parse(format: Format, block: &[u8]) -> Option<Self> {
        let block = u128::from_le_bytes(block.try_into().ok()?);
        let tables = format.is_astc().then(|| Tables::of(format.footprint()))?;
        let Some(header) = read_header(tables.shared, tables.footprint, block) else {
            return Some(
                constant_color(block).map_or(Self::Illegal, |color| Self::Constant { color }),
            );
        };
        let (mut planes, mut values) = ([[0; _]; 2], [0; _]);
        read_values(tables.shared, &header, block, &mut values);
        let mut texel_partitions = Vec::new();
        let mut texel_weights = vec![Vec::new(); 1 + usize::from(header.lone_channel.is_some())];
        dispatch!(level(), simd => {
            read_planes(simd, tables, &header, block, &mut planes);
            for (batch, taps) in tables.taps(header.grid).iter().enumerate() {
                let partitions = partition_of(simd, tables, &header, batch);
                push_bytes(&mut texel_partitions, partitions.as_slice());
                for (weights, plane) in texel_weights.iter_mut().zip(&planes) {
                    let own = infill(simd, plane, header.grid[0], taps).cast_unsigned();
                    push_bytes(weights, own.as_slice());
                }
            }
        });
        for list in texel_weights.iter_mut().chain([&mut texel_partitions]) {
            list.truncate(tables.footprint.texels());
        }
        let mode = |number| (header.endpoint_modes >> (4 * number) & 15) as u8;
        Some(Self::Interpolated {
            grid: (header.grid[0].into(), header.grid[1].into()),
            weight_levels: Range(header.weight_range).levels(),
            second_plane: header.lone_channel,
            seed: header.seed,
            endpoint_levels: Range(header.endpoint_range).levels(),
            endpoint_modes: (0..header.partitions).map(mode).collect(),
            endpoints: unpack_endpoints(&header, &values)[..header.partitions as usize].to_vec(),
            texel_partitions,
            texel_weights,
        })
    }
}

#[inline(never)]
fn push_bytes(list: &mut Vec<u8>, lanes: &[u16]) {
    list.extend(lanes.iter().map(|&lane| lane as u8));
}
