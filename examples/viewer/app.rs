//! The window's state, and one frame: take the worker's replies, draw, and ask for what is missing.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use dxtc::{Container, Format};
use eframe::egui::{
    self, Color32, ColorImage, Context, Frame, Panel, ScrollArea, Ui, ViewportCommand,
};

use crate::args::Args;
use crate::browser::{Browser, Outcome, Purpose};
use crate::canvas::Canvas;
use crate::document::Source;
use crate::render::{Renderer, Shown};
use crate::settings::Settings;
use crate::view::View;
use crate::worker::{Job, Reply, Wish, Worker};
use crate::{Result, inspector, keys, sidebar, toolbar, widgets};

/// egui sizes panels and grids by the frames before, so a screenshot waits for this many.
const SETTLING_FRAMES: u32 = 3;

pub struct App {
    pub settings: Settings,
    pub view: View,
    pub canvas: Canvas,
    pub renderer: Renderer,
    pub shown: Option<Shown>,
    pub error: Option<String>,
    pub notice: String,
    source: Option<Arc<Source>>,
    /// What the worker was last asked to show of `source`.
    asked: Option<Wish>,
    /// The command line named a format, which the first file is not to override.
    format_is_fixed: bool,
    worker: Worker,
    browser: Option<Browser>,
    screenshot: Option<Sender<Arc<ColorImage>>>,
    idle_frames: u32,
}

impl App {
    pub fn new(
        cc: &eframe::CreationContext<'_>,
        args: Args,
        screenshot: Option<Sender<Arc<ColorImage>>>,
    ) -> Result<Self> {
        widgets::set_style(&cc.egui_ctx);
        let mut worker = Worker::spawn(cc.egui_ctx.clone());
        worker.send(Job::Open(args.file));
        let mut canvas = Canvas { probe: args.at, pinned: args.at.is_some(), ..Canvas::default() };
        if let Some(zoom) = args.zoom {
            canvas.camera.set_zoom(zoom);
        }
        Ok(Self {
            settings: Settings {
                rdo: args.rdo,
                ..Settings::new(args.format.unwrap_or(Format::Dxt5), args.quality)
            },
            view: args.view,
            canvas,
            renderer: Renderer::new(cc.wgpu_render_state.clone().ok_or("wgpu did not start")?),
            shown: None,
            error: None,
            notice: String::new(),
            source: None,
            asked: None,
            format_is_fixed: args.format.is_some(),
            worker,
            browser: None,
            screenshot,
            idle_frames: 0,
        })
    }

    pub fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    pub fn ask_to_open(&mut self) {
        self.browser = Some(Browser::new(Purpose::Open, self.folder(), String::new()));
    }

    pub fn ask_to_save(&mut self) {
        if let Some(source) = &self.source {
            let name = PathBuf::from(source.name())
                .with_extension(self.settings.usable_container().name());
            self.browser =
                Some(Browser::new(Purpose::Save, self.folder(), name.display().to_string()));
        }
    }

    fn folder(&self) -> &Path {
        let folder = self.source.as_ref().and_then(|source| source.path.as_ref()?.parent());
        folder.filter(|folder| folder.is_dir()).unwrap_or(Path::new("."))
    }

    fn take(&mut self, ctx: &Context, reply: Reply) -> Result<()> {
        match reply {
            Reply::Opened(source) => self.adopt(ctx, source),
            Reply::Reloaded(source) => {
                self.notice = "Reloaded, since the file changed".into();
                (self.source, self.asked) = (Some(Arc::new(source)), None);
            }
            Reply::Shown(pair, decoded) => {
                let shape = pair.encoded.texture.shape();
                // A level too large for the adapter gives way to the next.
                if let Err(error) = self.renderer.check_size(&pair) {
                    if pair.level + 1 == shape.levels {
                        return Err(error);
                    }
                    (self.view.level, self.notice) = (pair.level + 1, error.to_string());
                    // The sidebar would hold the level to what the last file had.
                    self.shown = None;
                    return Ok(());
                }
                self.shown = Some(self.renderer.upload(*pair, decoded));
            }
            Reply::Saved(path) => self.notice = format!("Saved {}", path.display()),
            Reply::Failed(message) => return Err(message.into()),
        }
        Ok(())
    }

