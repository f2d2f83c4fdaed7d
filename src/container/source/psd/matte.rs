//! Photoshop stores the merged image of transparent layers blended over white. This undoes that.

use crate::format::TexelType;
use crate::texture::Converter;

/// The texels that are converted to floats at a time.
const RUN: usize = 1024;

/// Other programs store straight colour. That stays as it is, and is told by having texels that are
/// too dark to have been blended.
pub(super) fn remove(texel_type: TexelType, rgba: &mut [u8]) {
    let floats = TexelType::Rgba32Float;
    let read = |run: &[u8]| {
        let mut values = vec![[0.0_f32; 4]; run.len() / texel_type.bytes()];
        Converter::new(texel_type, floats, false).fill(run, bytemuck::cast_slice_mut(&mut values));
        values
    };
    // This allows for rounding, and for the negative values of opaque light.
    let fits =
        |&[r, g, b, alpha]: &[f32; 4]| alpha >= 1.0 || r.min(g).min(b) + alpha > 252.5 / 255.0;
    if !rgba.chunks(RUN * texel_type.bytes()).all(|run| read(run).iter().all(fits)) {
        return;
    }
    for run in rgba.chunks_mut(RUN * texel_type.bytes()) {
        let mut values = read(run);
        for [color @ .., alpha] in values.iter_mut().filter(|it| it[3] > 0.0 && it[3] < 1.0) {
            *color = color.map(|value| (1.0 - (1.0 - value) / *alpha).max(0.0));
        }
        Converter::new(floats, texel_type, false).fill(bytemuck::cast_slice(&values), run);
    }
}
