//! Speed of the decoders, beside a copy of what they write.

use anyhow::{Context, Result, ensure};
use dxtc::{Codec, Format, Options};

use crate::astcenc;
use crate::corpus::{Image, megapixels};
use crate::race::{Contender, Rules, speedup};
use crate::table::{self, Targets, figure};

const COPY: &str = "memory copy";

struct Encoded {
    blocks: Vec<u8>,
    decoded: Vec<u8>,
    width: u32,
    height: u32,
}

/// A format, and how each peer decodes it.
pub struct Decoders {
    format: Format,
    etcpak: fn(&[u8], u32, u32, &mut [u8]),
    bcdec: fn(&Encoded, &mut [u8]),
    image_dds: dds::Format,
    /// How far the format lets one decoder's values be from another's.
    rounding: u8,
    /// The peer that ours is held to, and by how many times.
    target: (&'static str, f64),
}

pub const DXT5: Decoders = Decoders {
    format: Format::Dxt5,
    etcpak: ctt_etcpak::decode::decode_bc3_into,
    bcdec: |input, out| by_block(input, out, bcdec_rs::bc3),
    image_dds: dds::Format::BC3_UNORM,
    rounding: 2,
    target: ("etcpak", 2.0),
};

pub const BC7: Decoders = Decoders {
    format: Format::Bc7,
    etcpak: ctt_etcpak::decode::decode_bc7_into,
    bcdec: |input, out| by_block(input, out, bcdec_rs::bc7),
    image_dds: dds::Format::BC7_UNORM,
    rounding: 0,
    target: ("bcdec_rs", 4.0),
};

pub fn run(rules: &Rules, images: &[Image], decoders: &Decoders) -> Result<()> {
    race(rules, images, (decoders.format, decoders.rounding), peers(decoders), decoders.target)
}

/// ASTC at each footprint, which must decode exactly as astcenc does.
pub fn astc(rules: &Rules, images: &[Image], formats: &[Format]) -> Result<()> {
    for &format in formats {
        let mut decoder = astcenc::Decoder::new(format)?;
        let peer = Contender::new("astcenc", move |input: &Encoded, out| {
            decoder.decode(&input.blocks, (input.width, input.height), out)
        });
        race(rules, images, (format, 0), vec![peer], ("astcenc", 1.0))?;
    }
    Ok(())
}

/// Races ours, the peers and a copy. The pairs are as in [`Decoders`].
fn race(
    rules: &Rules,
    images: &[Image],
    (format, rounding): (Format, u8),
    peers: Vec<Contender<'static, Encoded>>,
    (peer, floor): (&str, f64),
) -> Result<()> {
    println!("## Decoding {} on one thread\n", format.name().to_uppercase());
    let mut inputs = Vec::new();
    for image in images {
        let Image { width, height, .. } = *image;
        let blocks = Codec::cpu().encode(image.view()?, &Options::new(format))?;
        let decoded = Codec::cpu().decode(format, &blocks, width, height)?;
        inputs.push(Encoded { blocks, decoded, width, height });
    }
    let codec = Codec::cpu();
    let ours = Contender::new("dxtc", move |input: &Encoded, out| {
        Ok(codec.decode_into(format, &input.blocks, input.width, input.height, out)?)
    });
    let copy = Contender::plain(COPY, |input: &Encoded, out| out.copy_from_slice(&input.decoded));
    let contenders = [ours].into_iter().chain(peers).chain([copy]).collect();
    let finishes = rules.race(contenders, &inputs, |input| input.decoded.len())?;

    let mut rows = Vec::new();
    for finish in &finishes {
        // Decoders round differently, but one that is far off was called wrongly.
        let mut pairs =
            inputs.iter().zip(&finish.outputs).flat_map(|(i, o)| i.decoded.iter().zip(o));
        let agrees = pairs.all(|(a, b)| a.abs_diff(*b) <= rounding);
        ensure!(agrees, "{} decodes otherwise", finish.name);
        let mut row = vec![finish.name.clone(), figure(megapixels(images) / finish.seconds)];
        let share = speedup(&finishes, &finish.name, COPY);
        row.push(share.map_or_else(String::new, |share| format!("{:.0}%", 100.0 * share)));
        rows.push(row);
    }
    table::print(&["Decoder", "Mpx/s", "Of a copy"], rows);

    let mut targets = Targets::default();
    targets.at_least(
        &format!("Speed: dxtc against {peer}"),
        speedup(&finishes, "dxtc", peer),
        floor,
    );
    targets.print();
    Ok(())
}

fn peers(decoders: &Decoders) -> Vec<Contender<'static, Encoded>> {
    let Decoders { etcpak, bcdec, image_dds, .. } = *decoders;
    vec![
        Contender::plain("etcpak", move |input: &Encoded, out| {
            etcpak(&input.blocks, input.width, input.height, out);
        }),
        Contender::plain("bcdec_rs", bcdec),
        Contender::new("image-dds", move |input: &Encoded, out| {
            let size = dds::Size::new(input.width, input.height);
            let view = dds::ImageViewMut::new(out, size, dds::ColorFormat::RGBA_U8);
            let view = view.context("wrong length")?;
            Ok(dds::decode(&mut &input.blocks[..], view, image_dds, &<_>::default())?)
        }),
    ]
}

/// Decodes an image with a function that writes one block, given the bytes from row to row.
fn by_block(input: &Encoded, out: &mut [u8], decode: impl Fn(&[u8], &mut [u8], usize)) {
    let pitch = 4 * input.width as usize;
    for (blocks, rows) in input.blocks.chunks(pitch).zip(out.chunks_mut(4 * pitch)) {
        for (n, block) in blocks.chunks_exact(16).enumerate() {
            decode(block, &mut rows[16 * n..], pitch);
        }
    }
}
