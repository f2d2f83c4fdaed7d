//! Converts texels from one type to another. No transfer function is applied.

use half::f16;
use half::slice::HalfFloatSliceExt;
use rayon::prelude::*;

use super::bytes::zeroed;
use super::view::ImageView;
use crate::error::Result;
use crate::format::{HALF_MAX, TexelType};

/// The values that are converted at a time, through floats that stay in the cache.
const RUN: usize = 1024;

/// A conversion between two types of texel, through the values that they stand for.
///
/// NaN becomes 0 in an integer type, and values are clamped to its range. Between the float types,
/// NaN and infinity stay what they are, and finite values stay finite.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Converter {
    from: TexelType,
    to: TexelType,
    /// The colour channels of the unsigned integer types stand for −1 to 1.
    is_biased: bool,
}

impl Converter {
    /// `is_signed` says that the texels belong to a signed format. Unsigned integers then stand for
    /// −1 to 1, as they also do opposite signed integers.
    pub fn new(from: TexelType, to: TexelType, is_signed: bool) -> Self {
        Self { from, to, is_biased: is_signed || [from, to].contains(&TexelType::Rgba16Signed) }
    }

    /// Converts an image, on the current rayon pool. The result has no padding between rows.
    pub fn image(self, image: ImageView<'_>) -> Result<Vec<u8>> {
        let row = self.to.bytes() * image.width() as usize;
        let mut out = zeroed(row as u128 * u128::from(image.height()))?;
        let rows = out.par_chunks_mut(row).with_min_len((1 << 18) / row + 1).enumerate();
        rows.for_each(|(y, out)| self.fill(image.row(y as u32), out));
        Ok(out)
    }

    /// Converts as many texels as `out` has room for, on this thread.
    pub fn fill(self, texels: &[u8], out: &mut [u8]) {
        if self.from == self.to {
            return out.copy_from_slice(&texels[..out.len()]);
        }
        let mut values = [0.0; RUN];
        let runs = texels.chunks(RUN / 4 * self.from.bytes());
        for (texels, out) in runs.zip(out.chunks_mut(RUN / 4 * self.to.bytes())) {
            let values = &mut values[..4 * out.len() / self.to.bytes()];
            self.read(texels, values);
            self.write(values, out);
        }
    }

    fn read(self, texels: &[u8], values: &mut [f32]) {
        let words = texels.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word));
        match self.from {
            // The compiler can vectorise these two.
            TexelType::Rgba8 if !self.is_biased => {
                set(values, texels.iter().map(|&it| f32::from(it) / 255.0))
            }
            TexelType::Rgba16 if !self.is_biased => {
                set(values, words.map(|it| f32::from(it) / 65535.0))
            }
            TexelType::Rgba8 => set(
                values,
                texels.iter().enumerate().map(|(i, &byte)| {
                    // 127 and 128 both stand for 0, so that a flat normal is exactly flat.
                    let signed = i32::from(byte) - 127 - i32::from(byte >> 7);
                    if self.biases(i) { signed as f32 / 127.0 } else { f32::from(byte) / 255.0 }
                }),
            ),
            TexelType::Rgba16 => set(
                values,
                words.enumerate().map(|(i, word)| {
                    let value = f32::from(word) / 65535.0;
                    if self.biases(i) { 2.0 * value - 1.0 } else { value }
                }),
            ),
            TexelType::Rgba16Signed => {
                set(values, words.map(|word| (f32::from(word.cast_signed()) / 32767.0).max(-1.0)));
            }
            TexelType::Rgba16Float => {
                let halves = &mut [f16::ZERO; RUN][..values.len()];
                halves.iter_mut().zip(words).for_each(|(to, word)| *to = f16::from_bits(word));
                halves.convert_to_f32_slice(values);
            }
            TexelType::Rgba32Float => {
                let len = 4 * values.len();
                bytemuck::cast_slice_mut(values).copy_from_slice(&texels[..len]);
            }
        }
    }

    fn write(self, values: &mut [f32], out: &mut [u8]) {
        // A cast to an integer saturates, and takes NaN to 0.
        let round = |value: f32, most: f32| (value.clamp(-1.0, 1.0) * most).round() as i32;
        let words = out.as_chunks_mut::<2>().0.iter_mut();
        match self.to {
            TexelType::Rgba8 if !self.is_biased => {
                out.iter_mut().zip(&*values).for_each(|(to, &it)| *to = quantize(it, 255.0) as u8);
            }
            TexelType::Rgba16 if !self.is_biased => {
                words.zip(&*values).for_each(|(to, &it)| *to = quantize(it, 65535.0).to_le_bytes());
            }
            TexelType::Rgba8 => {
                for (i, (to, &value)) in out.iter_mut().zip(&*values).enumerate() {
                    *to = if self.biases(i) {
                        let signed = round(value, 127.0);
                        (signed + 127 + i32::from(signed >= 0)) as u8
                    } else {
                        (value * 255.0 + 0.5) as u8
                    };
                }
            }
            TexelType::Rgba16 => {
                for (i, (to, &value)) in words.zip(&*values).enumerate() {
                    let value = if value.is_nan() { 0.0 } else { value };
                    let value = if self.biases(i) { 0.5 * value + 0.5 } else { value };
                    *to = ((value * 65535.0 + 0.5) as u16).to_le_bytes();
                }
            }
            TexelType::Rgba16Signed => {
                words
                    .zip(&*values)
                    .for_each(|(to, &it)| *to = (round(it, 32767.0) as i16).to_le_bytes());
            }
            TexelType::Rgba16Float => {
                for value in &mut *values {
                    *value =
                        if value.is_finite() { value.clamp(-HALF_MAX, HALF_MAX) } else { *value };
                }
                let halves = &mut [f16::ZERO; RUN][..values.len()];
                halves.convert_from_f32_slice(values);
                words.zip(halves).for_each(|(to, half)| *to = half.to_le_bytes());
            }
            TexelType::Rgba32Float => out.copy_from_slice(bytemuck::cast_slice(values)),
        }
    }

    /// Whether the value at this place among the channels is biased. Alpha never is.
    fn biases(self, place: usize) -> bool {
        self.is_biased && place % 4 < 3
    }
}

fn set(values: &mut [f32], all: impl Iterator<Item = f32>) {
    values.iter_mut().zip(all).for_each(|(to, value)| *to = value);
}

/// `(value * most + 0.5) as u16`, up to `most`, in a form that the compiler can vectorise.
#[inline(always)]
fn quantize(value: f32, most: f32) -> u16 {
    /// The low bits of a sum with this are the whole number nearest to the other operand.
    const SHIFT: f32 = (1 << 23) as f32;
    let scaled = value * most + 0.5;
    let scaled = if scaled > 0.0 { scaled } else { 0.0 };
    let scaled = if scaled < most { scaled } else { most };
    let nearest = scaled + SHIFT;
    (nearest.to_bits() - u32::from(nearest - SHIFT > scaled)) as u16
}
