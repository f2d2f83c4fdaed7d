//! Prepares a level of the source: decodes it, and then swizzles, inverts, bleeds, resizes, mirrors
//! and pads it, in that order.

use std::borrow::Cow;

use rayon::prelude::*;

use super::bleed::bleed;
use super::conversion::Conversion;
use super::premultiply;
use super::texels::map_texels;
use crate::codec::Codec;
use crate::cpu::Resampler;
use crate::error::Result;
use crate::format::mips::Filter;
use crate::format::{AlphaMode, MipFilter, TexelType};
use crate::texture::{Channels, Shape, zeroed};

impl<'a> Conversion<'a> {
    /// The texels of a level of the result that comes from the source.
    pub fn source_level(&self, codec: &Codec, level: u32) -> Result<Cow<'a, [u8]>> {
        let own_level = self.reused_levels.start + level;
        let own = self.source.shape.level(own_level);
        let mut rgba = codec.texels(self.source, own_level, self.decoding)?;
        if self.options.edits_channels() {
            self.edit_channels(rgba.to_mut());
        }
        if self.bleeds() {
            bleed(rgba.to_mut(), own.level_size(0), self.edge())?;
        }
        let shape = if self.reused_levels.is_empty() { self.unpadded } else { own };
        if shape != own {
            let filter = Filter { kernel: self.resize_filter(), ..self.mip_filter(&rgba) };
            rgba = Resampler::new(own, shape, filter).apply(&rgba)?.into();
        }
        if !self.mirroring.is_upright() {
            self.mirroring.mirror(rgba.to_mut(), shape.level_size(0));
        }
        let padded = self.shape.level(level);
        if shape != padded {
            rgba = self.pad(&rgba, shape, padded)?.into();
        }
        Ok(rgba)
    }

    fn edit_channels(&self, rgba: &mut [u8]) {
        let (swizzle, invert) = (self.options.swizzle, self.options.invert);
        let needs_straight_color = self.alpha_mode == AlphaMode::Premultiplied
            && !(swizzle.commutes_with_premultiplying() && invert == Channels::NONE);
        if needs_straight_color {
            premultiply::divide(rgba, self.multiplied_in_linear);
        }
        map_texels(rgba, swizzle.then_invert(invert));
        if needs_straight_color {
            premultiply::multiply(rgba, self.multiplied_in_linear);
        }
    }

    fn resize_filter(&self) -> MipFilter {
        match self.options.mip_filter {
            chosen if self.options.sets_size() => chosen.unwrap_or(MipFilter::Mitchell),
            Some(MipFilter::Mitchell) => MipFilter::Mitchell,
            _ => MipFilter::Lanczos,
        }
    }

    fn pad(&self, rgba: &[u8], from: Shape, to: Shape) -> Result<Vec<u8>> {
        let mut out = zeroed(to.level_len(TexelType::Rgba8, 0).into())?;
        let (width, height) = (from.width as usize, from.height as usize);
        let inside =
            |index: usize, len: usize| self.edge().resolve(index as i64, len as i64) as usize;
        let rows = out.as_chunks_mut::<4>().0.par_chunks_mut(to.width as usize).with_min_len(64);
        rows.enumerate().for_each(|(number, row)| {
            let (image, y) =
                (number / to.height as usize, inside(number % to.height as usize, height));
            row[..width]
                .copy_from_slice(&rgba.as_chunks().0[(image * height + y) * width..][..width]);
            for x in width..row.len() {
                row[x] = row[inside(x, width)];
            }
        });
        Ok(out)
    }
}
