//! The part of the block inspector that shows what a BC7 block's bits say.

use eframe::egui::{Color32, Ui};

use crate::bc7::{self, Block, Indices};
use crate::cells::{SUBSETS, endpoint_row, grid, hex, subset_grid, swatch_row};
use crate::widgets::heading;

const LETTERS: [char; 4] = ['R', 'G', 'B', 'A'];

pub fn show(ui: &mut Ui, bytes: &[u8], current: usize) {
    let bits = u128::from_le_bytes(bytes.try_into().expect("a BC7 block has 16 bytes"));
    ui.separator();
    match Block::parse(bits) {
        Some(block) => {
            header(ui, &block);
            grids(ui, &block, bc7::decode(bits), current);
            ui.separator();
            endpoints(ui, &block, current);
        }
        None => heading(ui, "Reserved mode", "decodes to zeros"),
    }
    bytes.chunks(8).for_each(|half| hex(ui, half));
}

fn header(ui: &mut Ui, block: &Block) {
    let kind = match (block.layout.subsets, block.rotation) {
        (1, Some(_)) => "1 subset, 2 sets of indices".into(),
        (1, None) => "1 subset".into(),
        (count, _) => format!("{count} subsets"),
    };
    heading(ui, &format!("Mode {}", block.mode), &kind);
    if let Some(partition) = block.partition {
        ui.monospace(format!("Partition {partition}"));
    }
    if let Some(rotation) = block.rotation {
        let lone = ["alpha", "red", "green", "blue"][usize::from(rotation)];
        ui.monospace(format!("Rotation {rotation}: {lone} is apart"));
    }
    if let Some(selection) = block.selection {
        ui.monospace(format!("Index selection {selection}"));
    }
}

/// The subsets, if there are several, and each set of indices on the values that it gives.
fn grids(ui: &mut Ui, block: &Block, texels: [[u8; 4]; 16], current: usize) {
    ui.columns(2, |columns| {
        let mut columns = columns.iter_mut();
        if block.partition.is_some()
            && let Some(ui) = columns.next()
        {
            subset_grid(ui, block.subsets, current);
        }
        for (ui, Indices { channels, bits, values }) in columns.zip(&block.indices) {
            let stored = channels.iter().filter(|&&c| c < 3 || block.layout.alpha > 0);
            let letters: String = stored.map(|&c| LETTERS[c]).collect();
            grid(ui, &format!("{letters}, {bits}-bit indices"), current, |n| {
                let fill = match (&channels[..], texels[n]) {
                    (&[lone], texel) => Color32::from_gray(texel[lone]),
                    (_, [r, g, b, _]) => Color32::from_rgb(r, g, b),
                };
                (fill, values[n].to_string())
            });
        }
    });
}

/// A row for each endpoint. Those of the current texel's subset stand out.
fn endpoints(ui: &mut Ui, block: &Block, current: usize) {
    let layout = block.layout;
    let mut widths = [layout.color, layout.color, layout.color, layout.alpha];
    widths.swap(block.indices.get(1).map_or(3, |lone| lone.channels[0]), 3);
    let widths: Vec<_> = widths.iter().filter(|&&bits| bits > 0).map(u32::to_string).collect();
    let parity = ["", ", shared p-bit", ", a p-bit each"][layout.parity as usize];
    heading(ui, "Endpoints", &(widths.join(":") + parity));
    swatch_row(ui, Color32::TRANSPARENT, String::new(), "   R   G   B   A".into());
    for (subset, pair) in block.endpoints.iter().enumerate() {
        let is_current = block.partition.is_some() && subset == usize::from(block.subsets[current]);
        for (end, &color) in pair.iter().enumerate() {
            endpoint_row(ui, color, format!("{}{end}", SUBSETS[subset].0), is_current);
        }
    }
}
