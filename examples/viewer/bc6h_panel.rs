//! The part of the block inspector that shows what a BC6H block's bits say.

use eframe::egui::{RichText, Ui};

use crate::bc6h::Block;
use crate::cells::{grid, hex, subset_grid};
use crate::light;
use crate::widgets::{ACCENT, heading};

/// `texels` are the block's decoded values.
pub fn show(ui: &mut Ui, bytes: &[u8], texels: &[[f32; 4]], current: usize, stops: f32) {
    let bits = u128::from_le_bytes(bytes.try_into().expect("a BC6H block has 16 bytes"));
    ui.separator();
    match Block::parse(bits) {
        Some(block) => {
            header(ui, &block);
            ui.columns(2, |columns| {
                if block.partition.is_some() {
                    subset_grid(&mut columns[0], block.subsets, current);
                }
                let ui = &mut columns[usize::from(block.partition.is_some())];
                grid(ui, &format!("{}-bit indices", block.index_bits), current, |n| {
                    (light::expose(texels[n], stops), block.indices[n].to_string())
                });
            });
            ui.separator();
            values(ui, texels, current);
        }
        None => heading(ui, "Reserved mode", "decodes to black"),
    }
    bytes.chunks(8).for_each(|half| hex(ui, half));
}

fn header(ui: &mut Ui, block: &Block) {
    let kind = if block.partition.is_some() { "2 subsets" } else { "1 subset" };
    heading(ui, &format!("Mode {}", block.mode), kind);
    if let Some(partition) = block.partition {
        ui.monospace(format!("Partition {partition}"));
    }
    let deltas = block.delta_bits.map(|[r, g, b]| format!(", deltas {r}:{g}:{b}"));
    ui.monospace(format!("{}-bit endpoints{}", block.precision, deltas.unwrap_or_default()));
}

/// The 4×4 values of each channel.
fn values(ui: &mut Ui, texels: &[[f32; 4]], current: usize) {
    heading(ui, "Texels", "as decoded");
    for (channel, letter) in ["R", "G", "B"].into_iter().enumerate() {
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing = [4.0, 0.0].into();
            ui.spacing_mut().interact_size.y = 0.0;
            for y in 0..4 {
                ui.horizontal(|ui| {
                    ui.monospace(if y == 0 { letter } else { " " });
                    for (n, texel) in texels.iter().enumerate().skip(4 * y).take(4) {
                        let text = RichText::new(light::number(texel[channel])).monospace();
                        ui.label(if n == current { text.color(ACCENT) } else { text });
                    }
                });
            }
        });
    }
}
