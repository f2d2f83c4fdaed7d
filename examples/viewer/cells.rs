//! What the block inspector draws with: a grid of 4×4 cells, an endpoint, and a line of bytes.

use eframe::egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, RichText, Sense, StrokeKind, Ui, Vec2, vec2,
};

use crate::widgets::ACCENT;

pub const CELL: f32 = 24.0;
/// The letter and the colour of each subset.
pub const SUBSETS: [(char, Color32); 4] = [
    ('A', Color32::from_rgb(52, 88, 140)),
    ('B', Color32::from_rgb(214, 214, 214)),
    ('C', Color32::from_rgb(46, 125, 90)),
    ('D', Color32::from_rgb(140, 70, 130)),
];

/// The place of texel `n` in a grid.
pub fn cell(corner: Pos2, n: usize) -> Rect {
    let offset = vec2((n % 4) as f32, (n / 4) as f32) * CELL;
    Rect::from_min_size(corner + offset, Vec2::splat(CELL - 1.0))
}

/// A label on a colour, in black or white to stand out from it.
pub fn tile(painter: &Painter, rect: Rect, fill: Color32, label: impl ToString) {
    painter.rect_filled(rect, 0, fill);
    let ink = if fill.intensity() > 0.5 { Color32::BLACK } else { Color32::WHITE };
    painter.text(rect.center(), Align2::CENTER_CENTER, label, FontId::monospace(12.0), ink);
}

/// Outlines the cell of the texel under the cursor.
pub fn mark(painter: &Painter, cell: Rect) {
    painter.rect_stroke(cell, 0, (3.0, Color32::BLACK), StrokeKind::Inside);
    painter.rect_stroke(cell, 0, (2.0, ACCENT), StrokeKind::Inside);
}

/// A titled grid, for each of whose texels `content` gives a colour and a label.
pub fn grid(
    ui: &mut Ui,
    title: &str,
    current: usize,
    content: impl Fn(usize) -> (Color32, String),
) {
    ui.label(title);
    let (response, painter) = ui.allocate_painter(Vec2::splat(4.0 * CELL), Sense::hover());
    for n in 0..16 {
        let (fill, label) = content(n);
        tile(&painter, cell(response.rect.min, n), fill, label);
    }
    mark(&painter, cell(response.rect.min, current));
}

pub fn subset_grid(ui: &mut Ui, subsets: [u8; 16], current: usize) {
    grid(ui, "Subsets", current, |n| {
        let (letter, fill) = SUBSETS[usize::from(subsets[n])];
        (fill, letter.to_string())
    });
}

/// A swatch with its name, and its red, green, blue and alpha.
pub fn endpoint_row(ui: &mut Ui, [r, g, b, a]: [u8; 4], name: String, stands_out: bool) {
    let values = RichText::new(format!("{r:4}{g:4}{b:4}{a:4}"));
    let values = if stands_out { values.color(ACCENT) } else { values };
    swatch_row(ui, Color32::from_rgb(r, g, b), name, values);
}

pub fn swatch_row(ui: &mut Ui, fill: Color32, name: String, values: RichText) {
    ui.horizontal(|ui| {
        let (response, painter) = ui.allocate_painter([CELL, 18.0].into(), Sense::hover());
        tile(&painter, response.rect, fill, name);
        ui.label(values.monospace());
    });
}

pub fn hex(ui: &mut Ui, bytes: &[u8]) {
    let digits: Vec<_> = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    ui.label(RichText::new(digits.join(" ")).monospace().weak());
}
