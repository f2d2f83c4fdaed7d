//! The curves of RDO: DXT5 beside its peer, and what each format saves for its loss.

use anyhow::Result;
use dxtc::Format;
use plotters::prelude::*;

use super::labels::{Area, Room};
use super::page::{self, Canvas, draw_label, pixel, range};
use super::style::{INK, OURS, PEERS, PLOT, SERIES, font, plain_grid};
use crate::curve::{self, Curve, Point};

/// There are more formats than `SERIES` has colours.
const MORE_COLORS: [RGBColor; 4] =
    [INK, RGBColor(0xc2, 0x25, 0x5c), RGBColor(0x10, 0x98, 0xad), RGBColor(0x9a, 0x7b, 0x00)];

/// Points that are joined in order. The last one carries the name.
struct Line {
    name: String,
    color: RGBColor,
    points: Vec<[f64; 2]>,
}

pub fn draw(curves: &[Curve], subtitle: &str) -> Result<String> {
    let title = "RDO: the size with Zstandard against the error, at strengths from 0 to 100.";
    page::draw(title, subtitle, |page, [top, bottom]| {
        let axes = ["DXT5: RGBA PSNR, dB. Up and left is better.", "Bits a texel"];
        plot((page, top), axes, &dxt5_and_peers(curves))?;
        let axes = ["Per cent saved. Up and left is better.", "PSNR lost, dB"];
        plot((page, bottom), axes, &savings(curves))
    })
}

fn dxt5_and_peers(curves: &[Curve]) -> Vec<Line> {
    let ours = curves.iter().filter(|curve| curve.format == Format::Dxt5).map(|curve| Line {
        name: "dxtc".into(),
        color: OURS,
        points: curve.points.iter().map(|point| [point.zstd, point.psnr]).collect(),
    });
    let peers = curve::PEERS.map(|peer| Line {
        name: peer.name.into(),
        color: PEERS,
        points: peer.points.into(),
    });
    ours.chain(peers).collect()
}

fn savings(curves: &[Curve]) -> Vec<Line> {
    // DXT5 keeps the colour that it has in the other panel.
    let mut others = SERIES[1..].iter().copied().chain(MORE_COLORS).cycle();
    let line = |curve: &Curve| {
        let color = if curve.format == Format::Dxt5 { OURS } else { others.next().unwrap_or(INK) };
        let at = |point: &Point| [curve.loss(point), curve.saved(point)[0]];
        Line { name: curve.name.into(), color, points: curve.points.iter().map(at).collect() }
    };
    curves.iter().map(line).collect()
}

fn plot(
    (page, area): (&Canvas<'_>, &Canvas<'_>),
    [title, x_title]: [&str; 2],
    lines: &[Line],
) -> Result<()> {
    area.draw_text(title, &font(13.0, true, INK), (60, 14))?;
    // An exact encoding has no finite PSNR to draw.
    let is_finite = |line: &&Line| line.points.as_flattened().iter().all(|it| it.is_finite());
    let lines: Vec<_> = lines.iter().filter(is_finite).collect();
    if lines.is_empty() {
        return Ok(area.draw_text("No error", &font(13.0, false, INK), (60, 44))?);
    }
    let [across, down] = [0, 1].map(|axis| {
        let values = || lines.iter().flat_map(|line| &line.points).map(|point| point[axis]);
        let (low, high) = range(values(), 0.0);
        let (low, high) = range(values(), 0.07 * (high - low).max(0.1));
        low..high
    });
    let mut chart = ChartBuilder::on(area)
        .margin_top(34)
        .margin_right(24)
        .y_label_area_size(60)
        .x_label_area_size(46)
        .build_cartesian_2d(across, down)?;
    chart.plotting_area().fill(&PLOT)?;
    let number = |value: &f64| format!("{}", (value * 1000.0).round() / 1000.0 + 0.0);
    plain_grid(&mut chart.configure_mesh())
        .x_label_formatter(&number)
        .y_label_formatter(&number)
        .x_desc(x_title)
        .draw()?;

    let mut room = Room::new(Area::of_pixels(chart.plotting_area().get_pixel_range()));
    let mut labels = Vec::new();
    for line in &lines {
        let at = |&[x, y]: &[f64; 2]| <[i32; 2]>::from(chart.backend_coord(&(x, y))).map(f64::from);
        let points: Vec<_> = line.points.iter().map(at).collect();
        let path: Vec<_> = points.iter().copied().map(pixel).collect();
        page.draw(&PathElement::new(path, line.color.stroke_width(2)))?;
        points.windows(2).for_each(|ends| room.take_line(ends[0], ends[1]));
        for &point in &points {
            page.draw(&Circle::new(pixel(point), 4, line.color.filled()))?;
            room.take_point(point);
        }
        labels.extend(points.last().map(|&point| (point, line.name.as_str())));
    }
    for ((line, &label), centre) in lines.iter().zip(&labels).zip(room.place(&labels)) {
        draw_label(page, label, centre, line.color)?;
    }
    Ok(())
}
