//! Compresses every image in a folder tree into a mirror of it, as a batch of jobs with progress.
//! This suits a program that chooses its own files. For rules and incremental builds, see
//! `build_script.rs`.
//!
//! `cargo run --release --example tree -- samples out`

use std::path::{Path, PathBuf};

use dxtc::{BatchOptions, BatchReport, Codec, FileJob, Texture, TextureOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, output] = &paths[..] else { return Err("usage: tree FOLDER OUTPUT".into()) };
    match compress(input, output)?.failed.len() {
        0 => Ok(()),
        failed => Err(format!("{failed} failed").into()),
    }
}

fn compress(input: &Path, output: &Path) -> dxtc::Result<BatchReport> {
    let mut jobs = Vec::new();
    collect(input, output, &mut jobs)?;
    Ok(Codec::new().encode_batch(&mut jobs, &BatchOptions::new(), |progress| {
        let percent = 100 * progress.texels_done / progress.texels_total.max(1);
        match progress.error {
            None => println!("{percent:3}% {}", progress.job.output().display()),
            Some(error) => eprintln!("{percent:3}% {error}"),
        }
    }))
}

fn collect(input: &Path, output: &Path, jobs: &mut Vec<FileJob>) -> dxtc::Result<()> {
    for entry in input.read_dir()? {
        let entry = entry?;
        let (source, mirror) = (entry.path(), output.join(entry.file_name()));
        if entry.file_type()?.is_dir() {
            collect(&source, &mirror, jobs)?;
        } else if !matches!(Texture::probe(&source), Ok(None)) {
            // A corrupt image gets a job too, so that its failure is reported.
            let options = TextureOptions::default().auto_format(true);
            // The user did not name this file, so it replaces only what dxtc itself wrote.
            jobs.push(FileJob::new(source, mirror.with_extension("dds"), options).overwrite(false));
        }
    }
    Ok(())
}

#[test]
fn compresses_the_samples() -> dxtc::Result<()> {
    let folder = tempfile::tempdir()?;
    assert!(compress(Path::new("samples"), folder.path())?.failed.is_empty());
    assert!(Texture::open(folder.path().join("butterfly.dds"))?.shape().levels > 1);
    Ok(())
}
