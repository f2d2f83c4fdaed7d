//! The size and speed of our KTX2 files with Zstandard, against the reference library.

use anyhow::Result;
use dxtc::{Codec, Container, Format, Texture, WriteOptions};

use crate::corpus::{Image, mosaic};
use crate::race::{Contender, Finish, Rules};
use crate::table::{self, Targets, figure};

const LEVELS: [u8; 2] = [3, 19];
const FORMATS: [(&str, Format); 4] =
    [("DXT1", Format::Dxt1), ("DXT5", Format::Dxt5), ("BC5", Format::Bc5), ("BC7", Format::Bc7)];
const KTX2: WriteOptions = WriteOptions::new(Container::Ktx2);

/// A texture with its mips, and the bytes of its file that come before them.
struct Input {
    texture: Texture,
    head_len: usize,
}

impl Input {
    fn new(source: &Texture, format: Format) -> Result<Self> {
        let texture = Codec::cpu().encode_texture(source, &format.into())?;
        // The index of levels starts at byte 80, and its last entry has the lowest offset.
        let entry = 80 + 24 * (texture.shape().levels as usize - 1);
        let file = texture.to_bytes(&KTX2.zstd_level(1))?;
        Ok(Self { texture, head_len: u64::from_le_bytes(file[entry..][..8].try_into()?) as usize })
    }

    fn our_len(&self, level: u8) -> Result<usize> {
        Ok(self.texture.to_bytes(&KTX2.zstd_level(level))?.len())
    }

    /// The length of the same file, with a frame by the reference library for each mip level.
    fn reference_len(&self, level: u8) -> Result<usize> {
        let mut encoder = zstd::bulk::Compressor::new(level.into())?;
        encoder.include_checksum(true)?;
        let frames = (0..self.texture.shape().levels)
            .map(|mip| Ok(encoder.compress(self.texture.level(mip)?)?.len()));
        Ok(self.head_len + frames.sum::<Result<usize>>()?)
    }
}

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    let version = zstd::zstd_safe::version_string();
    println!("## KTX2 with mips against Zstandard {version}, on one thread\n");
    let mut sets = Vec::new();
    for (name, format) in FORMATS {
        let input = |image: &Image| {
            Input::new(&Texture::from_rgba(image.rgba.clone(), image.width, image.height)?, format)
        };
        sets.push((name, images.iter().map(input).collect::<Result<Vec<_>>>()?));
    }
    let large = Input::new(&mosaic(images, 4096).try_into()?, Format::Dxt5)?;
    sets.push(("DXT5, 4096×4096", vec![large]));

    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    for level in LEVELS {
        let mut worst = None;
        for (name, inputs) in &sets {
            let contenders = vec![
                contender(format!("dxtc, {name}"), level, Input::our_len),
                contender(format!("reference, {name}"), level, Input::reference_len),
            ];
            let finishes = rules.race(contenders, inputs, |_| size_of::<usize>())?;
            let [ours, theirs] = &finishes[..] else { continue };
            let ratios = lens(ours).zip(lens(theirs)).map(|(a, b)| a / b);
            worst = ratios.chain(worst).reduce(f64::max);
            let plain = inputs.iter().map(|it| it.texture.byte_len()).sum::<usize>() as f64;
            let mut row = vec![name.to_string(), level.to_string()];
            row.extend([ours, theirs].map(|it| lens(it).sum::<f64>().to_string()));
            row.extend([ours, theirs].map(|it| figure(plain / 1e6 / it.seconds)));
            rows.push(row);
        }
        targets.at_most(&format!("Size: the worst file at level {level}"), worst, 1.03);
    }
    let header = ["Textures", "Level", "Bytes", "Reference bytes", "MB/s", "Reference MB/s"];
    table::print(&header, rows);
    targets.print();
    Ok(())
}

/// A contender whose output is the length of its file.
fn contender(
    name: String,
    level: u8,
    len: fn(&Input, u8) -> Result<usize>,
) -> Contender<'static, Input> {
    Contender::new(name, move |input, out| {
        out.copy_from_slice(&len(input, level)?.to_ne_bytes());
        Ok(())
    })
}

fn lens(finish: &Finish) -> impl Iterator<Item = f64> {
    finish.outputs.iter().map(|bytes| bytemuck::pod_read_unaligned::<usize>(bytes) as f64)
}
