//! Shrinks the faces of a cube with a box filter that weights by solid angle.
//!
//! A texel in a face's corner covers a fifth of the sphere that one in its middle does. A plain
//! mean counts them alike, so a sun near a corner would gain light in every small level.
//! See <https://www.rorydriscoll.com/2012/01/15/cubemap-texel-solid-angle/>.

use super::faces::{pieces, rows_of_faces};
use crate::error::Result;
use crate::process::steps::{Value, Values};
use crate::sync::parallel_map;
use crate::texture::{Shape, zeroed};

/// Down to this side, a plain mean changes the light of any one texel by less than 2%.
pub(super) const LEAST_PLANAR_SIDE: u32 = 128;

/// Returns single-precision floats. `from` is the side of the faces in `light`.
pub(super) fn shrink(light: &Values<'_>, from: u32, to: Shape) -> Result<Vec<u8>> {
    let (from, side) = (from as usize, to.width as usize);
    let mut out = zeroed(16 * u128::from(to.texels()))?;
    let rows = rows_of_faces(&mut out, side);
    let columns: Vec<_> =
        (0..side).flat_map(|x| spans(x, from, side).map(move |it| (x, it))).collect();
    parallel_map(rows.into_iter().enumerate(), |(y, outs)| {
        let (mut sums, mut totals) = (vec![[0.0; 4]; side * outs.len()], vec![0.0; side]);
        let mut row: Vec<Value> = vec![[0.0; 4]; from];
        for (source_y, down) in spans(y, from, side) {
            let angles: Vec<_> =
                columns.iter().map(|&(_, (_, across))| solid_angle(across, down)).collect();
            columns.iter().zip(&angles).for_each(|(&(x, _), angle)| totals[x] += angle);
            for (face, sums) in sums.chunks_mut(side).enumerate() {
                light.read_from((face * from + source_y) * from, &mut row);
                for (&(x, (source_x, _)), angle) in columns.iter().zip(&angles) {
                    sums[x] =
                        std::array::from_fn(|i| sums[x][i] + angle * f64::from(row[source_x][i]));
                }
            }
        }
        for (out, sums) in outs.into_iter().zip(sums.chunks(side)) {
            for ((texel, sum), total) in
                out.as_chunks_mut::<16>().0.iter_mut().zip(sums).zip(&totals)
            {
                *texel = bytemuck::cast(sum.map(|it| ((it / total) as f32).to_le_bytes()));
            }
        }
    });
    Ok(out)
}

/// The source texels under new texel number `index` of `to`, each with the ends of its piece of that
/// texel. A face spans −1 to 1.
fn spans(index: usize, from: usize, to: usize) -> impl Iterator<Item = (usize, [f64; 2])> {
    let place = move |end: u64| 2.0 * end as f64 / (from * to) as f64 - 1.0;
    pieces(index, to, from).map(move |(source, ends)| (source, ends.map(place)))
}

fn solid_angle([left, right]: [f64; 2], [top, bottom]: [f64; 2]) -> f64 {
    // A small piece is as good as flat, and that saves the arc tangents.
    if (right - left).max(bottom - top) < 1.0 / 16.0 {
        let square =
            1.0 + 0.25 * ((left + right) * (left + right) + (top + bottom) * (top + bottom));
        return (right - left) * (bottom - top) / (square * square.sqrt());
    }
    let from_middle = |x: f64, y: f64| libm::atan(x * y / (1.0 + x * x + y * y).sqrt());
    from_middle(right, bottom) - from_middle(left, bottom) - from_middle(right, top)
        + from_middle(left, top)
}
