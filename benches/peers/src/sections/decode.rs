//! Speed of the DXT5 decoders, beside a copy of what they write.

use anyhow::{Context, Result, ensure};
use dxtc::{Codec, Format, Options};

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

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## Decoding DXT5 on one thread\n");
    let mut inputs = Vec::new();
    for image in images {
        let Image { width, height, .. } = *image;
        let blocks = Codec::cpu().encode(image.view()?, &Options::new(Format::Dxt5))?;
        let decoded = Codec::cpu().decode(Format::Dxt5, &blocks, width, height)?;
        inputs.push(Encoded { blocks, decoded, width, height });
    }
    let finishes = rules.race(decoders(), &inputs, |input| input.decoded.len())?;

    let mut rows = Vec::new();
    for finish in &finishes {
        // Decoders round differently, but one that is far off was called wrongly.
        let mut pairs =
            inputs.iter().zip(&finish.outputs).flat_map(|(i, o)| i.decoded.iter().zip(o));
        ensure!(pairs.all(|(a, b)| a.abs_diff(*b) <= 2), "{} decodes otherwise", finish.name);
        let mut row = vec![finish.name.clone(), figure(megapixels(images) / finish.seconds)];
        let share = speedup(&finishes, &finish.name, COPY);
        row.push(share.map_or_else(String::new, |share| format!("{:.0}%", 100.0 * share)));
        rows.push(row);
    }
    table::print(&["Decoder", "Mpx/s", "Of a copy"], rows);

    let mut targets = Targets::default();
    targets.at_least("Speed: dxtc against etcpak", speedup(&finishes, "dxtc", "etcpak"), 2.0);
    targets.print();
    Ok(())
}

fn decoders() -> Vec<Contender<'static, Encoded>> {
    let codec = Codec::cpu();
    vec![
        Contender::new("dxtc", move |input: &Encoded, out| {
            Ok(codec.decode_into(Format::Dxt5, &input.blocks, input.width, input.height, out)?)
        }),
        Contender::plain("etcpak", |input: &Encoded, out| {
            ctt_etcpak::decode::decode_bc3_into(&input.blocks, input.width, input.height, out);
        }),
        Contender::plain("bcdec_rs", |input: &Encoded, out| {
            let pitch = 4 * input.width as usize;
            for (blocks, rows) in input.blocks.chunks(pitch).zip(out.chunks_mut(4 * pitch)) {
                for (n, block) in blocks.chunks_exact(16).enumerate() {
                    bcdec_rs::bc3(block, &mut rows[16 * n..], pitch);
                }
            }
        }),
        Contender::new("image-dds", |input: &Encoded, out| {
            let size = dds::Size::new(input.width, input.height);
            let view = dds::ImageViewMut::new(out, size, dds::ColorFormat::RGBA_U8);
            let view = view.context("wrong length")?;
            Ok(dds::decode(&mut &input.blocks[..], view, dds::Format::BC3_UNORM, &<_>::default())?)
        }),
        Contender::plain(COPY, |input: &Encoded, out| out.copy_from_slice(&input.decoded)),
    ]
}
