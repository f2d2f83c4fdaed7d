//! Tells dxtc's own files from the user's, which are never replaced unless the user says so.

use std::path::Path;

use super::mark::{self, Mark};
use crate::error::{Error, Result};
use crate::texture::Texture;

/// Whether dxtc wrote a file, and nothing has edited it since. A file that a power cut has left
/// short is still dxtc's.
pub(crate) fn is_marked(path: &Path) -> bool {
    let is_cut_short = || match Texture::probe(path) {
        Ok(info) => info.is_some_and(|info| info.missing_levels > 0),
        Err(error) => matches!(error.without_file(), Error::Truncated { .. }),
    };
    // Opening a pipe would wait for a writer.
    path.is_file()
        && mark::check(path)
            .is_ok_and(|it| it == Mark::Intact || it == Mark::Broken && is_cut_short())
}

/// Checks that writing to `path` would destroy nothing of the user's. `is_own` judges a file that
/// is there.
pub(crate) fn check_replaceable(path: &Path, is_own: impl FnOnce(&Path) -> bool) -> Result<()> {
    let read_only = match path.metadata() {
        // A link that leads nowhere would be replaced itself.
        Err(_) if path.is_symlink() => false,
        Err(_) => return Ok(()),
        // Writing fails with an error of its own, which no flag would help.
        Ok(metadata) if metadata.is_dir() => return Ok(()),
        Ok(metadata) if metadata.is_file() && metadata.len() == 0 || is_own(path) => {
            if !metadata.permissions().readonly() {
                return Ok(());
            }
            true
        }
        Ok(_) => false,
    };
    Err(Error::CannotWrite { path: path.to_owned(), cause: Error::Protected { read_only }.into() })
}
