//! The panel that shows one block: its texels before and after, and what its bits say.

use dxtc::image::{Rgba32FImage, RgbaImage};
use dxtc::{Codec, Footprint, Format};
use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Sense, Ui, Vec2, vec2};

use crate::block::{self, Entry, SubBlock};
use crate::cells::{CELL, cell, hex, mark, tile};
use crate::document::Pair;
use crate::light::{self, Light};
use crate::widgets::{ACCENT, heading};
use crate::{astc_panel, bc6h_panel, bc7_panel};

pub fn show(ui: &mut Ui, pair: &Pair, [x, y]: [u32; 2], pinned: bool, stops: f32) {
    let note = if pinned { "pinned; click to release" } else { "click to pin" };
    let footprint @ Footprint { width, height, .. } = pair.encoded.format.footprint();
    heading(ui, &format!("Block {}, {}", x / width, y / height), note);
    let (left, top) = (x - x % width, y - y % height);
    let current = ((y - top) * width + x - left) as usize;
    ui.columns(2, |columns| {
        for (side, (ui, title)) in columns.iter_mut().zip(["Source", "Compressed"]).enumerate() {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 4.0;
                ui.label(title);
                ui.weak("RGB, A");
            });
            let texel = |n| shown(pair, side, [left + n % width, top + n / width], stops);
            texels(ui, footprint, current, texel);
        }
    });
    let bytes = |image: &RgbaImage| image[(x, y)].0.map(|value| format!("{value:4}")).concat();
    let floats = |image: &Rgba32FImage| image[(x, y)].0.map(light::number)[..3].join(" ");
    let (letters, [before, after]) = match &pair.light {
        Some(Light { before, after, .. }) => {
            ("      R       G       B", [before, after].map(floats))
        }
        None => ("   R   G   B   A", [&pair.before, &pair.after].map(bytes)),
    };
    let place = format!("({x}, {y})");
    let lines = [(&place[..], letters), ("Source", &before), ("Compressed", &after)]
        .map(|(label, values)| format!("{label:10}{values:>19}"));
    ui.monospace(lines.join("\n"));

    let (format, bytes) = (pair.encoded.format, pair.block([x, y]));
    if format.is_astc() || format == Format::Uastc {
        return astc_panel::show(ui, format, bytes, current);
    }
    if format == Format::Bc7 {
        return bc7_panel::show(ui, bytes, current);
    }
    if pair.light.is_some() {
        let texels = Codec::cpu().decode_floats(format, bytes, 4, 4).expect("it is one block");
        return bc6h_panel::show(ui, bytes, texels.as_chunks().0, current, stops);
    }
    for (sub_block, bytes) in
        block::sub_blocks(pair.encoded.format, bytes).iter().zip(bytes.chunks(8))
    {
        ui.separator();
        heading(ui, sub_block.title, sub_block.mode);
        ui.monospace(&sub_block.endpoints);
        indices_and_palette(ui, sub_block, current);
        hex(ui, bytes);
    }
}

/// A texel as the canvas shows it, if the image has it. Side 0 is the source.
fn shown(pair: &Pair, side: usize, [x, y]: [u32; 2], stops: f32) -> Option<[u8; 4]> {
    Some(match &pair.light {
        Some(Light { before, after, .. }) => {
            light::expose([before, after][side].get_pixel_checked(x, y)?.0, stops).to_array()
        }
        None => [&pair.before, &pair.after][side].get_pixel_checked(x, y)?.0,
    })
}

/// A block's colours, and beside them its alphas as greys.
fn texels(
    ui: &mut Ui,
    footprint: Footprint,
    current: usize,
    texel: impl Fn(u32) -> Option<[u8; 4]>,
) {
    const MOST_WIDTH: u32 = 60;
    const GAP: f32 = 4.0;
    let Footprint { width, height, .. } = footprint;
    let side = (MOST_WIDTH / width).min(14) as f32;
    let size = vec2(width as f32, height as f32) * side;
    let (response, painter) = ui.allocate_painter(vec2(2.0 * size.x + GAP, size.y), Sense::hover());
    let cells = |n: u32| {
        let corner = response.rect.min + vec2((n % width) as f32, (n / width) as f32) * side;
        [0.0, size.x + GAP].map(|dx| Rect::from_min_size(corner + vec2(dx, 0.0), Vec2::splat(side)))
    };
    for n in 0..width * height {
        let Some([r, g, b, a]) = texel(n) else { continue };
        let [color, alpha] = cells(n);
        painter.rect_filled(color, 0, Color32::from_rgb(r, g, b));
        painter.rect_filled(alpha, 0, Color32::from_gray(a));
    }
    for cell in cells(current as u32) {
        mark(&painter, cell);
    }
}

fn indices_and_palette(ui: &mut Ui, sub_block: &SubBlock, current: usize) {
    let size = vec2(ui.available_width(), 4.0 * CELL);
    let (response, painter) = ui.allocate_painter(size, Sense::hover());
    let corner = response.rect.min;
    for (n, &index) in sub_block.indices.iter().enumerate() {
        swatch(&painter, cell(corner, n), sub_block, index.into());
    }
    mark(&painter, cell(corner, current));

    // Four entries a column. Sixteen leave no room for their values, which are 17 times the index.
    let labelled = sub_block.palette.len() <= 8;
    let pitch = if labelled { 66.0 } else { CELL };
    for (index, entry) in sub_block.palette.iter().enumerate() {
        let offset =
            vec2(4.0 * CELL + 16.0 + (index / 4) as f32 * pitch, (index % 4) as f32 * CELL);
        let rect = cell(corner + offset, 0);
        swatch(&painter, rect.shrink(2.0), sub_block, index);
        let label = match entry {
            Entry::Color([r, g, b]) => format!("{r:3} {g:3} {b:3}"),
            Entry::Value(value) => format!("{value:3}"),
            &Entry::Signed(byte) => format!("{:4}", i32::from(byte) - 127 - i32::from(byte >> 7)),
            Entry::Transparent => "transparent".into(),
        };
        let chosen = index == usize::from(sub_block.indices[current]);
        let color = if chosen { ACCENT } else { ui.visuals().text_color() };
        if labelled {
            let at = rect.right_center() + vec2(4.0, 0.0);
            painter.text(at, Align2::LEFT_CENTER, label, FontId::monospace(12.0), color);
        }
    }
}

/// An index, on the colour that it stands for.
fn swatch(painter: &Painter, rect: Rect, sub_block: &SubBlock, index: usize) {
    let fill = match sub_block.palette[index] {
        Entry::Color([r, g, b]) => Color32::from_rgb(r, g, b),
        Entry::Value(value) | Entry::Signed(value) => Color32::from_gray(value),
        Entry::Transparent => Color32::TRANSPARENT,
    };
    tile(painter, rect, fill, index);
}
