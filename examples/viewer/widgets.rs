//! The look that the panels share.

use eframe::egui::{self, Align, Color32, ComboBox, Context, Grid, Layout, RichText, Ui};

pub const ACCENT: Color32 = Color32::from_rgb(255, 176, 46);
pub const ERROR: Color32 = Color32::from_rgb(120, 28, 36);
pub const CONTROL_WIDTH: f32 = 172.0;

pub fn set_style(ctx: &Context) {
    // A neutral dark surround, whatever the desktop's theme, so that colours can be judged.
    ctx.set_theme(egui::Theme::Dark);
    ctx.all_styles_mut(|style| {
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(195);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(220);
        style.visuals.panel_fill = Color32::from_gray(33);
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.spacing.slider_width = CONTROL_WIDTH - 48.0;
    });
}

/// A section's title, with a remark at the right.
pub fn heading(ui: &mut Ui, title: &str, remark: &str) {
    ui.horizontal(|ui| {
        ui.label(RichText::new(title).size(15.0).strong());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.weak(remark));
    });
}

/// Rows of a label and a control.
pub fn form(ui: &mut Ui, id: &str, rows: impl FnOnce(&mut Ui)) {
    Grid::new(id).num_columns(2).min_col_width(80.0).spacing([8.0, 4.0]).show(ui, rows);
}

pub fn row<R>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> R) {
    ui.label(label);
    ui.horizontal(control);
    ui.end_row();
}

/// A row with a drop-down list.
pub fn choice<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    choices: &[T],
    name: impl Fn(T) -> String,
) {
    let list = ComboBox::from_id_salt(label).width(CONTROL_WIDTH).height(420.0);
    row(ui, label, |ui| {
        list.selected_text(name(*value)).show_ui(ui, |ui| {
            for &choice in choices {
                ui.selectable_value(value, choice, name(choice));
            }
        })
    });
}

/// Buttons in a line, of which one is down.
pub fn buttons<T: Copy + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[(T, &str)]) {
    for &(choice, label) in choices {
        ui.selectable_value(value, choice, label);
    }
}
