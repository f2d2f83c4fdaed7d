//! Prepares a level of the source: decodes it, and then swizzles, inverts, bleeds, resizes or
//! projects, mirrors and pads it, in that order.

use std::borrow::Cow;

use rayon::prelude::*;

use super::bleed::bleed;
use super::conversion::Conversion;
use super::panorama;
use super::premultiply;
use super::step::Step;
use super::texels::map_texels;
use super::values::Values;
use crate::codec::Codec;
use crate::error::Result;
use crate::format::mips::Filter;
use crate::format::{MipFilter, TexelType};
use crate::texture::{Shape, Swizzle, zeroed};

impl<'a> Conversion<'a> {
    /// The texels of a level of the result that comes from the source.
    pub fn source_level(&self, codec: &Codec, level: u32) -> Result<Cow<'a, [u8]>> {
        let own_level = self.reused_levels.start + level;
        let (own, texel_bytes) = (self.source.shape.level(own_level), self.texel_type.bytes());
        let mut rgba = self.read_level(codec, own_level)?;
        let shape = if self.reused_levels.is_empty() { self.unpadded } else { own };
        if self.options.panorama.is_some() {
            let size = own.level_size(0);
            if !self.source.orientation.is_upright() {
                self.source.orientation.mirror_sized(texel_bytes, rgba.to_mut(), size);
            }
            rgba = self.in_halves(&rgba, |it| panorama::project(it, size, shape.width))?.into();
        } else if shape != own {
            let filter = Filter { kernel: self.resize_filter(), ..self.mip_filter(&rgba) };
            rgba = self.resample(&rgba, [own, shape], filter)?.into();
        }
        if !self.mirroring.is_upright() {
            self.mirroring.mirror_sized(texel_bytes, rgba.to_mut(), shape.level_size(0));
        }
        let padded = self.shape.level(level);
        if shape != padded {
            rgba = self.pad(&rgba, shape, padded)?.into();
        }
        Ok(rgba)
    }

    /// A level of the source as texels of the result's type, swizzled, inverted and bled.
    fn read_level(&self, codec: &Codec, level: u32) -> Result<Cow<'a, [u8]>> {
        // BC6H is opaque, but bleeding must see alpha first.
        let make_opaque = self.settling().map(|_| Step::Swizzle(Swizzle::OPAQUE));
        let mut rgba;
        if [self.source.value_type(), self.texel_type] == [TexelType::Rgba8; 2] {
            rgba = codec.texels(self.source, level, self.decoding)?;
            if self.options.edits_channels() {
                self.edit_channels(rgba.to_mut());
            }
        } else {
            let values = self.change_curve(self.source_values(codec, level)?).then(self.settling());
            rgba = values.then(make_opaque.filter(|_| !self.bleeds())).into_texels(self.unit())?;
        }
        if !self.bleeds() {
            return Ok(rgba);
        }
        bleed(self.texel_type, rgba.to_mut(), self.source.shape.level_size(level), self.edge())?;
        Values::new(self.texel_type, rgba).then(make_opaque).into_texels(self.texel_type)
    }

    fn edit_channels(&self, rgba: &mut [u8]) {
        let (swizzle, invert) = (self.options.swizzle, self.options.invert);
        let needs_straight_color = self.edits_straight_color();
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
        let mut out = zeroed(to.level_len(self.texel_type, 0).into())?;
        let bytes = self.texel_type.bytes();
        let (width, height) = (from.width as usize, from.height as usize);
        let inside =
            |index: usize, len: usize| self.edge().resolve(index as i64, len as i64) as usize;
        let rows = out.par_chunks_mut(bytes * to.width as usize).with_min_len(64);
        rows.enumerate().for_each(|(number, row)| {
            let (image, y) =
                (number / to.height as usize, inside(number % to.height as usize, height));
            let len = bytes * width;
            row[..len].copy_from_slice(&rgba[(image * height + y) * len..][..len]);
            for x in width..to.width as usize {
                let start = bytes * inside(x, width);
                row.copy_within(start..start + bytes, bytes * x);
            }
        });
        Ok(out)
    }
}
