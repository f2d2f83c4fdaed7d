//! Measures the squared errors of each block, as `dxtc compare` does those of an image.

use super::level::PlainLevel;
use crate::error::Result;
use crate::format::{AlphaMode, Content, Footprint, TexelType};
use crate::process::steps::{Step, Values, steps};
use crate::texture::Swizzle;

/// A block's sums of squared errors: of the colour channels that the format stores; of the colour
/// as it is shown, which may have a normal's rebuilt Z; of that, weighted by the square of the
/// source's alpha; and of alpha. Only ratios of them are used, so each may have any unit.
pub(super) type Errors = [f32; MEASURES];

pub(super) const MEASURES: usize = 4;
/// The place of alpha's error. Those of colour come before it.
pub(super) const ALPHA: usize = 3;

/// Measures each of a level's `blocks` against its texels. Both are taken as straight colour.
pub(super) fn measure(level: &PlainLevel<'_>, blocks: &[u8]) -> Result<Vec<Errors>> {
    let (format, meaning) = (level.options.format, level.plan.meaning);
    let (channels, content) = (format.info().channels, format.info().content);
    let stored = if content == Content::SwizzledXy { 2 } else { channels.min(3) };
    let rebuilds_z = stored == 2 && meaning.is_normal_map;
    let is_multiplied = meaning.alpha == AlphaMode::Premultiplied;
    let divide = Step::Divide { in_light: meaning.multiplies_in_light };
    let decoding = steps([
        Step::Swizzle(Swizzle::X_FROM_ALPHA).when(content.is_swizzled_normal()),
        Step::Swizzle(Swizzle::GREY).when(stored == 1),
        Step::RebuildZ { is_signed: false }.when(rebuilds_z),
        divide.when(is_multiplied || meaning.premultiplies),
    ]);
    // A sampler does not round BC4 and BC5 to bytes.
    let is_fine = format.unrounded_layout().is_some();
    let common = if is_fine { TexelType::Rgba32Float } else { TexelType::Rgba8 };
    let shown = if stored == 2 && !rebuilds_z { 2 } else { 3 };
    level.map_bands(blocks, |image, blocks| {
        let size = image.size();
        let source = Values::new(image.texel_type(), image.to_vec());
        let source = source.then(&divide.when(is_multiplied)).into_texels(common)?;
        let decoded = Values::new(common, level.decode(blocks, size, common)?);
        let decoded = decoded.then(&decoding).into_texels(common)?;
        let (images, channels) = ([&*source, &*decoded], [stored, shown]);
        let footprint = format.footprint();
        Ok(match is_fine {
            true => sum::<16>(images, size.0, footprint, channels, bytemuck::cast),
            false => sum(images, size.0, footprint, channels, |texel| {
                let word = u32::from_le_bytes(texel);
                let channel = |shift: u32| (word >> shift & 255) as f32;
                [channel(0), channel(8), channel(16), channel(24)]
            }),
        })
    })
}

/// Sums the errors of texels with `N` bytes, in a fixed order, so that every machine gets the same.
/// It goes down the columns of a row of blocks first, which the compiler can vectorise.
fn sum<const N: usize>(
    [source, decoded]: [&[u8]; 2],
    width: u32,
    footprint: Footprint,
    [stored, shown]: [usize; 2],
    read: impl Fn([u8; N]) -> [f32; 4],
) -> Vec<Errors> {
    let counts = |is_counted: bool| f32::from(u8::from(is_counted));
    let (stores_green, stores_blue) = (counts(stored > 1), counts(stored > 2));
    let (shows_blue, width) = (counts(shown > 2), width as usize);
    let band = N * width * footprint.height as usize;
    let mut errors = Vec::new();
    for (source, decoded) in source.chunks(band).zip(decoded.chunks(band)) {
        let mut columns = [(); MEASURES].map(|()| vec![0.0_f32; width]);
        let [own, color, visible, alpha] = columns.each_mut().map(|it| &mut it[..]);
        let (own, color) = (&mut own[..width], &mut color[..width]);
        let (visible, alpha) = (&mut visible[..width], &mut alpha[..width]);
        for (source, decoded) in source.chunks(N * width).zip(decoded.chunks(N * width)) {
            let source = &source.as_chunks::<N>().0[..width];
            let decoded = &decoded.as_chunks::<N>().0[..width];
            for x in 0..width {
                let (from, to) = (read(source[x]), read(decoded[x]));
                let square = |at: usize| (from[at] - to[at]) * (from[at] - to[at]);
                let all = square(0) + square(1) + shows_blue * square(2);
                own[x] += square(0) + stores_green * square(1) + stores_blue * square(2);
                color[x] += all;
                visible[x] += all * (from[3] * from[3]);
                alpha[x] += square(3);
            }
        }
        let first = errors.len();
        errors.resize(first + width.div_ceil(footprint.width as usize), [0.0; MEASURES]);
        for (at, sums) in columns.iter().enumerate() {
            for (block, sums) in
                errors[first..].iter_mut().zip(sums.chunks(footprint.width as usize))
            {
                block[at] = sums.iter().sum();
            }
        }
    }
    errors
}

/// The sums over all blocks.
pub(super) fn total(errors: &[Errors]) -> [f64; MEASURES] {
    let mut sums = [0.0; MEASURES];
    for block in errors {
        for at in 0..MEASURES {
            sums[at] += f64::from(block[at]);
        }
    }
    sums
}
