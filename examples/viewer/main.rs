//! A window that shows what compression does to a texture. docs/viewer.md is its manual.

mod app;
mod args;
mod astc_panel;
mod bc6h;
mod bc6h_panel;
mod bc7;
mod bc7_panel;
mod block;
mod browser;
mod camera;
mod canvas;
mod cells;
mod document;
mod inspector;
mod keys;
mod light;
mod render;
mod settings;
mod sidebar;
mod toolbar;
mod view;
mod widgets;
mod worker;

use std::process::ExitCode;
use std::sync::{Arc, mpsc};

use dxtc::{image, wgpu};
use eframe::{egui, egui_wgpu};

use args::Args;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> ExitCode {
    let args = match Args::parse(std::env::args_os().skip(1)) {
        Ok(Some(args)) => args,
        Ok(None) => {
            println!("{}", args::USAGE);
            return ExitCode::SUCCESS;
        }
        Err(error) => {
            eprintln!("error: {error}\n\n{}", args::USAGE);
            return ExitCode::from(2);
        }
    };
    run(args).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(args: Args) -> Result<()> {
    let path = args.screenshot.clone();
    let (sender, screenshots) = mpsc::channel();
    let sender = path.is_some().then_some(sender);
    let create: eframe::AppCreator = Box::new(|cc| Ok(Box::new(app::App::new(cc, args, sender)?)));
    eframe::run_native("dxtc viewer", window_options(), create)
        .map_err(|error| format!("cannot open a window: {error}"))?;

    if let Some(path) = path {
        let frame = screenshots.try_recv().map_err(|_| "the window closed before it was drawn")?;
        let [width, height] = frame.size.map(|side| side as u32);
        let rgb: Vec<_> = frame.pixels.iter().flat_map(|p| [p.r(), p.g(), p.b()]).collect();
        image::save_buffer(&path, &rgb, width, height, image::ColorType::Rgb8)
            .map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}

fn window_options() -> eframe::NativeOptions {
    let mut setup = egui_wgpu::WgpuSetupCreateNew::without_display_handle();
    setup.device_descriptor = Arc::new(|adapter| wgpu::DeviceDescriptor {
        required_features: adapter.features() & wgpu::Features::TEXTURE_COMPRESSION_BC,
        required_limits: adapter.limits(),
        ..Default::default()
    });
    let viewport = egui::ViewportBuilder::default()
        .with_inner_size([1400.0, 900.0])
        .with_min_inner_size([900.0, 500.0]);
    let mut options = eframe::NativeOptions { viewport, dithering: false, ..Default::default() };
    options.wgpu_options.wgpu_setup = setup.into();
    options
}
