//! dxtc against itself: on two threads, and in the other 16-byte formats.

use anyhow::Result;
use dxtc::{Codec, Format, Options};

use crate::corpus::{Image, megapixels};
use crate::encoders::{Encoder, QUALITIES, ours};
use crate::race::{Rules, speedup};
use crate::table::{self, Targets, figure};

pub fn threads(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## DXT5 on two threads\n");
    let variants = [("one thread", Format::Dxt5, 1), ("two threads", Format::Dxt5, 2)];
    compare(rules, images, &variants, 1.7)
}

pub fn formats(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## DXT2, DXT3 and DXT4 on one thread\n");
    let variants = [
        ("DXT5", Format::Dxt5, 1),
        ("DXT4", Format::Dxt4, 1),
        ("DXT3", Format::Dxt3, 1),
        ("DXT2", Format::Dxt2, 1),
    ];
    compare(rules, images, &variants, 0.8)
}

/// Races each (label, format, threads) at each quality, and holds the others to the first.
fn compare(
    rules: &Rules,
    images: &[Image],
    variants: &[(&str, Format, usize)],
    floor: f64,
) -> Result<()> {
    let mut encoders: Vec<Encoder> = Vec::new();
    for (name, quality) in QUALITIES {
        for &(label, format, threads) in variants {
            let options = Options::new(format).quality(quality);
            encoders.push(ours(format!("{name}, {label}"), Codec::cpu(), options).threads(threads));
        }
    }
    let finishes = rules.race(encoders, images, |i| Format::Dxt5.encoded_len(i.width, i.height))?;
    let rows =
        finishes.iter().map(|f| vec![f.name.clone(), figure(megapixels(images) / f.seconds)]);
    table::print(&["Encoder", "Mpx/s"], rows);

    let mut targets = Targets::default();
    let base = variants[0].0;
    for (name, _) in QUALITIES {
        for (label, ..) in &variants[1..] {
            let ratio = speedup(&finishes, &format!("{name}, {label}"), &format!("{name}, {base}"));
            targets.at_least(&format!("Speed: {name}, {label} against {base}"), ratio, floor);
        }
    }
    targets.print();
    Ok(())
}
