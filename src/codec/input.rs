//! Converts a caller's texels to those that an encoder takes.

use crate::error::Result;
use crate::format::dxt::fractions;
use crate::format::{Options, TexelType};
use crate::sync::parallel_map;
use crate::texture::{Bands, Converter, ImageView, zeroed};

/// This many texels are enough work to be worth handing to another thread.
const BAND_TEXELS: u32 = 1 << 15;

/// The options for an image whose texels are not of the format's type. BC4 and BC5 fit what lies
/// between the levels of a byte, if anything does. So a wider copy of bytes gives their blocks.
pub(super) fn options_for(image: ImageView<'_>, options: &Options) -> Options {
    let (format, mut row) = (options.format, vec![0; 4 * image.width() as usize]);
    let has_fractions = |y| {
        pack_fractions(image.rows(y..y + 1), options, &mut row);
        let mut stored = row.chunks(4).flat_map(|texel| &texel[2..2 + format.info().channels]);
        stored.any(|&byte| byte != fractions::WHOLE)
    };
    let is_finer = format.unrounded_layout().is_some() && (0..image.height()).any(has_fractions);
    if is_finer { options.with_fractions() } else { *options }
}

/// Converts an image, or a band of it, under the options that [`options_for`] gave.
pub(super) fn convert(image: ImageView<'_>, options: &Options) -> Result<Vec<u8>> {
    let (own, info) = (options.format.texel_type(), options.format.info());
    if !options.fit.has_fractions {
        return Converter::new(image.texel_type(), own, info.is_signed).image(image);
    }
    let mut rgba = zeroed(4 * u128::from(image.width()) * u128::from(image.height()))?;
    let bands = Bands::new(image.size(), BAND_TEXELS, 1);
    parallel_map(bands.rows().zip(rgba.chunks_mut(bands.byte_len(own))), |(rows, out)| {
        pack_fractions(image.rows(rows), options, out);
    });
    Ok(rgba)
}

fn pack_fractions(image: ImageView<'_>, options: &Options, out: &mut [u8]) {
    let (from, is_signed) = (image.texel_type(), options.format.info().is_signed);
    let reader = Converter::new(from, TexelType::Rgba32Float, is_signed);
    // In an unsigned format, −1 to 1 of signed integers becomes 0 to 1.
    let is_biased = from == TexelType::Rgba16Signed && !is_signed;
    let mut row = vec![[0.0_f32; 4]; image.width() as usize];
    for (y, out) in (0..).zip(out.as_chunks_mut().0.chunks_mut(row.len())) {
        reader.fill(image.row(y), bytemuck::cast_slice_mut(&mut row));
        for (to, &[red, green, ..]) in out.iter_mut().zip(&row) {
            let values = [red, green].map(|it| if is_biased { 0.5 * it + 0.5 } else { it });
            *to = fractions::pack(values, is_signed);
        }
    }
}
