//! Rate-distortion optimisation: what each strength saves and loses, and how fast it runs.

use anyhow::Result;
use dxtc::{Codec, Format, Options, Quality};

use crate::corpus::{Image, megapixels};
use crate::curve::{Curve, Point};
use crate::encoders::ours;
use crate::race::{Rules, speedup};
use crate::table::{self, Targets, decibels, figure};

/// Each format, and the per cent that it should save for 1 dB, if it has such a target.
const FORMATS: [(&str, Format, Option<f64>); 8] = [
    ("DXT1", Format::Dxt1, Some(30.0)),
    ("DXT5", Format::Dxt5, None),
    ("BC4", Format::Bc4, None),
    ("BC5", Format::Bc5, Some(12.0)),
    ("BC7", Format::Bc7, Some(25.0)),
    ("ASTC 4x4", Format::Astc4x4, Some(15.0)),
    ("ASTC 6x6", Format::Astc6x6, Some(15.0)),
    ("UASTC", Format::Uastc, None),
];
const STRENGTHS: [u8; 10] = [0, 10, 20, 25, 30, 40, 50, 60, 80, 100];
const TIMED_STRENGTH: u8 = 50;
/// The PSNR of each of bc7enc_rdo's points, and the most bits a texel that DXT5 should take there.
const DXT5_TARGETS: [(f64, f64); 2] = [(35.78, 2.5), (34.89, 1.95)];

pub fn run(rules: &Rules, images: &[Image]) -> Result<Vec<Curve>> {
    println!("## RDO at balanced, with DXT1's images made opaque\n");
    let opaque: Vec<_> = images.iter().map(Image::opaque).collect();
    let (mut curves, mut speeds, mut targets) = (Vec::new(), Vec::new(), Targets::default());
    for (name, format, floor) in FORMATS.into_iter().filter(|row| rules.admits(row.0)) {
        let images = if format == Format::Dxt1 { &opaque } else { images };
        let points = STRENGTHS.iter().map(|&strength| Point::measure(format, strength, images));
        let curve = Curve { name, format, points: points.collect::<Result<_>>()? };
        print_curve(&curve);
        judge(&curve, floor, &mut targets);
        speeds.extend(race(rules, &curve, images, &mut targets)?);
        curves.push(curve);
    }
    let header = ["For 1 dB", "Strength", "Zstandard saves", "Deflate saves"];
    table::print(&header, curves.iter().filter_map(row_for_one_decibel));
    table::print(&["On one thread", "Mpx/s"], speeds);
    targets.print();
    Ok(curves)
}

fn print_curve(curve: &Curve) {
    let row = |point: &Point| {
        let mut row = vec![point.strength.to_string()];
        row.extend([point.zstd, point.deflate].map(|bits| format!("{bits:.3}")));
        row.extend([point.psnr, curve.loss(point)].map(decibels));
        row.extend(curve.spread(point).map_or_else(Default::default, |it| it.map(decibels)));
        row.push(format!("{:.1}%", curve.saved(point)[0]));
        row
    };
    let strength = format!("{}, strength", curve.name);
    let header = [
        &strength,
        "Zstandard bits",
        "Deflate bits",
        "dB",
        "Loss dB",
        "Least loss",
        "Median loss",
        "Greatest loss",
        "Zstandard saves",
    ];
    table::print(&header, curve.points.iter().map(row));
}

fn for_one_decibel(curve: &Curve) -> Option<Point> {
    curve.at(curve.points[0].psnr - 1.0)
}

fn row_for_one_decibel(curve: &Curve) -> Option<Vec<String>> {
    let point = for_one_decibel(curve)?;
    let [zstd, deflate] = curve.saved(&point).map(|saved| format!("{saved:.1}%"));
    Some(vec![curve.name.into(), format!("{:.0}", point.strength), zstd, deflate])
}

fn judge(curve: &Curve, floor: Option<f64>, targets: &mut Targets) {
    let name = curve.name;
    if curve.format == Format::Dxt5 {
        for (psnr, most) in DXT5_TARGETS {
            let bits = curve.at(psnr).map(|point| point.zstd);
            targets.on_curve(&format!("Size: {name} at {psnr} dB"), bits, " bits", ..=most);
        }
    }
    let saved = for_one_decibel(curve).map(|point| curve.saved(&point));
    if let Some(floor) = floor {
        let what = format!("Saved: {name} for 1 dB");
        targets.on_curve(&what, saved.map(|[zstd, _]| zstd), "%", floor..);
    }
    let kept = saved.map(|[zstd, deflate]| 100.0 * deflate / zstd);
    targets.on_curve(&format!("Gain that Deflate keeps: {name} for 1 dB"), kept, "%", 75.0..);
    let loss = curve.points.last().map(|point| curve.loss(point));
    targets.on_curve(&format!("Loss: {name} at 100"), loss, " dB", 1.5..);
}

/// Times RDO against plain `best`, and returns a row for each.
fn race(
    rules: &Rules,
    &Curve { name, format, .. }: &Curve,
    images: &[Image],
    targets: &mut Targets,
) -> Result<Vec<Vec<String>>> {
    let (rdo, best) = (format!("{name} balanced, RDO {TIMED_STRENGTH}"), format!("{name} best"));
    let encoders = vec![
        ours(&rdo, Codec::cpu(), Options::new(format).rdo(TIMED_STRENGTH)),
        ours(&best, Codec::cpu(), Options::new(format).quality(Quality::Best)),
    ];
    let finishes = rules.race(encoders, images, |i| format.encoded_len(i.width, i.height))?;
    targets.at_least(&format!("Speed: {rdo} against best"), speedup(&finishes, &rdo, &best), 0.33);
    let rows =
        finishes.into_iter().map(|it| vec![it.name, figure(megapixels(images) / it.seconds)]);
    Ok(rows.collect())
}
