//! Speed and error of the BC6H encoders, and the speed of the decoders.

use anyhow::{Result, ensure};
use dxtc::{Codec, Comparison, Format, Options, TexelType};
use intel_tex_2::bc6h as intel;

use super::gpu;
use crate::encoders::{BALANCED, BEST, FAST, QUALITIES};
use crate::hdr::{HdrImage, megapixels};
use crate::race::{Contender, Finish, Rules, speedup};
use crate::table::{self, Targets, decibels, figure};

type Encoder = Contender<'static, HdrImage>;

pub fn on_cpu(rules: &Rules, images: &[HdrImage]) -> Result<()> {
    println!("## BC6H on one thread\n");
    let mut encoders = ours(&Codec::cpu(), "");
    encoders.extend([
        ispc("ISPC veryfast", intel::very_fast_settings()),
        ispc("ISPC fast", intel::fast_settings()),
        ispc("ISPC basic", intel::basic_settings()),
        ispc("ISPC slow", intel::slow_settings()),
        ispc("ISPC veryslow", intel::very_slow_settings()),
    ]);
    let finishes = rules.race(encoders, images, encoded_len)?;
    let errors = print(&finishes, images)?;

    let mut targets = Targets::default();
    let of = |name| Some(errors[finishes.iter().position(|finish| finish.name == name)?]);
    for (ours, theirs, floor) in
        [(FAST, "ISPC veryfast", 1.5), (BALANCED, "ISPC fast", 2.0), (BEST, "ISPC veryslow", 5.0)]
    {
        let pair = format!("{ours} against {theirs}");
        targets.at_least(&format!("Speed: {pair}"), speedup(&finishes, ours, theirs), floor);
        for (i, measure) in ["Exposures", "Relative"].into_iter().enumerate() {
            let both = of(ours).zip(of(theirs)).map(|(ours, theirs)| (ours[i], theirs[i]));
            targets.no_worse(&format!("{measure}: {pair}"), both);
        }
    }
    targets.print();
    Ok(())
}

pub fn on_gpu(rules: &Rules, images: &[HdrImage]) -> Result<()> {
    println!("## BC6H on the GPU, with upload and readback, beside one CPU thread\n");
    let (codec, adapter) = gpu::open()?;
    let mut encoders = ours(&codec, &format!(", {}", gpu::place(&adapter)));
    for encoder in encoders.iter_mut().filter(|encoder| rules.admits(&encoder.name)) {
        // The first call compiles the shaders.
        (encoder.run)(&images[0], &mut vec![0; encoded_len(&images[0])])?;
    }
    encoders.extend(ours(&Codec::cpu(), ", one CPU thread"));
    let finishes = rules.race(encoders, images, encoded_len)?;
    for (name, _) in QUALITIES {
        let alike: Vec<_> = finishes.iter().filter(|it| it.name.starts_with(name)).collect();
        ensure!(
            alike.windows(2).all(|it| it[0].outputs == it[1].outputs),
            "{name} differs on the GPU"
        );
    }
    print(&finishes, images).map(drop)
}

pub fn decoders(rules: &Rules, images: &[HdrImage]) -> Result<()> {
    println!("## Decoding BC6H to half floats on one thread\n");
    let encode = |image| {
        Ok((image, Codec::cpu().encode(HdrImage::view(image)?, &Options::new(Format::Bc6h))?))
    };
    let inputs = images.iter().map(encode).collect::<Result<Vec<_>>>()?;
    let decoders = vec![
        Contender::new("dxtc", |(image, blocks): &(&HdrImage, Vec<u8>), out| {
            decode(image, blocks, out)
        }),
        // It writes three half floats for each texel, where we write four.
        Contender::plain("bcdec_rs", |(image, blocks): &(&HdrImage, Vec<u8>), out| {
            let (pitch, halves) = (3 * image.width as usize, bytemuck::cast_slice_mut(out));
            for (blocks, rows) in
                blocks.chunks(4 * image.width as usize).zip(halves.chunks_mut(4 * pitch))
            {
                for (n, block) in blocks.chunks_exact(16).enumerate() {
                    bcdec_rs::bc6h_half(block, &mut rows[12 * n..], pitch, false);
                }
            }
        }),
    ];
    let finishes = rules.race(decoders, &inputs, |(image, _)| image.halves.len())?;
    if let [ours, theirs] = &finishes[..] {
        let mut pairs = ours
            .outputs
            .iter()
            .zip(&theirs.outputs)
            .flat_map(|(a, b)| a.chunks(8).zip(b.chunks(6)));
        ensure!(pairs.all(|(a, b)| a[..6] == *b), "bcdec_rs decodes otherwise");
    }
    let row =
        |finish: &Finish| vec![finish.name.clone(), figure(megapixels(images) / finish.seconds)];
    table::print(&["Decoder", "Mpx/s"], finishes.iter().map(row));
    Ok(())
}

fn ours(codec: &Codec, suffix: &str) -> Vec<Encoder> {
    let encoder = |(name, quality)| {
        let (codec, options) = (codec.clone(), Options::new(Format::Bc6h).quality(quality));
        Encoder::new(format!("{name}{suffix}"), move |image, out| {
            Ok(codec.encode_into(image.view()?, &options, out)?)
        })
    };
    QUALITIES.map(encoder).into()
}

fn ispc(name: &str, settings: intel::EncodeSettings) -> Encoder {
    Encoder::plain(name, move |&HdrImage { ref halves, width, height }, out| {
        let surface = intel_tex_2::RgbaSurface { data: halves, width, height, stride: 8 * width };
        intel::compress_blocks_into(&settings, &surface, out);
    })
}

fn encoded_len(image: &HdrImage) -> usize {
    Format::Bc6h.encoded_len(image.width, image.height)
}

fn decode(image: &HdrImage, blocks: &[u8], out: &mut [u8]) -> Result<()> {
    let HdrImage { width, height, .. } = *image;
    Ok(Codec::cpu().decode_as(TexelType::Rgba16Float, Format::Bc6h, blocks, width, height, out)?)
}

/// Prints each encoder's speed and its two measures of error, and returns those.
fn print(finishes: &[Finish], images: &[HdrImage]) -> Result<Vec<[f64; 2]>> {
    let measure = |finish: &Finish| {
        let mut all = Comparison::default();
        for (image, blocks) in images.iter().zip(&finish.outputs) {
            let mut decoded = vec![0; image.halves.len()];
            decode(image, blocks, &mut decoded)?;
            all += Comparison::new(image.view()?, image.view_of(&decoded)?)?;
        }
        Ok([all.exposures_psnr(), all.relative_psnr()].map(|it| it.unwrap_or(f64::NAN)))
    };
    let errors = finishes.iter().map(measure).collect::<Result<Vec<_>>>()?;
    let row = |(finish, &[exposures, relative]): (&Finish, &[f64; 2])| {
        let speed = figure(megapixels(images) / finish.seconds);
        vec![finish.name.clone(), speed, decibels(exposures), decibels(relative)]
    };
    let header = ["Encoder", "Mpx/s", "Exposures dB", "Relative dB"];
    table::print(&header, finishes.iter().zip(&errors).map(row));
    Ok(errors)
}
