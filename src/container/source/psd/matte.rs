//! Photoshop stores the merged image of transparent layers blended over white. This undoes that.

use crate::container::source::picture::{RUN, from_floats, to_floats};
use crate::format::TexelType;

/// Other programs store straight colour. That stays as it is, and is told by having texels that are
/// too dark to have been blended.
pub(super) fn remove(texel_type: TexelType, rgba: &mut [u8]) {
    // This allows for rounding, and for the negative values of opaque light.
    let fits =
        |&[r, g, b, alpha]: &[f32; 4]| alpha >= 1.0 || r.min(g).min(b) + alpha > 252.5 / 255.0;
    if !rgba.chunks(RUN * texel_type.bytes()).all(|run| to_floats(texel_type, run).iter().all(fits))
    {
        return;
    }
    for run in rgba.chunks_mut(RUN * texel_type.bytes()) {
        let mut values = to_floats(texel_type, run);
        for [color @ .., alpha] in values.iter_mut().filter(|it| it[3] > 0.0 && it[3] < 1.0) {
            *color = color.map(|value| (1.0 - (1.0 - value) / *alpha).max(0.0));
        }
        from_floats(texel_type, &values, run);
    }
}
