//! A `build.rs` that compresses the PNGs in a crate's `textures/` folder. Copy it, and add:
//!
//! ```toml
//! [build-dependencies]
//! dxtc = { version = "0.1", default-features = false }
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

use dxtc::{BatchOptions, Codec, FileJob, Format};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=textures");
    let out_dir = std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?;
    compress(Path::new("textures"), Path::new(&out_dir))
}

fn compress(textures: &Path, out_dir: &Path) -> Result<(), Box<dyn Error>> {
    let mut jobs = Vec::new();
    for entry in textures.read_dir()? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|it| it.eq_ignore_ascii_case("png")) {
            let output = out_dir.join(entry.file_name()).with_extension("ktx2");
            jobs.push(FileJob::new(entry.path(), output, Format::Dxt5));
        }
    }
    let report = Codec::cpu().encode_batch(&mut jobs, &BatchOptions::new(), |_| {});
    for (_, error) in &report.failed {
        println!("cargo::error={error}");
    }
    Ok(())
}

#[test]
fn compresses_the_samples() -> Result<(), Box<dyn Error>> {
    let out_dir = tempfile::tempdir()?;
    compress(Path::new("samples"), out_dir.path())?;
    let texture = dxtc::Texture::open(out_dir.path().join("butterfly.ktx2"))?;
    assert_eq!(texture.format(), Some(Format::Dxt5));
    Ok(())
}
