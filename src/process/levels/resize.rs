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

fn drifts(plan: &Conversion<'_>, [source, resized]: [&Level<'_>; 2]) -> Result<bool> {
    let bytes = source.texels(plan)?.zip(resized.texels(plan)?);
    let [before, after] = match bytes.filter(|_| plan.level_type == TexelType::Rgba8) {
        Some((source, resized)) => {
            // If too few bytes are 0 to matter, even if each was cut from the deepest ring, the
            // source need not be read again.
            let (after, zeros) = (mean_light(plan, &resized), shares_of_zeros(&resized));
            if (0..4).all(|i| DEEPEST_RING * zeros[i] <= MOST_DRIFT * after[i]) {
                return Ok(false);
            }
            [mean_light(plan, &source), after]
        }
        None => [source, resized]
            .map(|it| it.light(plan).totals().map(|sum| sum / it.values.count() as f64)),
    };
    // A channel that is all but empty, or whose signs cancel, is judged beside the others.
    let slack = before[..3].iter().map(|it| it.abs()).sum::<f64>() / 1000.0;
    Ok((0..4).any(|i| (after[i] - before[i]).abs() > MOST_DRIFT * before[i].abs() + slack))
}

/// The mean of each channel of RGBA8, as the filter weights it.
fn mean_light(plan: &Conversion<'_>, rgba: &[u8]) -> [f64; 4] {
    const WHITE: u64 = 4095;
    let is_srgb = plan.meaning.color_space == ColorSpace::Srgb;
    let light = |byte| if is_srgb { srgb::to_linear(byte) } else { f64::from(byte) / 255.0 };
    let lights: [u64; 256] =
        std::array::from_fn(|it| (WHITE as f64 * light(it as u8) + 0.5) as u64);
    let least_weight = if plan.meaning.alpha == AlphaMode::Straight { 0 } else { 255 };
    let sums = sum_parts(rgba, |part| {
        // Red and green are summed in the halves of one word, and so are blue and alpha.
        let [first, second] = part.iter().fold([0; 2], |[first, second], &[r, g, b, a]| {
            let ([r, g, b], weight) =
                ([r, g, b].map(|it| lights[usize::from(it)]), u64::from(a | least_weight));
            [first + (r | g << 32) * weight, second + b * weight + (u64::from(a) << 32)]
        });
        [first & 0xffff_ffff, first >> 32, second & 0xffff_ffff, WHITE * (second >> 32)]
    });
    sums.map(|sum| sum / (255 * WHITE) as f64)
}

fn shares_of_zeros(rgba: &[u8]) -> [f64; 4] {
    let count =
        |all: [u32; 4], texel: &[u8; 4]| std::array::from_fn(|i| all[i] + u32::from(texel[i] == 0));
    sum_parts(rgba, |part| part.iter().fold([0; 4], count).map(u64::from))
}

/// Adds up four sums of each part of 4,096 texels, and divides them by the number of all texels.
fn sum_parts(rgba: &[u8], of_part: impl Fn(&[[u8; 4]]) -> [u64; 4] + Send + Sync) -> [f64; 4] {
    let parts = rgba.as_chunks().0.par_chunks(1 << 12).with_min_len(16).map(of_part);
    let sums = parts.reduce(|| [0; 4], |a, b| std::array::from_fn(|i| a[i] + b[i]));
    sums.map(|sum| sum as f64 / (rgba.len() / 4) as f64)
}
