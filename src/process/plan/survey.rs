//! Looks at all of a source's texels, for the choices that depend on them.

use rayon::prelude::*;

use super::request::Request;
use super::steps::channel_edits;
use crate::error::Result;
use crate::format::dxt::palette::has_transparent_texels;
use crate::format::{Format, HALF_MAX, TexelType};
use crate::process::decode::{Decoder, Decoding};
use crate::process::steps::{Step, Values};
use crate::texture::Swizzle;

/// Less than this above the range of integers rounds to its end in 8 bits anyway.
pub(in crate::process) const CLIPS_ABOVE: f32 = 1.0 / 256.0;
/// Less than this below that range is the noise of a photograph's shadows.
pub(in crate::process) const CLIPS_BELOW: f32 = 1.0 / 64.0;

impl<'a> Request<'a> {
    /// The base level's values as a sampler reads them.
    fn sampled(&self) -> Result<Values<'a>> {
        Decoder::new(self.codec, self.source, Decoding::Sampled)?.values(0)
    }

    /// The same with the options' swizzle.
    fn swizzled(&self) -> Result<Values<'a>> {
        Ok(self.sampled()?.then(&Step::swizzle(self.options.swizzle)))
    }

    /// Whether any colour lies outside 0 to 1.
    pub(super) fn is_outside_unit_range(&self) -> Result<bool> {
        let is_outside = |it: &f32| *it < -CLIPS_BELOW || *it > 1.0 + CLIPS_ABOVE;
        Ok(self.swizzled()?.reduce(false, |value| value[..3].iter().any(is_outside), |a, b| a || b))
    }

    /// Whether red says all that the base level does.
    pub(super) fn is_grey(&self) -> Result<bool> {
        let values = self.sampled()?.then(&channel_edits(&self.options, false));
        Ok(values.reduce(
            true,
            |[r, g, b, a]| [g, b, a].map(f32::to_bits) == [r, r, 1.0].map(f32::to_bits),
            |a, b| a && b,
        ))
    }

    /// Whether the source has a finite value that no half float can hold.
    pub fn exceeds_halves(&self) -> bool {
        let exceeds = |&bytes: &[u8; 4]| {
            (HALF_MAX.to_bits() + 1..f32::INFINITY.to_bits())
                .contains(&(u32::from_le_bytes(bytes) & u32::MAX >> 1))
        };
        let in_part =
            |part: &[u8]| part.as_chunks().0.iter().fold(false, |any, it| any | exceeds(it));
        self.source.texel_type == TexelType::Rgba32Float
            && self.source.levels.iter().any(|level| level.par_chunks(1 << 18).any(in_part))
    }

    /// Whether every texel is opaque, once the options have swizzled and inverted it.
    pub fn is_opaque(&self) -> Result<bool> {
        if let Some(&known) = self.is_opaque.get() {
            return Ok(known);
        }
        let found = self.scan_alpha()?;
        Ok(*self.is_opaque.get_or_init(|| found))
    }

    fn scan_alpha(&self) -> Result<bool> {
        let Self { codec, source, ref options, .. } = *self;
        let (edits, is_bytes) =
            (channel_edits(options, false), source.value_type() == TexelType::Rgba8);
        let is_plain = edits.is_empty() && source.encoding.swizzle == Swizzle::IDENTITY;
        let decoder = Decoder::new(
            codec,
            source,
            if is_bytes { Decoding::Straight } else { Decoding::Sampled },
        )?;
        for level in 0..source.shape.levels {
            let opaque = if source.format == Some(Format::Dxt1) && is_plain {
                source.encoding.opaque_black || !has_transparent_texels(source.level(level)?)
            } else if is_bytes {
                let rgba = decoder.values(level)?.then(&edits).into_texels(TexelType::Rgba8)?;
                rgba.par_chunks(1 << 16).all(|part| {
                    let texels = part.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it));
                    texels.fold(u32::MAX, |all, texel| all & texel) >> 24 == 255
                })
            } else {
                // This is the least alpha that rounds to 255.
                let values = decoder.values(level)?.then(&edits);
                values.reduce(true, |[.., alpha]| alpha >= 254.5 / 255.0, |a, b| a && b)
            };
            if !opaque {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the negative values of a float source are signal. Photographs have some too, from noise
    /// and from colours outside their primaries, but those are small, or small beside the texel's other
    /// channels.
    ///
    /// They matter if they make up a sixteenth of all magnitudes, each capped at 1 so that no sun or
    /// stray texel decides. They also matter if, in one texel in a thousand, the channel of greatest
    /// magnitude is below −1/16.
    pub fn negatives_matter(&self) -> Result<bool> {
        // Most sources have no sign bit set at all, which is far quicker to see.
        let signs = if self.source.texel_type.bytes() == 8 { 0x8000_8000 } else { 0x8000_0000 };
        let has_sign = |part: &[u8]| {
            part.as_chunks().0.iter().fold(0, |all, &it| all | u32::from_le_bytes(it)) & signs != 0
        };
        if self.source.format.is_none() && !self.source.level(0)?.par_chunks(1 << 18).any(has_sign)
        {
            return Ok(false);
        }
        let values = self.swizzled()?;
        let [negative, all, led] = values.sum(|[r, g, b, _]| {
            let color = [r, g, b].map(|value| if value.is_finite() { value } else { 0.0 });
            // Whole numbers add up to the same in any order.
            let size = |value: f32| u64::from((value.clamp(0.0, 1.0) * 16_777_216.0) as u32);
            let least = color.into_iter().fold(0.0, f32::min);
            let is_led = least < -0.0625 && color.iter().all(|&value| value <= -least);
            let sum = |sign: f32| color.iter().map(|&value| size(sign * value)).sum::<u64>();
            [sum(-1.0), sum(-1.0) + sum(1.0), is_led.into()]
        });
        Ok(negative > all / 16 || led > values.count() as u64 / 1000)
    }
}
