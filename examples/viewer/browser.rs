//! A dialog that chooses a file to open or to save.

use std::path::{Path, PathBuf};

use dxtc::{Container, image::ImageFormat};
use eframe::egui::text::CCursorRange;
use eframe::egui::{Align, Button, Context, Id, Key, Layout, Modal, ScrollArea, TextEdit, Ui};

use crate::widgets::{ACCENT, heading};

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Open,
    Save,
}

pub enum Outcome {
    Undecided,
    Cancelled,
    Chosen(PathBuf),
}

pub struct Browser {
    pub purpose: Purpose,
    folder: PathBuf,
    /// Whether each is a file, and its name. Folders come first.
    entries: Result<Vec<(bool, PathBuf)>, String>,
    /// A name in the folder, or a whole path.
    name: String,
    /// The existing file that the user has been asked about.
    warned: Option<PathBuf>,
}

impl Browser {
    pub fn new(purpose: Purpose, folder: &Path, name: String) -> Self {
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
        let entries = list(&folder, purpose).map_err(|error| error.to_string());
        Self { purpose, folder, entries, name, warned: None }
    }

    pub fn show(&mut self, ctx: &Context) -> Outcome {
        let modal = Modal::new(Id::unique("browser")).show(ctx, |ui| self.contents(ui));
        if modal.should_close() { Outcome::Cancelled } else { modal.inner }
    }

    fn contents(&mut self, ui: &mut Ui) -> Outcome {
        let saving = self.purpose == Purpose::Save;
        ui.set_width(520.0);
        heading(
            ui,
            if saving { "Save as DDS, KTX2 or .astc" } else { "Open an image or a texture file" },
            "",
        );
        ui.label(self.folder.display().to_string());
        ui.separator();

        if let Some((is_file, name)) = self.listing(ui) {
            if !is_file {
                *self = Self::new(self.purpose, &self.folder.join(name), self.name.clone());
            } else if saving {
                self.name = name.to_string_lossy().into_owned();
            } else {
                return Outcome::Chosen(self.folder.join(name));
            }
        }
        ui.separator();
        let field = TextEdit::singleline(&mut self.name).hint_text("a name, or a whole path");
        let mut output = field.desired_width(f32::INFINITY).show(ui);
        let field = &output.response;
        let mut confirmed = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) {
            field.request_focus();
            output.state.cursor.set_char_range(Some(CCursorRange::select_all(&output.galley)));
            output.state.store(ui.ctx(), field.id);
        }

        let path = self.folder.join(&self.name);
        let allowed = !saving || path.is_dir() || Container::from_path(&path).is_some();
        let replacing = self.warned.as_ref() == Some(&path);
        let mut cancelled = false;
        ui.horizontal(|ui| {
            let label = if replacing {
                "Replace"
            } else if saving {
                "Save"
            } else {
                "Open"
            };
            confirmed |= ui.add_enabled(allowed, Button::new(label)).clicked();
            cancelled = ui.button("Cancel").clicked();
            if !allowed {
                ui.colored_label(ACCENT, "The name must end in .dds or .ktx2.");
            } else if replacing {
                ui.colored_label(ACCENT, "That file exists. Confirm again to replace it.");
            }
        });
        match () {
            () if cancelled => return Outcome::Cancelled,
            () if !(confirmed && allowed) => {}
            () if path.is_dir() => *self = Self::new(self.purpose, &path, String::new()),
            () if saving && path.exists() && !replacing => self.warned = Some(path),
            () => return Outcome::Chosen(path),
        }
        Outcome::Undecided
    }

    /// The entry that was clicked.
    fn listing(&self, ui: &mut Ui) -> Option<(bool, PathBuf)> {
        let mut clicked = None;
        let area = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false);
        area.max_height(320.0).min_scrolled_height(320.0).show(ui, |ui| {
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                let up = [(false, PathBuf::from(".."))];
                for entry @ (is_file, name) in up.iter().chain(self.entries.iter().flatten()) {
                    let label = format!("{}{}", name.display(), if *is_file { "" } else { "/" });
                    if ui.selectable_label(false, label).clicked() {
                        clicked = Some(entry.clone());
                    }
                }
                if let Err(error) = &self.entries {
                    ui.colored_label(ACCENT, error);
                }
            });
        });
        clicked
    }
}

/// A folder's subfolders and textures, but for the hidden ones.
fn list(folder: &Path, purpose: Purpose) -> std::io::Result<Vec<(bool, PathBuf)>> {
    let mut entries = Vec::new();
    for entry in folder.read_dir()? {
        let name = PathBuf::from(entry?.file_name());
        let is_file = !folder.join(&name).is_dir();
        let is_image = ImageFormat::from_path(&name).is_ok_and(|format| format.reading_enabled());
        let is_texture =
            Container::from_path(&name).is_some() || (is_image && purpose == Purpose::Open);
        if (is_texture || !is_file) && !name.to_string_lossy().starts_with('.') {
            entries.push((is_file, name));
        }
    }
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_string_lossy().to_lowercase()));
    Ok(entries)
}
