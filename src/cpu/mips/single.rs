//! Runs the filter for floats at single precision, on a source that is converted as it is read. So
//! the source is never held as floats, which take up to four times its memory.

use fearless_simd::dispatch;

use super::float::FloatFilter;
use crate::cpu::level::level;
use crate::error::Result;
use crate::format::TexelType;
use crate::format::mips::{Edge, Filter, FilterSpace, MipFilter};
use crate::sync::parallel_map;
use crate::texture::{Bands, Shape, zeroed, zeroed_values};

/// The source texels of a band, which stay in the cache between their conversion and the filter.
const BAND_SOURCE_TEXELS: u64 = 1 << 14;

/// Filters a level to another shape, on the current rayon pool. `read` fills a row with the finite
/// values from the texel of some number on.
pub(crate) fn resample_floats(
    read: &(dyn Fn(usize, &mut [[f32; 4]]) + Sync),
    [from, to]: [Shape; 2],
    (kernel, edge): (MipFilter, Edge),
) -> Result<Vec<u8>> {
    let filter = FloatFilter::new(from, to, Filter { space: FilterSpace::HALF, kernel, edge });
    let (level, width, row_len) = (level(), from.width as usize, 16 * to.width as usize);
    let mut out = zeroed(16 * u128::from(to.texels()))?;
    // The wider kernels read rows that the bands share, and each band converts those again.
    let multiple = if kernel == MipFilter::Box { 2 } else { 16 };
    let texels = (BAND_SOURCE_TEXELS * to.texels() / from.texels()).min(1 << 16) as u32;
    let bands = Bands::new((to.width, to.height.saturating_mul(to.images(0))), texels, multiple);
    let band_len = bands.byte_len(TexelType::Rgba32Float);
    let results = parallel_map(bands.rows().zip(out.chunks_mut(band_len)), |(rows, out)| {
        let first = rows.start as usize;
        let mut numbers: Vec<_> =
            (first..first + out.len() / row_len).flat_map(|it| filter.rows_for(it)).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut held = zeroed_values::<[f32; 4]>(numbers.len() as u128 * width as u128)?;
        held.chunks_mut(width).zip(&numbers).for_each(|(row, number)| read(number * width, row));
        let row = |number| {
            let place = numbers.partition_point(|&it| it < number);
            bytemuck::cast_slice(&held[place * width..][..width])
        };
        dispatch!(level, simd => filter.fill::<_, 16>(simd, &row, first, out));
        Ok(())
    });
    results.into_iter().collect::<Result<()>>().map(|()| out)
}
