//! Measures what a float source loses to the range of its result.

use super::level::{Level, Stage};
use crate::error::Result;
use crate::format::HALF_MAX;
use crate::process::plan::{CLIPS_ABOVE, CLIPS_BELOW, Conversion};
use crate::process::steps::finite;
use crate::texture::{Clipping, Storage, Wide};

/// Returns `None` if nothing is clipped. Floats are measured in the result's `base` level, since a
/// sun that is spread over larger texels may fit. Integers are measured in the source.
pub(super) fn measure(plan: &Conversion<'_>, base: &Level<'_>) -> Result<Option<Clipping>> {
    let (request, storage, to_floats) = (&plan.request, plan.storage, plan.level_type.is_float());
    if !request.source.texel_type.is_float() {
        return Ok(None);
    }
    let drops_sign = match storage {
        Storage::Blocks(format) => !format.info().is_signed,
        _ => matches!(storage, Storage::Wide(Wide::R11G11B10 | Wide::R9G9B9E5)),
    };
    let most = if let Storage::Wide(wide) = storage { wide.greatest_float() } else { HALF_MAX };
    // Photographs have slightly negative texels, which are rightly dropped.
    let loses_sign = to_floats
        && drops_sign
        && plan.options().named_storage().is_some()
        && request.negatives_matter()?;
    let (floor, ceiling) = match storage.unit().is_signed() {
        _ if loses_sign => (-CLIPS_BELOW, most),
        _ if to_floats && (most > HALF_MAX || most == HALF_MAX && !request.exceeds_halves()) => {
            return Ok(None);
        }
        _ if to_floats => (-most, most),
        true => (-1.0 - CLIPS_BELOW, 1.0 + CLIPS_ABOVE),
        false => (-CLIPS_BELOW, 1.0 + CLIPS_ABOVE),
    };
    let values = match base.stage {
        Stage::Filtered if to_floats && !loses_sign => {
            base.values.view().then(&plan.steps.after_filtering)
        }
        _ => plan.decoder.values(0)?.then(&plan.steps.edit),
    };

    let (none, channels) = ((0, f32::MAX, f32::MIN), storage.channel_count().min(3));
    let merge = |a: (u64, f32, f32), b: (u64, f32, f32)| (a.0 + b.0, a.1.min(b.1), a.2.max(b.2));
    let of_texel = |value: [f32; 4]| {
        // `min` and `max` pass over NaN.
        let all = value[..channels].iter().map(|&it| (0, finite(it), finite(it)));
        let (_, least, greatest) = all.fold(none, merge);
        (u64::from(least < floor || greatest > ceiling), least, greatest)
    };
    let (clipped, least, greatest) = values.reduce(none, of_texel, merge);
    let range = [least, greatest].map(|value| (value + 0.0).to_bits());
    Ok((clipped > 0).then_some(Clipping { texels: clipped, total: values.count() as u64, range }))
}
