//! Takes a source's values to the range and the curve of the result. This serves every conversion
//! but the one from unsigned bytes to bytes.

use super::conversion::Conversion;
use super::step::Step;
use super::values::Values;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::{AlphaMode, ColorSpace, TexelType};
use crate::texture::{Channels, Swizzle, Unit};

impl<'a> Conversion<'a> {
    /// The values of a level of the source, swizzled and inverted, as the result is to hold them.
    /// Those outside its range are not yet clipped.
    pub fn source_values(&self, codec: &Codec, level: u32) -> Result<Values<'a>> {
        let values = codec.values(self.source, level, self.decoding)?;
        Ok(self.edit_values(values.signed(self.signs.source)).with_sign(self.signs.result))
    }

    /// Moves values from the source's curve to the result's.
    pub fn change_curve<'v>(&self, values: Values<'v>) -> Values<'v> {
        match (self.source.texel_type.is_float(), self.texel_type.is_float()) {
            (false, true) => self.to_light(values),
            (true, false) if !self.source.may_have_curve => self.to_curve(values),
            _ => values,
        }
    }

    /// Takes the sRGB curve off integers, if they have it.
    pub fn to_light<'v>(&self, values: Values<'v>) -> Values<'v> {
        self.on_color(values, Step::ToLight)
    }

    /// Gives light the sRGB curve, if the result is to have it.
    pub fn to_curve<'v>(&self, values: Values<'v>) -> Values<'v> {
        let is_8_bit = self.texel_type == TexelType::Rgba8;
        self.on_color(values, if is_8_bit { Step::ToSrgb8 } else { Step::ToSrgb16 })
    }

    fn on_color<'v>(&self, values: Values<'v>, curve: Step) -> Values<'v> {
        if self.color_space != ColorSpace::Srgb {
            values
        } else if self.alpha_mode == AlphaMode::Premultiplied && !self.multiplied_in_linear {
            values.then([Step::Divide, curve, Step::Undivide])
        } else {
            values.then([curve])
        }
    }

    fn edit_values<'v>(&self, values: Values<'v>) -> Values<'v> {
        let (swizzle, channels) = (self.options.swizzle, self.options.invert);
        let invert = Step::Invert { channels, is_signed: values.is_signed };
        let divides = self.edits_straight_color();
        let in_light = divides && self.multiplied_in_linear && !self.source.texel_type.is_float();
        let by_alpha = |values: Values<'v>, step| {
            let values = values.then_if(in_light, Step::ToLight).then_if(divides, step);
            values.then_if(in_light, Step::ToSrgb16)
        };
        let edited = by_alpha(values, Step::Divide)
            .then_if(swizzle != Swizzle::IDENTITY, Step::Swizzle(swizzle))
            .then_if(channels != Channels::NONE, invert);
        by_alpha(edited, Step::Multiply)
    }

    /// Whether premultiplied colour must be divided while it is swizzled and inverted.
    pub fn edits_straight_color(&self) -> bool {
        let (swizzle, invert) = (self.options.swizzle, self.options.invert);
        self.alpha_mode == AlphaMode::Premultiplied
            && !(swizzle.commutes_with_premultiplying() && invert == Channels::NONE)
    }

    /// The step that makes values fit for BC6H, if that is the format. It comes before any filter,
    /// so that no bad value reaches a neighbour.
    pub fn settling(&self) -> Option<Step> {
        let format = self.format.filter(|format| format.texel_type().is_float())?;
        Some(Step::Settle { keeps_sign: format.info().is_signed })
    }

    /// What the result's levels are made of.
    pub fn unit(&self) -> Unit {
        Unit::new(self.format, self.texel_type)
    }
}
