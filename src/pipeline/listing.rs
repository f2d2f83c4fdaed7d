//! Lists the images in a folder tree, for commands that only read them.

use std::path::{Path, PathBuf};

use super::walk::{self, Findings};
use super::warning::Warning;
use crate::error::Error;

/// The images and textures that a walk over a folder finds, as a build's walk would.
///
/// ```
/// let listing = dxtc::pipeline::Listing::of("samples");
/// assert!(listing.files.iter().any(|file| file.ends_with("butterfly.png")));
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Listing {
    /// Their paths from the folder, in order.
    pub files: Vec<PathBuf>,
    /// What the walk passed over.
    pub warnings: Vec<Warning>,
    /// An error for each folder that could not be read.
    pub unreadable: Vec<Error>,
}

impl Listing {
    /// Walks a folder.
    pub fn of(folder: impl AsRef<Path>) -> Self {
        let (folder, mut findings) = (folder.as_ref(), Findings::default());
        let files =
            walk::images(folder, folder, &mut findings).into_iter().map(PathBuf::from).collect();
        let Findings { mut warnings, left_out, unreadable, .. } = findings;
        warnings.extend(
            left_out
                .into_iter()
                .map(|(path, reason)| Warning::PassedOver { path: folder.join(path), reason }),
        );
        Self {
            files,
            warnings,
            unreadable: unreadable.into_iter().map(|(_, error)| error).collect(),
        }
    }
}
