//! Keyboard shortcuts: one table that both acts and is listed in the window.

use dxtc::Quality;
use eframe::egui::{Context, Event, Grid, Key, RichText, Ui};

use crate::app::App;
use crate::light::MOST_STOPS;
use crate::settings::Settings;
use crate::view::{Channels, Layout};
use crate::widgets::heading;

struct Shortcut {
    label: &'static str,
    effect: &'static str,
    /// Held with Ctrl, or Command on a Mac.
    command: bool,
    keys: &'static [Key],
    /// Takes the pressed key's place in `keys`.
    act: fn(&mut App, usize),
}

const fn plain(
    label: &'static str,
    effect: &'static str,
    keys: &'static [Key],
    act: fn(&mut App, usize),
) -> Shortcut {
    Shortcut { label, effect, command: false, keys, act }
}

const SHORTCUTS: &[Shortcut] = &[
    plain(
        "1 – 5",
        "views",
        &[Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5],
        |app, n| {
            app.view.layout = Layout::ALL[n].0;
        },
    ),
    plain("Space", "source or compressed", &[Key::Space], |app, _| {
        toggle(&mut app.view.layout, Layout::Source, Layout::Compressed);
    }),
    plain(
        "C R G B A",
        "RGB, or one channel",
        &[Key::C, Key::R, Key::G, Key::B, Key::A],
        |app, n| {
            toggle(&mut app.view.channels, Channels::ALL[n + 1].0, Channels::Rgba);
        },
    ),
    plain("E", "next format", &[Key::E], |app, _| {
        next(&mut app.settings.format, &Settings::formats())
    }),
    plain("Q", "next quality", &[Key::Q], |app, _| next(&mut app.settings.quality, Quality::ALL)),
    plain("F", "fit", &[Key::F], |app, _| app.canvas.camera.fitted = true),
    plain("0", "one pixel to a texel", &[Key::Num0], |app, _| app.canvas.camera.set_zoom(1.0)),
    plain("-  +  wheel", "zoom; drag to pan", &[Key::Minus, Key::Plus, Key::Equals], |app, n| {
        let camera = &mut app.canvas.camera;
        let power = camera.zoom.log2();
        camera.set_zoom(if n == 0 { power.ceil() - 1.0 } else { power.floor() + 1.0 }.exp2());
    }),
    plain("↑  ↓", "mip level", &[Key::ArrowUp, Key::ArrowDown], |app, n| {
        step(&mut app.view.level, n)
    }),
    plain("←  →", "layer, face or slice", &[Key::ArrowLeft, Key::ArrowRight], |app, n| {
        step(&mut app.view.image, n);
    }),
    plain("[  ]", "exposure, for BC6H", &[Key::OpenBracket, Key::CloseBracket], |app, n| {
        let stops = app.view.exposure + if n == 0 { -0.5 } else { 0.5 };
        app.view.exposure = stops.clamp(-MOST_STOPS, MOST_STOPS);
    }),
    plain("L", "linear or nearest", &[Key::L], |app, _| app.view.linear ^= true),
    plain("T", "block grid", &[Key::T], |app, _| app.view.grid ^= true),
    plain("K", "checker or colour", &[Key::K], |app, _| app.view.checker ^= true),
    plain("Esc", "unpin, dismiss an error", &[Key::Escape], |app, _| {
        (app.canvas.pinned, app.error) = (false, None);
    }),
    Shortcut { command: true, ..plain("Ctrl+O", "open", &[Key::O], |app, _| app.ask_to_open()) },
    Shortcut { command: true, ..plain("Ctrl+S", "save", &[Key::S], |app, _| app.ask_to_save()) },
];

fn toggle<T: PartialEq>(value: &mut T, to: T, back: T) {
    *value = if *value == to { back } else { to };
}

fn next<T: Copy + PartialEq>(value: &mut T, all: &[T]) {
    *value = all[all.iter().position(|other| other == value).map_or(0, |n| (n + 1) % all.len())];
}

/// Down for the first key, up for the second. The sidebar holds the value to what the texture has.
fn step(value: &mut u32, key: usize) {
    *value = if key == 0 { value.saturating_sub(1) } else { value.saturating_add(1) };
}

pub fn handle(ctx: &Context, app: &mut App) {
    if ctx.egui_wants_keyboard_input() {
        return;
    }
    for event in ctx.input(|input| input.events.clone()) {
        let Event::Key { key, pressed: true, modifiers, .. } = event else { continue };
        for shortcut in SHORTCUTS.iter().filter(|shortcut| shortcut.command == modifiers.command) {
            if let Some(n) = shortcut.keys.iter().position(|&other| other == key) {
                (shortcut.act)(app, n);
            }
        }
    }
}

pub fn list(ui: &mut Ui) {
    heading(ui, "Keys", "");
    Grid::new("keys").min_row_height(0.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for shortcut in SHORTCUTS {
            ui.label(RichText::new(shortcut.label).monospace().strong());
            ui.label(shortcut.effect);
            ui.end_row();
        }
    });
}
