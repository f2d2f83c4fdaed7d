//! Every SIMD level of this machine gives the same bytes.

mod astc;
#[path = "../../common/levels.rs"]
mod available;
mod blend;
mod decode;
mod dxt_formulas;
mod encode;
mod uastc;

use available::levels;
use dxtc::{Format, ImageView, Options, Quality};

use crate::{corpus, halves, patterns, scene};

#[test]
#[ignore = "needs DXTC_CORPUS"]
fn levels_agree_on_the_corpus() {
    for (name, image) in corpus::textures() {
        let (width, height) = image.dimensions();
        let middle = |rows: u32| {
            let bytes = &image.as_raw()[(4 * width * ((height - rows) / 2)) as usize..];
            ImageView::with_stride(bytes, width, rows, 4 * width as usize).unwrap()
        };
        for (quality, rows) in
            [(Quality::Fast, height), (Quality::Balanced, 64), (Quality::Best, 8)]
        {
            for format in [Format::Dxt5, Format::Bc7, Format::Astc6x6, Format::Uastc] {
                let view = if format.is_astc() { middle(rows.min(64)) } else { middle(rows) };
                encode::check(&name, view, format, &Options::new(format).quality(quality));
            }
        }
    }
}
