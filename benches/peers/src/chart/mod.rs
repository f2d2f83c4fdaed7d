//! Speed against error as an SVG, with a panel for each of two measures.

mod labels;
mod panel;
mod style;

use anyhow::Result;
use plotters::prelude::*;

use crate::error::Errors;
use crate::sections::encode::Score;
use panel::Measure;
use style::{INK, font};

const WIDTH: u32 = 900;
const HEADING: u32 = 60;
const PANEL: u32 = 440;

/// What a format's chart shows.
pub struct Chart {
    format: &'static str,
    /// The encoders whose settings are joined by a line, by the first word of their names.
    series: &'static [&'static str],
    measures: [Measure; 2],
}

pub const DXT5: Chart = Chart {
    format: "DXT5",
    series: &["dxtc"],
    measures: [("Colour PSNR, dB", |errors| errors.color(3)), ("Alpha PSNR, dB", Errors::alpha)],
};

pub const BC7: Chart = Chart {
    format: "BC7",
    series: &["dxtc", "bc7f", "bc7e", "ISPC"],
    measures: [
        ("RGBA PSNR of all texels pooled, dB", Errors::rgba),
        ("Mean of the images' RGBA PSNR, dB", Errors::mean),
    ],
};

impl Chart {
    pub fn draw(&self, scores: &[Score], subtitle: &str) -> Result<String> {
        // Weighting by alpha gives up colour error on purpose, so it has no place on these axes.
        let scores: Vec<_> = scores.iter().filter(|it| !it.name.contains("weighted")).collect();
        let place = scores.iter().find(|it| it.is_on_gpu()).and_then(|it| it.name.split_once(", "));
        let legend = place.map(|(_, gpu)| format!(" Hollow points: on a {gpu}."));
        let title = format!("{}: speed against error. Up and right is better.", self.format);
        let subtitle = format!("{subtitle}{}", legend.unwrap_or_default());

        let mut svg = String::new();
        {
            let size = (WIDTH, HEADING + 2 * PANEL + 10);
            let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
            // A background of its own keeps the chart legible on a dark page.
            page.fill(&WHITE)?;
            page.draw_text(&title, &font(19.0, true, INK), (60, 18))?;
            page.draw_text(&subtitle, &font(13.0, false, INK), (60, 44))?;
            let areas = page.margin(HEADING, 10, 0, 0).split_evenly((2, 1));
            for (area, measure) in areas.iter().zip(self.measures) {
                panel::draw((&page, area), &scores, self.series, measure)?;
            }
            page.present()?;
        }
        Ok(svg)
    }
}
