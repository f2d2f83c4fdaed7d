//! Rate-distortion curves: the packed size against the error, as the strength of RDO rises.

use std::io::Write;

use anyhow::Result;
use dxtc::{Codec, Format, Options};
use flate2::{Compression, write::DeflateEncoder};
use rayon::prelude::*;

use crate::corpus::{Image, megapixels};
use crate::error::Errors;

/// What one strength gives over all images. The sizes are in bits a texel.
#[derive(Clone, Copy)]
pub struct Point {
    pub strength: f64,
    pub zstd: f64,
    pub deflate: f64,
    pub psnr: f64,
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
        let bits = |pack: fn(&[u8]) -> std::io::Result<Vec<u8>>| -> Result<f64> {
            let lens = outputs.par_iter().with_max_len(1).map(|blocks| Ok(pack(blocks)?.len()));
            Ok(8.0 * lens.sum::<Result<usize>>()? as f64 / (1e6 * megapixels(images)))
        };
        let errors = Errors::measure(format, images, &outputs)?;
        Ok(Self {
            strength: strength.into(),
            zstd: bits(|blocks| zstd::bulk::compress(blocks, 19))?,
            deflate: bits(deflate)?,
            psnr: match format {
                Format::Bc4 => errors.color(1),
                Format::Bc5 => errors.color(2),
                Format::Dxt1 => errors.color(3),
                _ => errors.rgba(),
            },
        })
    }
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

    /// The per cent of the size that a point saves, with Zstandard and with Deflate.
    pub fn saved(&self, point: &Point) -> [f64; 2] {
        let plain = self.points[0];
        [point.zstd / plain.zstd, point.deflate / plain.deflate].map(|left| 100.0 * (1.0 - left))
    }

    /// Interpolates linearly where the curve first falls to this PSNR, if it ever does.
    pub fn at(&self, psnr: f64) -> Option<Point> {
        let pair = self.points.windows(2).find(|it| it[0].psnr > psnr && psnr >= it[1].psnr)?;
        let (a, b) = (pair[0], pair[1]);
        let mix = |from: f64, to: f64| from + (to - from) * (a.psnr - psnr) / (a.psnr - b.psnr);
        Some(Point {
            strength: mix(a.strength, b.strength),
            zstd: mix(a.zstd, b.zstd),
            deflate: mix(a.deflate, b.deflate),
            psnr,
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
