//! Filters a level to another size, for resizing and mips alike.

use super::cube;
use super::level::{Level, Stage};
use crate::cpu::{Resampler, resample_floats};
use crate::error::Result;
use crate::format::TexelType;
use crate::format::mips::{Filter, FilterSpace};
use crate::process::plan::Conversion;
use crate::process::steps::Values;
use crate::texture::Shape;

/// The filter that makes each mip from the level above, starting from this one.
pub(super) fn mip_filter(plan: &Conversion<'_>, level: &Level<'_>) -> Result<Filter> {
    let (meaning, texels) = (plan.meaning, level.texels(plan)?.unwrap_or_default());
    // A blue of 0 points straight into the surface, so if all blue is 0 it is only a filler.
    let omits_z = || {
        plan.request.finding.vectors.is_some_and(|it| it.filler.is_some())
            || texels.as_chunks::<4>().0.iter().all(|texel| texel[2] == 0)
    };
    let space = match plan.level_type {
        TexelType::Rgba8 if meaning.is_normal_map => {
            FilterSpace::normals(plan.storage.format(), meaning.alpha, omits_z)
        }
        TexelType::Rgba8 => {
            FilterSpace::color(meaning.color_space, meaning.alpha, meaning.multiplies_in_light)
        }
        _ => FilterSpace::HALF,
    };
    Ok(Filter { space, kernel: plan.options().mip_filter.unwrap_or_default(), edge: plan.edge() })
}

/// Whether a level of this shape is made by [`cube::shrink`].
pub(super) fn goes_by_solid_angle(plan: &Conversion<'_>, to: Shape) -> bool {
    to.faces == 6 && to.width < cube::LEAST_PLANAR_SIDE && !plan.meaning.is_normal_map
}

pub(super) fn resample(
    plan: &Conversion<'_>,
    level: &Level<'_>,
    shapes @ [from, to]: [Shape; 2],
    filter: Filter,
) -> Result<Level<'static>> {
    let floats = if goes_by_solid_angle(plan, to) && to.width < from.width {
        cube::shrink(&level.light(plan), from.width, to)
    } else if let Some(texels) = level.texels(plan)? {
        let resampled = Resampler::new(from, to, filter).apply(&texels)?;
        return Ok(Level::stored(plan, resampled, Stage::Resampled));
    } else {
        let light = level.light(plan);
        resample_floats(
            &|first, row| light.read_from(first, row),
            shapes,
            (filter.kernel, filter.edge),
        )
    };
    Ok(Level { values: Values::new(TexelType::Rgba32Float, floats?), stage: Stage::Filtered })
}
