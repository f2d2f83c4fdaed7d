//! How far from its texels a block may decode before it is a suspect.
//!
//! The figures are set so that about one sound block in 500 is a suspect, in real textures.

use crate::format::dxt::SubBlock;
use crate::format::rdo::astc::STAY_BITS;
use crate::format::rdo::{Part, Rdo};
use crate::format::{EncodeParams, Family};

/// A channel may be off by its `base`, plus a fraction of its range in the block.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    pub(super) params: EncodeParams,
    /// It is 255 for a channel that the format does not hold.
    pub(super) base: [u8; 4],
    /// It is 255 for the channels that share a line of colours. Each takes the greatest of their
    /// ranges, shifted down by `shift`. The others have a ramp each, and take an eighth of their own.
    pub(super) joint: [u8; 4],
    pub(super) shift: u32,
    /// In ASTC, every channel takes this many sixteenths of the greatest range instead.
    pub(super) sixteenths: u16,
    /// Rate-distortion optimisation may add about the range again, up to this.
    pub(super) slack: u8,
}

impl Tolerance {
    pub fn new(params: EncodeParams) -> Self {
        // A channel of little weight is given up for the others.
        let is_uneven = params.channel_weights != [1; 3];
        let mut limit =
            Self { params, base: [255; 4], joint: [0; 4], shift: 1, sixteenths: 0, slack: 0 };
        match params.format.info().family {
            Family::Dxt(layout) => {
                for sub_block in layout.sub_blocks() {
                    match *sub_block {
                        SubBlock::Color | SubBlock::PunchThroughColor => {
                            limit.base[..3].fill(if is_uneven { 10 } else { 6 });
                            limit.joint[..3].fill(255);
                        }
                        SubBlock::Alpha4 => limit.base[3] = 17,
                        SubBlock::Ramp(channel) => limit.base[channel] = 3,
                    }
                }
                if params.punch_through() {
                    limit.base[3] = 0;
                }
            }
            Family::Bc7 => {
                (limit.base, limit.joint) = ([if is_uneven { 10 } else { 6 }; 4], [255; 4]);
                limit.shift = 2;
            }
            // Its endpoints are coarser than BC7's.
            Family::Uastc => {
                (limit.base, limit.joint) = ([if is_uneven { 12 } else { 8 }; 4], [255; 4]);
                limit.shift = 2;
            }
            // Larger blocks blur more. About one sound block in 200 is past this in any footprint.
            Family::Astc => {
                limit.base = [if is_uneven { 10 } else { 6 }; 4];
                limit.sixteenths = (params.format.footprint().texels() * 3 / 2).isqrt() as u16;
            }
            // In the bits of a half float, where 1,024 is a stop.
            Family::Bc6h => (limit.base, limit.joint) = ([24, 24, 24, 255], [255, 255, 255, 0]),
        }
        limit
    }

    /// A move adds no more squared error than the price of the bits of a whole part.
    pub fn optimized(rdo: &Rdo) -> Self {
        let bits = match rdo.params.format.info().family {
            Family::Astc => STAY_BITS,
            Family::Bc7 | Family::Uastc => Part::Bc7.move_bits()[3],
            _ => Part::Ramp.move_bits()[3],
        };
        let slack = (rdo.price * bits / 64).isqrt().min(255) as u8;
        let mut limit = Self { slack, ..Self::new(rdo.params) };
        if rdo.params.weight_by_alpha {
            // A bit is worth up to four times as much where little is visible.
            limit.base = limit.base.map(|base| base.saturating_add(slack.min(12)));
        }
        limit
    }
}
