//! The part of the block inspector that shows what the bits of an ASTC or UASTC block say.

use dxtc::{AstcBlock, Codec, Footprint, Format, Texture};
use eframe::egui::{Color32, Rect, RichText, Sense, Ui, Vec2, vec2};

use crate::cells::{CELL, SUBSETS, endpoint_row, hex, mark, tile};
use crate::widgets::{ACCENT, heading};

const CHANNELS: [&str; 4] = ["red", "green", "blue", "alpha"];
/// The width of a grid. Two fit side by side.
const GRID_WIDTH: u32 = 126;

pub fn show(ui: &mut Ui, format: Format, bytes: &[u8], current: usize) {
    ui.separator();
    match parse(format, bytes) {
        Some(AstcBlock::Constant { color, .. }) => {
            heading(ui, "Constant", "a void extent");
            endpoint_row(ui, color, String::new(), false);
        }
        Some(AstcBlock::Interpolated {
            grid: (across, down),
            weight_levels,
            second_plane,
            seed,
            endpoint_levels,
            endpoint_modes,
            endpoints,
            texel_partitions,
            texel_weights,
            ..
        }) => {
            heading(ui, &format!("{across}×{down} weights"), &format!("{weight_levels} levels"));
            let subsets = (endpoints.len() > 1).then_some(&texel_partitions[..]);
            if subsets.is_some() {
                ui.monospace(format!("Partition {seed}, {} subsets", endpoints.len()));
            }
            grids(ui, format.footprint(), subsets, (&texel_weights, second_plane), current);
            ui.separator();
            heading(ui, "Endpoints", &format!("{endpoint_levels} levels"));
            for (subset, (pair, &mode)) in endpoints.iter().zip(&endpoint_modes).enumerate() {
                let is_current = subsets.is_some_and(|it| usize::from(it[current]) == subset);
                ui.weak(format!("Mode {mode}: {}", mode_name(mode)));
                for (end, &color) in pair.iter().enumerate() {
                    endpoint_row(ui, color, format!("{}{end}", SUBSETS[subset].0), is_current);
                }
            }
        }
        _ => heading(ui, "Illegal block", "decodes to magenta"),
    }
    bytes.chunks(8).for_each(|half| hex(ui, half));
}

/// A block of UASTC is shown as the ASTC block that it stands for.
fn parse(format: Format, bytes: &[u8]) -> Option<AstcBlock> {
    if format != Format::Uastc {
        return AstcBlock::parse(format, bytes);
    }
    let block = Texture::from_blocks(format, bytes.to_vec(), 4, 4).ok()?;
    let astc = Codec::cpu().encode_texture(&block, &Format::Astc4x4.into()).ok()?;
    AstcBlock::parse(Format::Astc4x4, astc.level(0).ok()?)
}

const fn mode_name(mode: u8) -> &'static str {
    match mode {
        0 => "grey",
        1 => "grey, base and offset",
        4 => "grey and alpha",
        5 => "grey and alpha, base and offset",
        6 => "RGB, base and scale",
        8 => "RGB",
        9 => "RGB, base and offset",
        10 => "RGB, base and scale, and alpha",
        12 => "RGBA",
        13 => "RGBA, base and offset",
        _ => "HDR, which decodes to magenta",
    }
}

/// The subsets, if there are several, and each plane of weights as it is spread over the texels.
fn grids(
    ui: &mut Ui,
    footprint: Footprint,
    subsets: Option<&[u8]>,
    (planes, lone): (&[Vec<u8>], Option<usize>),
    current: usize,
) {
    let mut grids = Vec::new();
    if let Some(subsets) = subsets {
        let cell = |&subset: &u8| {
            let (letter, fill) = SUBSETS[usize::from(subset)];
            (fill, letter.to_string())
        };
        grids.push(("Subset".to_owned(), Vec::from_iter(subsets.iter().map(cell))));
    }
    for (plane, weights) in planes.iter().enumerate() {
        let channel = lone.filter(|_| plane == 1).map(|it| CHANNELS[it]);
        let title = channel.map_or("Weight".to_owned(), |it| format!("Weight of {it}"));
        let cell =
            |&weight: &u8| (Color32::from_gray(weight.saturating_mul(4)), weight.to_string());
        grids.push((title, weights.iter().map(cell).collect()));
    }
    for row in grids.chunks(2) {
        ui.columns(2, |columns| {
            for (ui, (title, cells)) in columns.iter_mut().zip(row) {
                ui.horizontal(|ui| {
                    ui.label(title);
                    ui.label(RichText::new(&cells[current].1).monospace().color(ACCENT));
                });
                grid(ui, footprint, cells, current);
            }
        });
    }
}

/// The cells of a large footprint have no room for their labels.
fn grid(ui: &mut Ui, footprint: Footprint, cells: &[(Color32, String)], current: usize) {
    let side = CELL.min((GRID_WIDTH / footprint.width) as f32);
    let size = vec2(footprint.width as f32, footprint.height as f32) * side;
    let (response, painter) = ui.allocate_painter(size, Sense::hover());
    let place = |n: usize| {
        let offset = vec2((n as u32 % footprint.width) as f32, (n as u32 / footprint.width) as f32);
        Rect::from_min_size(response.rect.min + offset * side, Vec2::splat(side - 1.0))
    };
    for (n, (fill, label)) in cells.iter().enumerate() {
        tile(&painter, place(n), *fill, if side >= 18.0 { label } else { "" });
    }
    mark(&painter, place(current));
}
