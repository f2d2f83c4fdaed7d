//! Charts as SVG: speed against error, with a panel for each of two measures, and RDO's curves.

pub mod curves;
mod labels;
mod page;
mod panel;
mod style;

use anyhow::Result;

use crate::error::Errors;
use crate::sections::encode::Score;
use panel::Measure;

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

pub const ASTC: Chart = Chart { format: "ASTC", series: &["dxtc", "astcenc"], ..BC7 };

impl Chart {
    pub fn draw(&self, scores: &[Score], subtitle: &str) -> Result<String> {
        // Weighting by alpha gives up colour error on purpose, so it has no place on these axes.
        let scores: Vec<_> = scores.iter().filter(|it| !it.name.contains("weighted")).collect();
        let place = scores.iter().find(|it| it.is_on_gpu()).and_then(|it| it.name.split_once(", "));
        let legend = place.map(|(_, gpu)| format!(" Hollow points: on a {gpu}."));
        let title = format!("{}: speed against error. Up and right is better.", self.format);
        let subtitle = format!("{subtitle}{}", legend.unwrap_or_default());

        page::draw(&title, &subtitle, |page, areas| {
            let mut panels = areas.into_iter().zip(self.measures);
            panels.try_for_each(|(area, it)| panel::draw((page, area), &scores, self.series, it))
        })
    }
}
