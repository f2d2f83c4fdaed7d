//! Prepares a level of the source: decodes it and runs its steps, and then bleeds, resizes or
//! projects, mirrors and pads it, in that order.

use std::borrow::Cow;

use rayon::prelude::*;

use super::bleed::bleed;
use super::level::{Level, Stage};
use super::panorama;
use super::resize::resize;
use crate::error::Result;
use crate::format::TexelType;
use crate::process::plan::Conversion;
use crate::process::steps::Values;
use crate::texture::{Shape, zeroed};

/// A level of the result that comes from the source.
pub(super) fn source_level<'a>(plan: &Conversion<'a>, level: u32) -> Result<Level<'a>> {
    let (source, own_level) = (plan.request.source, plan.reused_levels.start + level);
    let (own, stored) = (source.shape.level(own_level), source.level(own_level)?);
    let size = own.level_size(0);
    let values = match plan.stores_first {
        true => plan.decoder.values_of(stored, own_level),
        false => plan.decoder.exact_values_of(stored, own_level),
    };
    let mut values = values?.then(&plan.steps.edit);
    if plan.bleeds {
        let is_bytes = plan.stores_first && plan.level_type == TexelType::Rgba8;
        let texel_type = if is_bytes { TexelType::Rgba8 } else { TexelType::Rgba32Float };
        let mut rgba = values.into_texels(texel_type)?;
        bleed(texel_type, rgba.to_mut(), size, plan.edge())?;
        values = Values::new(texel_type, rgba);
    }
    let mut made = Level { values, stage: Stage::Edited };
    if plan.stores_first {
        made = Level::stored(plan, made.into_texels(plan)?, Stage::Stored);
    }

    let shape = if plan.reused_levels.is_empty() { plan.unpadded } else { own };
    if plan.options().panorama.is_some() {
        made.values = made.values.mirrored(source.orientation, size);
        let cube = panorama::project(&made.light(plan), size, shape.width)?;
        made = Level { values: Values::new(TexelType::Rgba32Float, cube), stage: Stage::Filtered };
    } else if shape != own {
        made = resize(plan, &made, [own, shape])?;
    }
    made.values = made.values.mirrored(plan.mirroring, shape.level_size(0));
    let padded = plan.shape.level(level);
    if shape != padded {
        made.values = made
            .values
            .rearranged(|texel_type, rgba| pad(plan, (texel_type, rgba), shape, padded))?;
    }
    Ok(made)
}

fn pad(
    plan: &Conversion<'_>,
    (texel_type, rgba): (TexelType, Cow<'_, [u8]>),
    from: Shape,
    to: Shape,
) -> Result<Vec<u8>> {
    let (mut out, bytes) = (zeroed(to.level_len(texel_type, 0).into())?, texel_type.bytes());
    let (width, height) = (from.width as usize, from.height as usize);
    let inside = |index: usize, len: usize| plan.edge().resolve(index as i64, len as i64) as usize;
    let rows = out.par_chunks_mut(bytes * to.width as usize).with_min_len(64);
    rows.enumerate().for_each(|(number, row)| {
        let (image, y) = (number / to.height as usize, inside(number % to.height as usize, height));
        let len = bytes * width;
        row[..len].copy_from_slice(&rgba[(image * height + y) * len..][..len]);
        for x in width..to.width as usize {
            let start = bytes * inside(x, width);
            row.copy_within(start..start + bytes, bytes * x);
        }
    });
    Ok(out)
}
