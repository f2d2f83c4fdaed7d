//! What all charts share: a page with a heading and two panels, labels, and helpers for axes.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::labels::HEIGHT;
use super::style::{INK, OURS, font};

const WIDTH: u32 = 900;
const HEADING: u32 = 60;
const PANEL: u32 = 440;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Returns the SVG. `fill` gets the whole page, and its upper and lower panels.
pub fn draw(
    title: &str,
    subtitle: &str,
    fill: impl FnOnce(&Canvas<'_>, [&Canvas<'_>; 2]) -> Result<()>,
) -> Result<String> {
    let mut svg = String::new();
    {
        let size = (WIDTH, HEADING + 2 * PANEL + 10);
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        // A background of its own keeps the chart legible on a dark page.
        page.fill(&WHITE)?;
        page.draw_text(title, &font(19.0, true, INK), (60, 18))?;
        page.draw_text(subtitle, &font(13.0, false, INK), (60, 44))?;
        let areas = page.margin(HEADING, 10, 0, 0).split_evenly((2, 1));
        fill(&page, [&areas[0], &areas[1]])?;
        page.present()?;
    }
    Ok(svg)
}

/// Writes a point's name around `centre`, with a line from the point if that is far from it.
pub fn draw_label(
    page: &Canvas<'_>,
    ([x, y], name): ([f64; 2], &str),
    centre: [f64; 2],
    color: RGBColor,
) -> Result<()> {
    if (centre[1] - y).abs() > 20.0 {
        let end = centre[1] - (centre[1] - y).signum() * HEIGHT / 2.0;
        page.draw(&PathElement::new([[x, y], [x, end]].map(pixel), color.mix(0.5)))?;
    }
    let style = font(13.0, color == OURS, color).pos(Pos::new(HPos::Center, VPos::Center));
    Ok(page.draw_text(name, &style, pixel(centre))?)
}

pub fn pixel([x, y]: [f64; 2]) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

pub fn range(values: impl Iterator<Item = f64>, margin: f64) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v - margin), high.max(v + margin)))
}
