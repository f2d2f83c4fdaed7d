//! The left panel: how to encode, what came of it, which image to show, and over what.

use dxtc::{
    AlphaMode, AlphaRounding, Blend, BlendFactor, BlockFit, Container, Format, MipFilter, Mips,
    Quality, Shape,
};
use eframe::egui::{Checkbox, RichText, Slider, Ui};

use crate::document::{Meaning, Pair};
use crate::light::Light;
use crate::settings::{Settings, format_label};
use crate::view::View;
use crate::widgets::{ACCENT, buttons, choice, form, heading, row};

const FACES: [(u32, &str); 6] = [(0, "+X"), (1, "−X"), (2, "+Y"), (3, "−Y"), (4, "+Z"), (5, "−Z")];

pub fn show(ui: &mut Ui, pair: &Pair, settings: &mut Settings, view: &mut View) {
    encoding(ui, settings, pair);
    ui.separator();
    result(ui, pair);
    ui.separator();
    mips(ui, settings);
    ui.separator();
    image(ui, view, pair.encoded.texture.shape());
    ui.separator();
    background(ui, view, pair.encoded.usual_blend());
}

fn name(value: impl ToString) -> String {
    value.to_string()
}

fn encoding(ui: &mut Ui, settings: &mut Settings, pair: &Pair) {
    let encoded = &pair.encoded;
    let format = encoded.format;
    let source = &encoded.source.texture;
    let copied = source.format().is_some() && source.level(0).ok() == encoded.texture.level(0).ok();
    heading(ui, "Encoding", if copied { "the file's own blocks" } else { "" });
    form(ui, "encoding", |ui| {
        choice(ui, "Format", &mut settings.format, &Settings::formats(), format_label);
        let qualities: Vec<_> =
            Quality::ALL.iter().map(|&quality| (quality, quality.name())).collect();
        row(ui, "Quality", |ui| buttons(ui, &mut settings.quality, &qualities));
        if encoded.has_rdo() {
            rdo(ui, &mut settings.rdo, pair);
        }
        choice(ui, "Alpha is", &mut settings.alpha_mode, AlphaMode::ALL, name);
        if matches!(format, Format::Dxt2 | Format::Dxt3) {
            choice(ui, "Rounding", &mut settings.alpha_rounding, AlphaRounding::ALL, name);
        }
        if format == Format::Dxt1 {
            row(ui, "Alpha cutoff", |ui| ui.add(Slider::new(&mut settings.cutoff, 0..=255)));
        }
        let caps: Vec<_> =
            [None].into_iter().chain((6..14).rev().map(|power| Some(1 << power))).collect();
        choice(ui, "Largest side", &mut settings.max_size, &caps, |cap| {
            cap.map_or(name("any"), name)
        });
        choice(ui, "Block fit", &mut settings.block_fit, BlockFit::ALL, name);
        row(ui, "File", |ui| {
            // DDS cannot hold ASTC, but it stays chosen for the next format that it can.
            let (before, mut container) =
                (settings.usable_container(), settings.usable_container());
            ui.add_enabled_ui(!settings.is_astc(), |ui| {
                buttons(ui, &mut container, &[(Container::Dds, "DDS"), (Container::Ktx2, "KTX2")]);
            });
            if container != before {
                settings.container = container;
            }
            let mut zstd = settings.has_zstd();
            let checkbox = Checkbox::new(&mut zstd, "zstd");
            if ui.add_enabled(container == Container::Ktx2, checkbox).changed() {
                settings.zstd = Some(zstd);
            }
        });
    });
    let mut switches = [
        (
            &mut settings.weight_by_alpha,
            "Weight by alpha",
            "Spend colour precision where it is seen",
        ),
        (&mut settings.perceptual, "Perceptual", "Count green's error most and blue's least"),
        (&mut settings.normal_map, "Normal map", "Renormalise mips, and rebuild Z for BC5"),
        (&mut settings.linear, "Linear colour", "The values are not sRGB"),
        (&mut settings.flip, "Flip vertically", "Put the bottom row first, as OpenGL expects"),
    ];
    form(ui, "switches", |ui| {
        for line in switches.chunks_mut(2) {
            for (on, label, hint) in line {
                ui.checkbox(on, *label).on_hover_text(*hint);
            }
            ui.end_row();
        }
    });
    let size = encoded.texture.shape().level_size(0);
    if format.footprint().round_up(size) != size {
        let who = match format {
            Format::Uastc => "wgpu and glTF refuse",
            _ if format.is_astc() => "wgpu refuses",
            _ => "wgpu and Direct3D 11 refuse",
        };
        let advice = "Set Block fit to pad or resize.";
        ui.colored_label(ACCENT, format!("{who} a size that is not whole blocks. {advice}"));
    }
}

/// The slider, and what it trades: each figure with its change against no RDO.
fn rdo(ui: &mut Ui, strength: &mut u8, pair: &Pair) {
    let hint = "Rate-distortion optimisation: more error, for a smaller download";
    row(ui, "RDO", |ui| ui.add(Slider::new(strength, 0..=100)).on_hover_text(hint));
    let now = pair.tradeoff();
    let (mut size_change, mut psnr_change) = ("with Zstandard".to_owned(), String::new());
    if let Some(off) = pair.without_rdo {
        let share = now.packed_len as f64 / off.packed_len as f64;
        size_change = format!("{:+.1}%", 100.0 * (share - 1.0));
        // An exact image has no finite PSNR to subtract.
        if (now.psnr - off.psnr).is_finite() {
            psnr_change = format!("{:+.2} dB", now.psnr - off.psnr);
        }
    }
    figure(ui, "Packed size", size(now.packed_len), size_change);
    figure(ui, "PSNR", psnr(now.psnr), psnr_change);
}

