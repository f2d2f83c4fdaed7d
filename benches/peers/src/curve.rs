//! Rate-distortion curves: the packed size against the error, as the strength of RDO rises.

use std::io::Write;

use anyhow::Result;
use dxtc::{Codec, Format, Options};
use flate2::{Compression, write::DeflateEncoder};
use rayon::prelude::*;

use crate::corpus::{Image, megapixels};
use crate::error::Errors;

/// What one strength gives over all images. The sizes are in bits a texel.
pub struct Point {
    pub strength: f64,
    pub zstd: f64,
    pub deflate: f64,
    pub psnr: f64,
    /// Each image's own PSNR. An interpolated point has none.
    each: Vec<f64>,
}

/// A format's points in order of strength. The first has no RDO.
pub struct Curve {
    pub name: &'static str,
    pub format: Format,
    pub points: Vec<Point>,
}

impl Point {
    /// Encodes at `balanced`, and packs each image's blocks alone. It uses all cores.
    pub fn measure(format: Format, strength: u8, images: &[Image]) -> Result<Self> {
        let options = Options::new(format).rdo(strength);
        let encode = |image: &Image| Codec::cpu().encode(image.view()?, &options);
        let outputs = images.par_iter().map(encode).collect::<dxtc::Result<Vec<_>>>()?;
        let each = images.par_chunks(1).zip(outputs.par_chunks(1));
        Ok(Self {
            strength: strength.into(),
            zstd: packed_bits(images, &outputs, zstandard)?,
            deflate: packed_bits(images, &outputs, deflate)?,
            psnr: psnr(format, images, &outputs)?,
            each: each.map(|(image, output)| psnr(format, image, output)).collect::<Result<_>>()?,
        })
    }
}

/// The bits a texel of the images' blocks, when each image is packed alone.
pub fn packed_bits(
    images: &[Image],
    outputs: &[Vec<u8>],
    pack: fn(&[u8]) -> std::io::Result<Vec<u8>>,
) -> Result<f64> {
    let lens = outputs.par_iter().with_max_len(1).map(|blocks| Ok(pack(blocks)?.len()));
    Ok(8.0 * lens.sum::<Result<usize>>()? as f64 / (1e6 * megapixels(images)))
}

/// The pooled PSNR of the channels that a format holds.
fn psnr(format: Format, images: &[Image], outputs: &[Vec<u8>]) -> Result<f64> {
    let errors = Errors::measure(format, images, outputs)?;
    Ok(match format {
        Format::Bc4 => errors.color(1),
        Format::Bc5 => errors.color(2),
        Format::Dxt1 => errors.color(3),
        _ => errors.rgba(),
    })
}

pub fn zstandard(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    zstd::bulk::compress(bytes, 19)
}

fn deflate(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    encoder.finish()
}

impl Curve {
    /// The decibels that a point has lost to RDO.
    pub fn loss(&self, point: &Point) -> f64 {
        self.points[0].psnr - point.psnr
    }

    /// The least, the median and the greatest of the images' own losses. It leaves out images that
    /// are exact without RDO, since any error in one is an infinite loss.
    pub fn spread(&self, point: &Point) -> Option<[f64; 3]> {
        let pairs = self.points[0].each.iter().zip(&point.each);
        let mut losses: Vec<f64> = pairs
            .filter(|(plain, _)| plain.is_finite())
            .map(|(plain, psnr)| plain - psnr)
            .collect();
        losses.sort_by(f64::total_cmp);
        let last = losses.len().checked_sub(1)?;
        Some([losses[0], f64::midpoint(losses[last / 2], losses[last.div_ceil(2)]), losses[last]])
    }

    /// The per cent of the size that a point saves, with Zstandard and with Deflate.
    pub fn saved(&self, point: &Point) -> [f64; 2] {
        let plain = &self.points[0];
        [point.zstd / plain.zstd, point.deflate / plain.deflate].map(|left| 100.0 * (1.0 - left))
    }

    /// Interpolates linearly where the curve first falls to this PSNR, if it ever does.
    pub fn at(&self, psnr: f64) -> Option<Point> {
        let pair = self.points.windows(2).find(|it| it[0].psnr > psnr && psnr >= it[1].psnr)?;
        let (a, b) = (&pair[0], &pair[1]);
        let mix = |from: f64, to: f64| from + (to - from) * (a.psnr - psnr) / (a.psnr - b.psnr);
        Some(Point {
            strength: mix(a.strength, b.strength),
            zstd: mix(a.zstd, b.zstd),
            deflate: mix(a.deflate, b.deflate),
            psnr,
            each: Vec::new(),
        })
    }
}

/// Points of another encoder for DXT5, as bits a texel with Zstandard and RGBA dB.
pub struct Peer {
    pub name: &'static str,
    pub points: &'static [[f64; 2]],
}

/// No crate carries bc7enc_rdo's RDO, so these were measured once, by the same method. They hold
/// only for the images of docs/performance.md.
pub const PEERS: [Peer; 2] = [
    Peer {
        name: "bc7enc_rdo, smooth blocks unprotected",
        points: &[[2.733, 35.783], [2.214, 34.892]],
    },
    Peer { name: "bc7enc_rdo, defaults", points: &[[3.025, 35.747]] },
];
