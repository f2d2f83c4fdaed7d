//! Resizes the base level, and keeps its mean light.
//!
//! A sharp filter rings below black beside a highlight. That part is cut off, so an image of sparse
//! highlights gains light. Such an image is shrunk with the box instead.

use rayon::prelude::*;

use super::filter::{mip_filter, resample};
use super::level::Level;
use crate::error::Result;
use crate::format::mips::Filter;
use crate::format::{AlphaMode, ColorSpace, MipFilter, TexelType, srgb};
use crate::process::plan::Conversion;
use crate::texture::Shape;

/// The share by which the mean of a channel may change.
const MOST_DRIFT: f64 = 0.05;
/// No ring is deeper than this share of white.
const DEEPEST_RING: f64 = 0.3;

pub(super) fn resize(
    plan: &Conversion<'_>,
    level: &Level<'_>,
    shapes @ [from, to]: [Shape; 2],
) -> Result<Level<'static>> {
    let (asked, shrinks) = (plan.options().mip_filter, to.texels() < from.texels());
    let kernel = match asked {
        _ if plan.options().sets_size() => asked.unwrap_or(MipFilter::Mitchell),
        // A box that stretches by a few texels would blur some rows and not others.
        Some(kernel) if shrinks || kernel != MipFilter::Box => kernel,
        _ => MipFilter::Lanczos,
    };
    let filter = Filter { kernel, ..mip_filter(plan, level)? };
    let resized = resample(plan, level, shapes, filter)?;
    let may_drift = shrinks
        && kernel != MipFilter::Box
        && asked != Some(MipFilter::Lanczos)
        && !plan.meaning.is_normal_map;
    if may_drift && drifts(plan, [level, &resized])? {
        return resample(plan, level, shapes, Filter { kernel: MipFilter::Box, ..filter });
    }
    Ok(resized)
}

fn drifts(plan: &Conversion<'_>, levels: [&Level<'_>; 2]) -> Result<bool> {
    let bytes = levels[1].texels(plan)?.filter(|_| plan.level_type == TexelType::Rgba8);
    if bytes.is_some_and(|rgba| is_hardly_clipped(plan, &rgba)) {
        return Ok(false);
    }
    let [before, after] =
        levels.map(|level| level.light(plan).totals().map(|it| it / level.values.count() as f64));
    // A channel that is all but empty, or whose signs cancel, is judged beside the others.
    let slack = before[..3].iter().map(|it| it.abs()).sum::<f64>() / 1000.0;
    Ok((0..4).any(|i| (after[i] - before[i]).abs() > MOST_DRIFT * before[i].abs() + slack))
}

/// Whether too few bytes are 0 to matter, even if each was cut from the deepest ring. This spares
/// most images a second pass over the source.
fn is_hardly_clipped(plan: &Conversion<'_>, rgba: &[u8]) -> bool {
    let is_srgb = plan.meaning.color_space == ColorSpace::Srgb;
    let lights: [u64; 256] = std::array::from_fn(|it| {
        if is_srgb { (255.0 * srgb::to_linear(it as u8)) as u64 } else { it as u64 }
    });
    let weighs = plan.meaning.alpha == AlphaMode::Straight;
    let measure = |part: &[[u8; 4]]| {
        let (mut sums, mut zeros) = ([0; 4], [0; 4]);
        for texel in part {
            let weight = if weighs { u64::from(texel[3]) } else { 255 };
            (0..3).for_each(|i| sums[i] += weight * lights[usize::from(texel[i])]);
            sums[3] += 255 * u64::from(texel[3]);
            (0..4).for_each(|i| zeros[i] += u64::from(texel[i] == 0));
        }
        [sums, zeros]
    };
    let add = |a: [[u64; 4]; 2], b: [[u64; 4]; 2]| {
        [0, 1].map(|n| std::array::from_fn(|i| a[n][i] + b[n][i]))
    };
    let [sums, zeros] =
        rgba.as_chunks().0.par_chunks(1 << 14).map(measure).reduce(Default::default, add);
    (0..4).all(|i| DEEPEST_RING * zeros[i] as f64 <= MOST_DRIFT * sums[i] as f64 / (255.0 * 255.0))
}
