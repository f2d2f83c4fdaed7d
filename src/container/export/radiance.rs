//! Writes Radiance HDR, with runs wherever the width allows them. The format has no alpha.

use image::Rgba32FImage;

use crate::container::source::radiance::{RUN_WIDTHS, step};

pub(crate) fn write(picture: &Rgba32FImage) -> Vec<u8> {
    let (width, height) = picture.dimensions();
    let mut file =
        format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n").into_bytes();
    for row in picture.rows() {
        let row: Vec<_> = row.map(|texel| rgbe([texel[0], texel[1], texel[2]])).collect();
        if RUN_WIDTHS.contains(&row.len()) {
            file.extend([[2, 2], (width as u16).to_be_bytes()].as_flattened());
            for channel in 0..4 {
                write_runs(&row.iter().map(|texel| texel[channel]).collect::<Vec<_>>(), &mut file);
            }
        } else {
            // Among whole texels, mantissas that are all 1 would be read as a run. Only the value
            // 2⁻¹³⁵ has them.
            file.extend(row.iter().flat_map(|&it| if it[..3] == [1; 3] { [0; 4] } else { it }));
        }
    }
    file
}

/// The nearest texel. NaN and negative values become 0, and infinity the largest value.
fn rgbe(color: [f32; 3]) -> [u8; 4] {
    // `max` returns the other value for NaN.
    let color = color.map(|value| f64::from(value.max(0.0)).min(255.0 * step(u8::MAX)));
    let largest = color.into_iter().fold(0.0, f64::max);
    // This exponent puts the largest mantissa from 128 to 256. Rounding may need the next one.
    let exponent = ((largest.to_bits() >> 52) as i32 - 1023 + 129).max(1) as u8;
    let exponent = exponent + u8::from(largest / step(exponent) >= 255.5);
    match color.map(|value| (value / step(exponent)).round() as u8) {
        [0, 0, 0] => [0; 4],
        [r, g, b] => [r, g, b, exponent],
    }
}

fn write_runs(values: &[u8], file: &mut Vec<u8>) {
    /// A shorter run saves nothing, since it interrupts the plain values around it.
    const SHORTEST_RUN: usize = 4;
    let write_plain = |plain: &[u8], file: &mut Vec<u8>| {
        for some in plain.chunks(128) {
            file.push(some.len() as u8);
            file.extend(some);
        }
    };
    let (mut written, mut at) = (0, 0);
    for same in values.chunk_by(|a, b| a == b) {
        if same.len() >= SHORTEST_RUN {
            write_plain(&values[written..at], file);
            file.extend(same.chunks(127).flat_map(|run| [128 + run.len() as u8, run[0]]));
            written = at + same.len();
        }
        at += same.len();
    }
    write_plain(&values[written..], file);
}
