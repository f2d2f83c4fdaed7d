//! Converts CMYK by its ICC profile. Four inks and alpha do not fit a texel, so this is done as the
//! file is read, and not later as for RGB.

use rayon::prelude::*;

use super::picture::{Header, Inks, RUN, from_floats, to_floats};
use crate::format::{AlphaMode, srgb};
use crate::texture::Press;

/// Returns the sRGB texels that the press makes of the inks, with the alpha of `plain`.
pub(super) fn print(mut inks: Inks, press: &Press, header: Header, plain: &[u8]) -> Vec<u8> {
    let own = header.texel_type;
    let (len, to_word) = (RUN * own.bytes(), srgb::word_finder());
    inks.amounts.par_chunks_mut(len).zip(plain.par_chunks(len)).for_each(|(run, plain)| {
        let (mut values, plain) = (to_floats(own, run), to_floats(own, plain));
        for (amounts, &[.., alpha]) in values.iter_mut().zip(&plain) {
            if inks.are_associated && alpha > 0.0 {
                *amounts = amounts.map(|ink| (ink / alpha).min(1.0));
            }
        }
        press.print(&mut values);
        for (value, &[.., alpha]) in values.iter_mut().zip(&plain) {
            let white = if header.alpha_mode == AlphaMode::Premultiplied { alpha } else { 1.0 };
            *value = value.map(|light| white * f32::from(to_word(light)) / 65_535.0);
            value[3] = alpha;
        }
        from_floats(own, &values, run);
    });
    inks.amounts
}
