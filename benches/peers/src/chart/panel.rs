//! One plot of a PSNR against speed, on a logarithmic axis.

use anyhow::Result;
use plotters::prelude::*;

use super::labels::{Area, Room};
use super::page::{Canvas, draw_label, pixel, range};
use super::style::{INK, OURS, PEERS, PLOT, SERIES, font, plain_grid};
use crate::error::Errors;
use crate::sections::encode::Score;

/// A title, and the measure that it names.
pub type Measure = (&'static str, fn(&Errors) -> f64);

/// Draws into `area`, a part of `page`. Each of `series` is the first word of some encoders' names,
/// whose points share a colour and, within one format, are joined by a line.
pub fn draw(
    (page, area): (&Canvas<'_>, &Canvas<'_>),
    scores: &[&Score],
    series: &[&str],
    (title, psnr): Measure,
) -> Result<()> {
    area.draw_text(title, &font(13.0, true, INK), (60, 14))?;
    // Opaque images leave no alpha error to draw.
    let scores: Vec<_> = scores.iter().filter(|score| psnr(&score.errors).is_finite()).collect();
    if scores.is_empty() {
        return Ok(area.draw_text("No error", &font(13.0, false, INK), (60, 44))?);
    }
    let (slow, fast) = range(scores.iter().map(|score| score.speed.log10()), 0.25);
    let (low, high) = range(scores.iter().map(|score| psnr(&score.errors)), 0.8);
    let mut chart = ChartBuilder::on(area)
        .margin_top(34)
        .margin_right(24)
        .y_label_area_size(60)
        .x_label_area_size(46)
        .build_cartesian_2d((10_f64.powf(slow)..10_f64.powf(fast)).log_scale(), low..high)?;
    chart.plotting_area().fill(&PLOT)?;
    plain_grid(&mut chart.configure_mesh())
        .x_label_formatter(&|speed| format!("{}", *speed as f32))
        .y_label_formatter(&|db| format!("{}", *db as f32))
        .x_desc("Megapixels a second, log scale")
        .draw()?;

    let mut room = Room::new(Area::of_pixels(chart.plotting_area().get_pixel_range()));
    let at = |score: &Score| {
        let (x, y) = chart.backend_coord(&(score.speed, psnr(&score.errors)));
        [x, y].map(f64::from)
    };
    let series_of = |score: &Score| series.iter().position(|word| score.name.starts_with(word));
    let color_of = |score: &Score| series_of(score).map_or(PEERS, |n| SERIES[n % SERIES.len()]);

    for n in 0..series.len() {
        let members = scores.iter().filter(|it| series_of(it) == Some(n) && !it.is_on_gpu());
        let members: Vec<_> = members.collect();
        for ends in members.windows(2).filter(|ends| ends[0].format == ends[1].format) {
            let (from, to, color) = (at(ends[0]), at(ends[1]), color_of(ends[0]));
            let width = if color == OURS { 3 } else { 1 };
            page.draw(&PathElement::new([from, to].map(pixel), color.stroke_width(width)))?;
            room.take_line(from, to);
        }
    }
    for score in &scores {
        let (centre, color) = (pixel(at(score)), color_of(score));
        page.draw(&Circle::new(centre, 5, color.filled()))?;
        if score.is_on_gpu() {
            page.draw(&Circle::new(centre, 3, WHITE.filled()))?;
        }
        room.take_point(at(score));
    }
    // The GPU writes the same bytes, so its point is level with the one that has the label.
    let labelled = scores.iter().filter(|it| !(color_of(it) == OURS && it.is_on_gpu()));
    let labels: Vec<_> = labelled
        .clone()
        .map(|it| (at(it), it.name.split(',').next().unwrap_or_default()))
        .collect();
    for ((score, &label), centre) in labelled.zip(&labels).zip(room.place(&labels)) {
        draw_label(page, label, centre, color_of(score))?;
    }
    Ok(())
}
