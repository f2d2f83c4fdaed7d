//! The optimiser's parameters: the price of a bit, and how each part of a block is measured.

use super::part::Part;
use crate::format::bc7::metric::Metric;
use crate::format::dxt::SubBlock;
use crate::format::info::Family;
use crate::format::options::Options;
use crate::format::params::{EncodeParams, Prepare};
use crate::format::quality::Quality;
use crate::format::table::Format;

/// The strengths at which the table of formats gives a price. It is linear between them.
const KNOTS: [i32; 5] = [0, 10, 25, 50, 100];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rdo {
    pub params: EncodeParams,
    /// The Lagrange multiplier: the squared error that one bit is worth, in 64ths.
    pub price: i32,
}

impl Rdo {
    /// `None` if the options leave it off, or the format is not optimised.
    pub fn new(options: &Options) -> Option<Self> {
        let applies = options.fit.rdo > 0 && options.format.info().rdo_prices.is_some();
        // It weighs whole levels alone, so one pipeline serves with and without fractions.
        let was_compressed = options.fit.was_compressed;
        let params =
            EncodeParams { has_fractions: false, was_compressed, ..EncodeParams::new(options) };
        applies.then(|| Self::with_strength(params, options.fit.rdo))
    }

    /// The strength is from 1 to 100, and the format must have prices.
    pub fn with_strength(params: EncodeParams, strength: u8) -> Self {
        let prices = params.format.info().rdo_prices.unwrap_or_default();
        let strength = i32::from(strength);
        let above = KNOTS.partition_point(|&knot| knot < strength);
        let low = if above == 1 { 0 } else { prices[above - 2] };
        let (along, span) = (strength - KNOTS[above - 1], KNOTS[above] - KNOTS[above - 1]);
        Self { params, price: low + (prices[above - 1] - low) * along / span }
    }
}

/// How one part of each block is optimised.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PartPlan {
    pub part: Part,
    /// Where the part starts in its block, in sub-blocks of 8 bytes.
    pub slot: usize,
    pub prepare: Prepare,
    /// The channel of a part that has only one.
    pub channel: usize,
    pub alpha_cutoff: u8,
    pub by_alpha: bool,
    pub is_srgb: bool,
    /// The weights of the channels' squared errors. The greatest is `1 << weight_shift`.
    pub weights: [i32; 4],
    pub weight_shift: u32,
    /// Twice the square root of each weight as a fraction of the greatest, in whole eighths.
    pub roots: [f32; 4],
    /// The mean weight, in 16ths of the greatest. It scales the price.
    pub share: i32,
    /// The error that every chunk is taken to have on top of the encoder's, in 16ths of
    /// [`Part::clean_error`]. Texels that were decoded from blocks encode almost exactly, though
    /// they have the error of their first encoding.
    pub hidden_error: i32,
    /// How many of the dictionary's newest rows are searched.
    pub window: usize,
}

impl PartPlan {
    /// A plan for each part of a block, in the order stored.
    pub fn all(params: &EncodeParams) -> Vec<Self> {
        let Family::Dxt(layout) = params.format.info().family else {
            let part = if params.format == Format::Uastc { Part::Uastc } else { Part::Bc7 };
            return vec![Self::new(params, part, 0, 0)];
        };
        let plan = |(slot, &sub_block)| match sub_block {
            SubBlock::Color => Self::new(params, Part::Color, slot, 0),
            SubBlock::PunchThroughColor => Self::new(params, Part::PunchThroughColor, slot, 0),
            SubBlock::Alpha4 => Self::new(params, Part::Alpha4, slot, 3),
            SubBlock::Ramp(channel) => Self::new(params, Part::Ramp, slot, channel),
        };
        layout.sub_blocks().iter().enumerate().map(plan).collect()
    }

    fn new(params: &EncodeParams, part: Part, slot: usize, channel: usize) -> Self {
        let has_color = part.channels() > 1;
        let color_weights = if has_color { params.channel_weights } else { [1; 3] };
        let weights = Metric::new(color_weights, false).weights.map(i32::from);
        let greatest = weights[0].max(weights[1]).max(weights[2]);
        Self {
            part,
            slot,
            prepare: params.prepare,
            channel,
            alpha_cutoff: params.alpha_cutoff,
            by_alpha: has_color && params.weight_by_alpha,
            is_srgb: params.is_srgb,
            weights,
            weight_shift: greatest.ilog2(),
            roots: weights.map(|weight| (256 * weight / greatest).isqrt() as f32 / 8.0),
            share: 16 * (weights[0] + weights[1] + weights[2]) / (3 * greatest),
            hidden_error: if params.was_compressed { 16 } else { 1 },
            window: match params.quality {
                Quality::Fast => 8,
                Quality::Balanced => 32,
                Quality::Best => 128,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_price_rises_with_every_step_of_strength() {
        for &format in Format::ALL {
            let price = |strength| Rdo::new(&Options::new(format).rdo(strength)).map(|it| it.price);
            assert_eq!(price(0), None);
            let Some(prices) = format.info().rdo_prices else {
                assert_eq!(price(50), None);
                continue;
            };
            assert!(price(1) > Some(0), "{format}");
            assert!((1..100).all(|strength| price(strength) < price(strength + 1)), "{format}");
            assert_eq!(price(100), Some(prices[3]));
            assert_eq!(price(255), price(100));
        }
    }
}
