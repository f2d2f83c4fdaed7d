//! Measures the squared errors of each block, as `dxtc compare` does those of an image.

use super::level::PlainLevel;
use crate::error::Result;
use crate::format::{AlphaMode, Content, TexelType};
use crate::process::steps::{Step, Values, steps};
use crate::texture::Swizzle;

/// A block's sums of squared errors: of the colour channels that the format stores; of those and a
/// normal's rebuilt Z; of that colour, weighted by the square of the source's alpha; and of alpha.
/// Only ratios of them are used, so each may have any unit.
pub(super) type Errors = [f32; MEASURES];

pub(super) const MEASURES: usize = 4;
/// The place of alpha's error. Those of colour come before it.
pub(super) const ALPHA: usize = 3;

/// Each channel's sum of squared errors: as they are, and weighted.
type Sums = [[f32; 4]; 2];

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
        Step::RebuildZ { is_signed: false }.when(rebuilds_z),
        divide.when(is_multiplied || meaning.premultiplies),
    ]);
    // A sampler does not round BC4 and BC5 to bytes.
    let is_fine = format.unrounded_layout().is_some();
    let common = if is_fine { TexelType::Rgba32Float } else { TexelType::Rgba8 };
    let shown = stored + usize::from(rebuilds_z);
    level.map_bands(blocks, |image, blocks| {
        let size = image.size();
        let source = Values::new(image.texel_type(), image.to_vec());
        let source = source.then(&divide.when(is_multiplied)).into_texels(common)?;
        let decoded = Values::new(common, level.decode(blocks, size, common)?);
        let decoded = decoded.then(&decoding).into_texels(common)?;
        let sums = match is_fine {
            true => sum::<16>(level, size, [&source, &decoded], bytemuck::cast),
            false => sum::<4>(level, size, [&source, &decoded], |texel| texel.map(f32::from)),
        };
        let total = |sums: &[f32]| sums.iter().sum();
        let errors = |[plain, weighted]: Sums| {
            [total(&plain[..stored]), total(&plain[..shown]), total(&weighted[..shown]), plain[3]]
        };
        Ok(sums.into_iter().map(errors).collect())
    })
}

/// The texels have `N` bytes. They are added in a fixed order, so every machine gets the same sums.
fn sum<const N: usize>(
    level: &PlainLevel<'_>,
    size: (u32, u32),
    images: [&[u8]; 2],
    read: impl Fn([u8; N]) -> [f32; 4],
) -> Vec<Sums> {
    let [source, decoded] = images.map(|image| image.as_chunks::<N>().0);
    level.fold_blocks(size, |[plain, weighted]: &mut Sums, row| {
        for (&from, &to) in source[row.clone()].iter().zip(&decoded[row]) {
            let (from, to) = (read(from), read(to));
            let squares: [f32; 4] = std::array::from_fn(|i| (from[i] - to[i]) * (from[i] - to[i]));
            *plain = std::array::from_fn(|i| plain[i] + squares[i]);
            *weighted = std::array::from_fn(|i| weighted[i] + squares[i] * (from[3] * from[3]));
        }
    })
}

/// The sums over all blocks.
pub(super) fn total(errors: &[Errors]) -> [f64; MEASURES] {
    let add = |sums: [f64; MEASURES], block: &Errors| {
        std::array::from_fn(|measure| sums[measure] + f64::from(block[measure]))
    };
    errors.iter().fold([0.0; MEASURES], add)
}