fn figure(ui: &mut Ui, label: &str, figure: String, remark: String) {
    row(ui, label, |ui| (ui.label(RichText::new(figure).strong()), ui.weak(remark)));
}

fn psnr(db: f64) -> String {
    if db.is_finite() { format!("{db:.2} dB") } else { "exact".into() }
}

fn size(bytes: usize) -> String {
    match bytes as f64 / 1024.0 {
        ..1.0 => format!("{bytes} bytes"),
        kib @ ..1024.0 => format!("{kib:.1} KiB"),
        kib => format!("{:.2} MiB", kib / 1024.0),
    }
}

fn result(ui: &mut Ui, pair: &Pair) {
    let (encoded, errors) = (&pair.encoded, &pair.errors);
    let (width, height) = pair.before.dimensions();
    heading(ui, "Result", &format!("PSNR of this {width}×{height} image"));
    form(ui, "result", |ui| {
        let mut line = |label: &str, value, remark| figure(ui, label, value, remark);
        let worst = |error: u8| if error > 0 { format!("worst {error}") } else { String::new() };
        let label = match encoded.meaning {
            Meaning::Color => "Colour",
            Meaning::Grey => "Red",
            Meaning::RedGreen => "Red, green",
            _ => "Normal",
        };
        if let Some(Light { errors, .. }) = &pair.light {
            let measured = |db: Option<f64>| db.map_or(String::new(), psnr);
            line("Exposures", measured(errors.exposures_psnr()), "stops −8 to 8".into());
            line("Relative", measured(errors.relative_psnr()), "to brightness".into());
        } else {
            line(label, psnr(pair.color_psnr()), worst(errors.max_color_error()));
        }
        if encoded.is_straight() {
            line("Visible", psnr(errors.visible_psnr()), "colour × alpha".into());
        }
        if encoded.meaning == Meaning::Color {
            line("Alpha", psnr(errors.alpha_psnr()), worst(errors.max_alpha_error()));
        }
        let levels = encoded.texture.shape().levels;
        line(
            "File size",
            size(encoded.file_len),
            format!("{levels} level{}", if levels == 1 { "" } else { "s" }),
        );
        line(
            "Time",
            format!("{:.1} ms", 1e3 * encoded.time.as_secs_f64()),
            "mips and blocks".into(),
        );
    });
}

fn mips(ui: &mut Ui, settings: &mut Settings) {
    heading(ui, "Mips", "");
    form(ui, "mips", |ui| {
        let counts = [None, Some(Mips::Full), Some(Mips::Count(1))];
        choice(ui, "Levels", &mut settings.mips, &counts, |mips| match mips {
            None => name("the file's, or full"),
            Some(Mips::Full) => name("full chain"),
            Some(_) => name("base alone"),
        });
        choice(ui, "Filter", &mut settings.mip_filter, MipFilter::ALL, name);
        if settings.keep_coverage && settings.format != Some(Format::Dxt1) {
            row(ui, "Alpha test", |ui| ui.add(Slider::new(&mut settings.cutoff, 1..=255)));
        }
    });
    ui.horizontal(|ui| {
        let hint = "Keep the share of texels that pass an alpha test, so foliage does not thin out";
        ui.checkbox(&mut settings.keep_coverage, "Keep coverage").on_hover_text(hint);
        ui.checkbox(&mut settings.wrap, "Wrap edges").on_hover_text("The texture tiles");
    });
}

fn image(ui: &mut Ui, view: &mut View, shape: Shape) {
    heading(ui, "Image", "");
    let slider = |ui: &mut Ui, label, value: &mut u32, count: u32| {
        row(ui, label, |ui| ui.add_enabled(count > 1, Slider::new(value, 0..=count - 1)));
    };
    form(ui, "image", |ui| {
        slider(ui, "Mip level", &mut view.level, shape.levels);
        let slices = shape.level_depth(view.level);
        view.image = view.image.min(shape.images(view.level) - 1);
        let (mut slice, plane) = (view.image % slices, view.image / slices);
        let (mut face, mut layer) = (plane % shape.faces, plane / shape.faces);
        if shape.layers > 1 {
            slider(ui, "Layer", &mut layer, shape.layers);
        }
        if shape.faces > 1 {
            row(ui, "Face", |ui| {
                ui.spacing_mut().item_spacing.x = 1.0;
                ui.spacing_mut().button_padding.x = 5.0;
                buttons(ui, &mut face, &FACES);
            });
        }
        if shape.depth > 1 {
            slider(ui, "Slice", &mut slice, slices);
        }
        view.image = (layer * shape.faces + face) * slices + slice;
    });
}

fn background(ui: &mut Ui, view: &mut View, usual: Blend) {
    heading(ui, "Blending", "in the RGBA view");
    form(ui, "blending", |ui| {
        row(ui, "Behind", |ui| {
            buttons(ui, &mut view.checker, &[(true, "checker"), (false, "colour")]);
            view.checker &= !ui.color_edit_button_srgb(&mut view.background).changed();
        });
        let factors: Vec<_> =
            [None].into_iter().chain(BlendFactor::ALL.iter().copied().map(Some)).collect();
        for (label, factor, usual) in [
            ("Texel ×", &mut view.source_factor, usual.source()),
            ("Behind ×", &mut view.dest_factor, usual.dest()),
        ] {
            choice(ui, label, factor, &factors, |factor| {
                factor.map_or(format!("auto: {usual}"), name)
            });
        }
        let constant = [Some(BlendFactor::Constant), Some(BlendFactor::InvConstant)];
        if constant.contains(&view.source_factor) || constant.contains(&view.dest_factor) {
            row(ui, "Blend factor", |ui| ui.color_edit_button_srgb(&mut view.blend_constant));
        }
    });
}
