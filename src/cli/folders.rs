//! Lists the files of a folder, and keeps count of those that fail.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use dxtc::pipeline::Listing;

use super::console;
use super::failure::describe;

#[derive(Default)]
pub struct Failures(AtomicUsize);

impl Failures {
    pub fn report(&self, failure: impl Display) {
        self.0.fetch_add(1, Ordering::Relaxed);
        console::note(format_args!("error: {failure}"));
    }

    /// The images and textures in a folder, as paths from it.
    pub fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let listing = Listing::of(folder);
        listing.warnings.iter().for_each(console::warn);
        listing.unreadable.iter().for_each(|error| self.report(describe(error)));
        listing.files
    }

    pub fn count(&self) -> usize {
        self.0.load(Ordering::Relaxed)
    }

    pub fn exit_code(&self) -> ExitCode {
        if self.count() > 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS }
    }
}
