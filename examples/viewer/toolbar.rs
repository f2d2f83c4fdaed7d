//! The bars above and below the canvas.

use eframe::egui::{self, Align, Button, Frame, RichText, Slider, Ui};

use crate::app::App;
use crate::document::Source;
use crate::light::MOST_STOPS;
use crate::settings::format_label;
use crate::view::{Channels, Layout};
use crate::widgets::{ERROR, buttons};

pub fn top(ui: &mut Ui, app: &mut App) {
    ui.horizontal_wrapped(|ui| {
        if ui.button("Open…").clicked() {
            app.ask_to_open();
        }
        if ui.add_enabled(app.shown.is_some(), Button::new("Save…")).clicked() {
            app.ask_to_save();
        }
        let (view, camera) = (&mut app.view, &mut app.canvas.camera);
        ui.separator();
        buttons(ui, &mut view.layout, &Layout::ALL);
        ui.separator();
        buttons(ui, &mut view.channels, &Channels::ALL);
        ui.separator();
        buttons(ui, &mut view.linear, &[(false, "Nearest"), (true, "Linear")]);
        ui.separator();
        ui.checkbox(&mut view.grid, "Grid").on_hover_text("Outline the blocks when zoomed in");
        camera.fitted |= ui.selectable_label(camera.fitted, "Fit").clicked();
        if ui.selectable_label(camera.zoom == 1.0, "1:1").clicked() {
            camera.set_zoom(1.0);
        }
        ui.monospace(format!("{:5.0}%", 100.0 * camera.zoom));
        if app.shown.as_ref().is_some_and(|shown| shown.pair.light.is_some()) {
            ui.separator();
            ui.label("Exposure");
            let slider = Slider::new(&mut view.exposure, -MOST_STOPS..=MOST_STOPS);
            ui.add(slider.max_decimals(2)).on_hover_text("In stops. It changes the view alone");
        }
        if view.layout == Layout::Difference {
            ui.separator();
            ui.label("Gain");
            ui.add(Slider::new(&mut view.gain, 1.0..=64.0).logarithmic(true).integer().prefix("×"));
        }
    });
}

pub fn status(ui: &mut Ui, app: &mut App) {
    ui.horizontal(|ui| {
        if let Some(shown) = &app.shown {
            let source = &shown.pair.encoded.source;
            ui.strong(source.name());
            ui.label(describe(source));
        }
        if app.is_busy() {
            ui.spinner();
            ui.label("Working…");
        } else {
            ui.weak(&app.notice);
        }
        ui.with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
            let toggle = egui::Checkbox::new(&mut app.view.decode_in_shader, "Decode in shader");
            ui.add_enabled(app.renderer.samples_blocks(), toggle)
                .on_hover_text("The formats' exact formulas, in place of this adapter's rounding");
            if let Some(shown) = &app.shown {
                ui.weak(format!("Decoded by {}", shown.decoder))
                    .on_hover_text(app.renderer.adapter_name());
            }
        });
    });
}

fn describe(source: &Source) -> String {
    let shape = source.texture.shape();
    let format = source.texture.format();
    let format = if format.is_some() {
        format_label(format)
    } else {
        source.texture.texel_type().name().to_uppercase()
    };
    let mut text = format!("{}×{} {format}", shape.width, shape.height);
    let counts = [
        (shape.depth, "slices"),
        (shape.faces, "faces"),
        (shape.layers, "layers"),
        (shape.levels, "levels"),
    ];
    for (count, what) in counts.into_iter().filter(|(count, _)| *count > 1) {
        text += &format!(", {count} {what}");
    }
    text
}

/// A banner that stays until it is dismissed, or the next change works.
pub fn error(ui: &mut Ui, error: &mut Option<String>) {
    let Some(message) = error.clone() else { return };
    egui::Panel::top("error").frame(Frame::new().fill(ERROR).inner_margin(10)).show(ui, |ui| {
        ui.horizontal(|ui| {
            if ui.button("Dismiss").clicked() {
                *error = None;
            }
            ui.add(
                egui::Label::new(RichText::new(message).size(15.0).strong())
                    .wrap()
                    .selectable(true),
            );
        });
    });
}
