//! The colours and the type of the charts.

use plotters::chart::MeshStyle;
use plotters::prelude::*;

pub const INK: RGBColor = RGBColor(0x34, 0x3a, 0x40);
pub const PLOT: RGBColor = RGBColor(0xf6, 0xf8, 0xfa);
pub const GRID: RGBColor = RGBColor(0xde, 0xe2, 0xe6);
pub const OURS: RGBColor = RGBColor(0xd9, 0x48, 0x0f);
pub const PEERS: RGBColor = RGBColor(0x3b, 0x5b, 0x7c);
/// The colours of the encoders that have several settings. Ours comes first.
pub const SERIES: [RGBColor; 4] =
    [OURS, RGBColor(0x18, 0x64, 0xab), RGBColor(0x08, 0x7f, 0x5b), RGBColor(0x86, 0x2e, 0x9c)];

pub fn font(pixels: f64, bold: bool, color: RGBColor) -> TextStyle<'static> {
    /// Plotters takes the height of a line, and divides it by this for the size of the type.
    const LINE: f64 = 1.24;
    let style = if bold { FontStyle::Bold } else { FontStyle::Normal };
    FontDesc::new("Helvetica, Arial, sans-serif".into(), LINE * pixels, style).color(&color)
}

/// Gives a plot the grid, the axes and the labels that all charts have.
pub fn plain_grid<'m, 'a, 'b, X: Ranged, Y: Ranged, B: DrawingBackend>(
    mesh: &'m mut MeshStyle<'a, 'b, X, Y, B>,
) -> &'m mut MeshStyle<'a, 'b, X, Y, B> {
    mesh.max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(GRID)
        .label_style(font(13.0, false, INK))
}
