//! UASTC against Basis Universal: speed, packed size, and the error on each kind of device.

use anyhow::Result;
use dxtc::{Codec, Format, Options};

use crate::basis::{self, Target};
use crate::corpus::{Image, megapixels};
use crate::curve::{Curve, Point, packed_bits, zstandard};
use crate::encoders::{BALANCED, BEST, Encoder, FAST, ours, ours_at_each_quality};
use crate::error::Errors;
use crate::race::Rules;
use crate::table::{self, Targets, decibels, figure};

const TARGETS: [Target; 4] = [Target::Astc, Target::Bc7, Target::Etc2, Target::Bc3];
/// The strengths of Basis's RDO, which starts from its level 1.
const LAMBDAS: [f32; 2] = [1.0, 3.0];
/// The strengths that the curve is drawn through, and those that are timed.
const STRENGTHS: [u8; 7] = [0, 25, 40, 50, 60, 80, 100];
const TIMED_STRENGTHS: [u8; 2] = [40, 70];

struct Score {
    name: String,
    speed: f64,
    bits: f64,
    /// For each of [`TARGETS`].
    errors: Vec<Errors>,
}

/// Times the encoders, and prints their table.
fn race(rules: &Rules, encoders: Vec<Encoder>, images: &[Image]) -> Result<Vec<Score>> {
    let mut scores = Vec::new();
    for finish in rules.race(encoders, images, |i| Format::Uastc.encoded_len(i.width, i.height))? {
        let measure = |target| {
            let mut errors = Errors::default();
            for (image, blocks) in images.iter().zip(&finish.outputs) {
                let texels = basis::show(blocks, image, target)?;
                errors.add_image(image, &Vec::from_iter(texels.into_iter().map(f32::from)));
            }
            Ok(errors)
        };
        scores.push(Score {
            errors: TARGETS.into_iter().map(measure).collect::<Result<_>>()?,
            bits: packed_bits(images, &finish.outputs, zstandard)?,
            speed: megapixels(images) / finish.seconds,
            name: finish.name,
        });
    }
    let row = |Score { name, speed, bits, errors }: &Score| {
        let mut row = vec![name.clone(), figure(*speed)];
        row.extend(errors.iter().map(|it| decibels(it.rgba())));
        row.extend([decibels(errors[0].mean()), errors[0].moved.to_string(), format!("{bits:.3}")]);
        row
    };
    let header = [
        "Encoder",
        "Mpx/s",
        "RGBA dB as ASTC",
        "As BC7",
        "As ETC2",
        "As BC3",
        "Mean dB",
        "Moved",
        "Bits",
    ];
    table::print(&header, scores.iter().map(row));
    Ok(scores)
}

pub fn on_cpu(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## UASTC on one thread\n");
    let level = |level: u64| format!("Basis level {level}");
    let mut encoders = ours_at_each_quality(Format::Uastc);
    encoders.extend((0..4).map(|it| basis::encoder(level(it), it, 0.0)));
    let scores = race(rules, encoders, images)?;

    let mut targets = Targets::default();
    let find = |name: &str| scores.iter().find(|score| score.name == name);
    for (name, peer, floor) in [(FAST, 0, 8.0), (BALANCED, 2, 15.0), (BEST, 3, 10.0)] {
        let Some((ours, theirs)) = find(name).zip(find(&level(peer))) else { continue };
        let pair = format!("{name} against level {peer}");
        targets.at_least(&format!("Speed: {pair}"), Some(ours.speed / theirs.speed), floor);
        for (at, (target, slack)) in
            [("ASTC", 0.0), ("BC7", 0.0), ("ETC2", 0.1)].into_iter().enumerate()
        {
            let psnr = (ours.errors[at].rgba(), theirs.errors[at].rgba());
            targets.within(&format!("As {target}: {pair}"), Some(psnr), slack);
        }
    }
    targets.print();
    Ok(())
}

pub fn with_rdo(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## UASTC with RDO, on one thread\n");
    let optimized = |strength| {
        let options = Options::new(Format::Uastc).rdo(strength);
        ours(format!("{BALANCED}, RDO {strength}"), Codec::cpu(), options)
    };
    let mut encoders = Vec::from(TIMED_STRENGTHS.map(optimized));
    encoders.extend(LAMBDAS.map(|it| basis::encoder(format!("Basis level 1, λ = {it}"), 1, it)));
    let scores = race(rules, encoders, images)?;

    let points = STRENGTHS.map(|strength| Point::measure(Format::Uastc, strength, images));
    let points = points.into_iter().collect::<Result<_>>()?;
    let (curve, mut targets) =
        (Curve { name: "UASTC", format: Format::Uastc, points }, Targets::default());
    let (ours, theirs): (Vec<_>, Vec<_>) =
        scores.iter().partition(|it| it.name.starts_with(BALANCED));
    let slowest = ours.iter().map(|it| it.speed).min_by(f64::total_cmp);
    for Score { name, speed, bits, errors } in theirs {
        let saved = curve.at(errors[0].rgba()).map(|point| 100.0 * (1.0 - point.zstd / bits));
        targets.on_curve(&format!("Smaller at equal error than {name}"), saved, "%", 10.0..);
        targets.at_least(&format!("Speed against {name}"), slowest.map(|it| it / speed), 20.0);
    }
    targets.print();
    Ok(())
}
