//! A `build.rs` that compresses the images in a crate's `textures/` folder. It follows the rules of
//! `textures/dxtc.toml`, and encodes only what has changed. Copy it, and add:
//!
//! ```toml
//! [build-dependencies]
//! dxtc = { version = "0.3", default-features = false, features = ["pipeline"] }
//!
//! # Cargo builds these unoptimised otherwise.
//! [profile.dev.build-override]
//! opt-level = 2
//! [profile.release.build-override]
//! opt-level = 2
//! ```
//!
//! The crate then has `include_bytes!(concat!(env!("OUT_DIR"), "/oak.ktx2"))`.

use std::error::Error;
use std::path::Path;

use dxtc::Container;
use dxtc::pipeline::{Build, Event, Settings, Summary};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=textures");
    let out_dir = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    // The nearest dxtc.toml may lie above textures/.
    for file in compress(Path::new("textures"), Path::new(&out_dir))?.rule_files {
        println!("cargo::rerun-if-changed={}", file.display());
    }
    Ok(())
}

fn compress(textures: &Path, out_dir: &Path) -> dxtc::Result<Summary> {
    let mut settings = Settings::default();
    settings.container = Some(Container::Ktx2);
    Build::new([textures]).output_folder(out_dir).settings(settings).run(|event| match event {
        Event::Warning(warning) => println!("cargo::warning={warning}"),
        Event::File(record) => {
            record.error().iter().for_each(|error| println!("cargo::error={error}"))
        }
        _ => {}
    })
}

#[test]
fn compresses_the_samples_once() -> Result<(), Box<dyn Error>> {
    let out_dir = tempfile::tempdir()?;
    assert_eq!(compress(Path::new("samples"), out_dir.path())?.encoded, 2);
    let texture = dxtc::Texture::open(out_dir.path().join("butterfly.ktx2"))?;
    assert_eq!(texture.format(), Some(dxtc::Format::Dxt5));
    assert_eq!(compress(Path::new("samples"), out_dir.path())?.unchanged, 2);
    Ok(())
}
