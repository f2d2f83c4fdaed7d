//! Error of blocks against their images, pooled over all texels.

use anyhow::Result;
use dxtc::{Codec, Format};

use crate::corpus::Image;

/// The most that one image adds to the mean PSNR, since an exact one would make it infinite.
const MEAN_CAP: f64 = 60.0;

/// Sums of squared errors.
#[derive(Default)]
pub struct Errors {
    texels: u64,
    channels: [f64; 4],
    /// Colour error times source alpha squared.
    visible: f64,
    /// Colour error through each vendor's decoder. DXT5 only.
    amd: u64,
    nvidia: u64,
    /// The RGBA PSNR of each image.
    each: Vec<f64>,
    /// Texels whose alpha was 0 or 255 and decodes to something else.
    pub moved: u64,
}

impl Errors {
    pub fn measure(format: Format, images: &[Image], outputs: &[Vec<u8>]) -> Result<Self> {
        let mut sums = Self::default();
        for (image, blocks) in images.iter().zip(outputs) {
            sums.add_image(image, &levels(format, blocks, image)?);
            if format == Format::Dxt5 {
                for (texels, block) in image.blocks().zip(blocks.as_chunks().0) {
                    sums.amd += color_error(&texels, block, amd_thirds);
                    sums.nvidia += color_error(&texels, block, nvidia_thirds);
                }
            }
        }
        Ok(sums)
    }

    /// `decoded` has the image's RGBA values, in 8-bit levels.
    pub fn add_image(&mut self, image: &Image, decoded: &[f32]) {
        let mut own = Self::default();
        for (source, got) in image.rgba.as_chunks().0.iter().zip(decoded.as_chunks().0) {
            self.add(*source, *got);
            own.add(*source, *got);
        }
        self.each.push(own.rgba());
    }

    fn add(&mut self, source: [u8; 4], got: [f32; 4]) {
        let squares = [0, 1, 2, 3].map(|c| f64::from(f32::from(source[c]) - got[c]).powi(2));
        self.texels += 1;
        self.channels = [0, 1, 2, 3].map(|c| self.channels[c] + squares[c]);
        self.visible += squares[..3].iter().sum::<f64>() * f64::from(source[3]).powi(2);
        self.moved += u64::from(matches!(source[3], 0 | 255) && got[3] != f32::from(source[3]));
    }

    fn psnr(&self, sum: f64, channels: usize) -> f64 {
        10.0 * (255.0 * 255.0 * self.texels as f64 * channels as f64 / sum).log10()
    }

    /// PSNR of the first `channels` of red, green and blue.
    pub fn color(&self, channels: usize) -> f64 {
        self.psnr(self.channels[..channels].iter().sum(), channels)
    }

    pub fn rgba(&self) -> f64 {
        self.psnr(self.channels.iter().sum(), 4)
    }

    /// The average of the images' own RGBA PSNR. It favours smooth images, where pooling favours
    /// noisy ones.
    pub fn mean(&self) -> f64 {
        self.each.iter().map(|psnr| psnr.min(MEAN_CAP)).sum::<f64>() / self.each.len() as f64
    }

    pub fn alpha(&self) -> f64 {
        self.psnr(self.channels[3], 1)
    }

    pub fn visible(&self) -> f64 {
        self.psnr(self.visible / (255.0 * 255.0), 3)
    }

    pub fn amd(&self) -> f64 {
        self.psnr(self.amd as f64, 3)
    }

    pub fn nvidia(&self) -> f64 {
        self.psnr(self.nvidia as f64, 3)
    }
}

/// The decoded values in 8-bit levels. BC4 and BC5 are not rounded, as a sampler does not.
fn levels(format: Format, blocks: &[u8], image: &Image) -> Result<Vec<f32>> {
    let (codec, (width, height)) = (Codec::cpu(), (image.width, image.height));
    Ok(match format {
        Format::Bc4 | Format::Bc5 => codec
            .decode_floats(format, blocks, width, height)?
            .iter()
            .map(|it| 255.0 * it)
            .collect(),
        _ => codec.decode(format, blocks, width, height)?.into_iter().map(f32::from).collect(),
    })
}

/// The squared colour error of a DXT5 block whose indices 2 and 3 come from `thirds`, which takes
/// the channel's bits and its two stored endpoints.
fn color_error(
    texels: &[[u8; 4]; 16],
    block: &[u8; 16],
    thirds: impl Fn(u32, i32, i32) -> [i32; 2],
) -> u64 {
    let color_bits = u128::from_le_bytes(*block) >> 64;
    let indices = (color_bits >> 32) as usize;
    let mut sum = 0;
    for (channel, (shift, bits)) in [(11, 5), (5, 6), (0, 5)].into_iter().enumerate() {
        let [a, b] = [0, 16].map(|at| (color_bits >> (at + shift)) as i32 & ((1 << bits) - 1));
        let [near_a, near_b] = thirds(bits, a, b);
        let palette = [widen(bits, a), widen(bits, b), near_a, near_b];
        for (i, texel) in texels.iter().enumerate() {
            sum += (palette[indices >> (2 * i) & 3] - i32::from(texel[channel])).pow(2);
        }
    }
    sum as u64
}

fn widen(bits: u32, value: i32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

// Both formulas are from Fabian Giesen, "GPU BCn decoding".
fn amd_thirds(bits: u32, a: i32, b: i32) -> [i32; 2] {
    [21, 43].map(|w| ((64 - w) * widen(bits, a) + w * widen(bits, b) + 32) >> 6)
}

fn nvidia_thirds(bits: u32, a: i32, b: i32) -> [i32; 2] {
    if bits == 5 {
        return [((2 * a + b) * 22) >> 3, ((a + 2 * b) * 22) >> 3];
    }
    let (a, b) = (widen(bits, a), widen(bits, b));
    let step = 80 * (b - a) + ((b - a) >> 2);
    [a + ((128 + step) >> 8), b + ((128 - step) >> 8)]
}