    /// Starts on a new file. The settings stay, but a compressed file is first shown as it is,
    /// and the format changes if it does not suit the dynamic range.
    fn adopt(&mut self, ctx: &Context, source: Source) {
        ctx.send_viewport_cmd(ViewportCommand::Title(format!("{} - dxtc viewer", source.name())));
        let may_choose = !std::mem::take(&mut self.format_is_fixed);
        let is_hdr = source.texture.texel_type().is_float();
        if may_choose && let Some(format) = source.texture.format() {
            let container = source.path.as_ref().and_then(Container::from_path).unwrap_or_default();
            // RDO would replace the file's blocks, so only the command line's strength is kept.
            let rdo = if self.source.is_none() { self.settings.rdo } else { 0 };
            self.settings =
                Settings { container, rdo, ..Settings::new(format, self.settings.quality) };
        } else if may_choose
            && self.settings.format.is_some_and(|it| it.texel_type().is_float() != is_hdr)
        {
            self.settings.format = Some(if is_hdr { Format::Bc6h } else { Format::Dxt5 });
        }
        if self.source.is_some() {
            (self.canvas, self.view.level, self.view.image) = (Canvas::default(), 0, 0);
        }
        let shape = source.texture.shape();
        let middle = egui::pos2(shape.width as f32, shape.height as f32) / 2.0;
        self.canvas.camera.center = self.canvas.probe.unwrap_or(middle);
        let hint = "A sample. Drop a file on the window to open it.";
        self.notice = if source.path.is_none() { hint } else { "" }.into();
        (self.source, self.asked) = (Some(Arc::new(source)), None);
    }

    fn ask_for_changes(&mut self) {
        let View { level, image, decode_in_shader, .. } = self.view;
        // The canvas samples linear textures, in which the blocks of sRGB ASTC would round wrongly.
        let decode = decode_in_shader || !self.renderer.samples_blocks() || self.settings.is_astc();
        let wish = Wish { settings: self.settings, level, image, decode };
        if let Some(source) = self.source.as_ref().filter(|_| self.asked != Some(wish)) {
            self.worker.send(Job::Show(source.clone(), wish));
            (self.asked, self.error) = (Some(wish), None);
        }
    }

    fn draw(&mut self, ui: &mut Ui) {
        let frame = Frame::side_top_panel(ui.style()).inner_margin(8);
        Panel::top("toolbar").frame(frame).show(ui, |ui| toolbar::top(ui, self));
        Panel::bottom("status").show(ui, |ui| toolbar::status(ui, self));
        toolbar::error(ui, &mut self.error);
        let side = |panel: Panel, width| panel.resizable(false).exact_size(width).frame(frame);
        if let Some(Shown { pair, .. }) = &self.shown {
            side(Panel::left("sidebar"), 284.0).show(ui, |ui| {
                let contents =
                    |ui: &mut Ui| sidebar::show(ui, pair, &mut self.settings, &mut self.view);
                ScrollArea::vertical().show(ui, contents);
            });
            side(Panel::right("inspector"), 284.0).show(ui, |ui| {
                ScrollArea::vertical().show(ui, |ui| {
                    let texel = self.canvas.texel(pair);
                    inspector::show(ui, pair, texel, self.canvas.pinned, self.view.exposure);
                    ui.separator();
                    keys::list(ui);
                });
            });
        }
        let frame = Frame::new().fill(Color32::from_gray(18));
        egui::CentralPanel::default().frame(frame).show(ui, |ui| match &self.shown {
            Some(shown) => self.canvas.show(ui, shown, &mut self.view, &mut self.renderer),
            None if self.worker.is_busy() => {}
            None => {
                ui.centered_and_justified(|ui| ui.heading("Drop an image or a texture file here"));
            }
        });
    }

    fn browse(&mut self, ctx: &Context) {
        let Some(mut browser) = self.browser.take() else { return };
        match (browser.show(ctx), browser.purpose) {
            (Outcome::Undecided, _) => self.browser = Some(browser),
            (Outcome::Cancelled, _) => {}
            (Outcome::Chosen(path), Purpose::Open) => self.worker.send(Job::Open(Some(path))),
            (Outcome::Chosen(path), Purpose::Save) => {
                self.settings.container = Container::from_path(&path).unwrap_or_default();
                self.ask_for_changes();
                self.worker.send(Job::Save(path));
            }
        }
    }

    fn take_screenshot(&mut self, ctx: &Context) {
        if self.screenshot.is_none() {
            return;
        }
        ctx.request_repaint();
        self.idle_frames = if self.is_busy() { 0 } else { self.idle_frames + 1 };
        if let Some(sender) =
            self.screenshot.clone().filter(|_| self.idle_frames == SETTLING_FRAMES)
        {
            let window = ctx.clone();
            ctx.request_screenshot(move |frame| {
                sender.send(frame).ok();
                window.send_viewport_cmd_to(egui::ViewportId::ROOT, ViewportCommand::Close);
            });
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        while let Some(reply) = self.worker.receive() {
            if let Err(error) = self.take(ctx, reply) {
                eprintln!("error: {error}");
                self.error = Some(error.to_string());
            }
        }
        if let Some(path) = ctx.input(|input| Some(input.raw.dropped_files.first()?.path().into()))
        {
            self.worker.send(Job::Open(Some(path)));
        }
        if self.browser.is_none() {
            keys::handle(ctx, self);
        }
        self.draw(ui);
        self.browse(ctx);
        let was_busy = self.is_busy();
        self.ask_for_changes();
        if self.is_busy() != was_busy {
            ctx.request_repaint();
        }
        self.take_screenshot(ctx);
    }

    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        [0.0, 0.0, 0.0, 1.0]
    }
}
