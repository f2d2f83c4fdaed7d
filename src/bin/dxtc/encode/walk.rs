//! Finds the images in a folder tree.

use std::path::{Path, PathBuf};

use dxtc::image::ImageFormat;
use dxtc::{Container, Texture};
use walkdir::WalkDir;

use super::rules;
use crate::stamp::is_same_file;

/// What the walks of a run met besides images.
#[derive(Default)]
pub struct Remarks {
    pub passed_over: usize,
    pub warnings: Vec<String>,
    /// Folders that could not be read, and why.
    pub unreadable: Vec<(PathBuf, String)>,
}

/// The paths within `root` of its images, in order. Links are followed. Hidden folders are not
/// entered, nor is `output`.
pub fn images(root: &Path, output: &Path, remarks: &mut Remarks) -> Vec<Box<Path>> {
    // Asked each time, since another run may make the folder during the walk.
    let is_output = |folder: &Path| is_same_file(folder, output);
    let mut found: Vec<Box<Path>> = Vec::new();
    let mut walk = WalkDir::new(root).follow_links(true).min_depth(1).into_iter();
    while let Some(entry) = walk.next() {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                if is_hidden(entry.path()) || is_output(entry.path()) {
                    walk.skip_current_dir();
                }
            }
            Ok(entry) if entry.file_type().is_file() && is_image(entry.path()) => {
                found.push(entry.relative_path().into());
            }
            Ok(entry) if entry.file_name() == rules::FILE_NAME => {
                if entry.depth() > 1 {
                    remarks.warnings.push(format!(
                        "{} is not read: one file of rules serves the whole of {}",
                        entry.path().display(),
                        root.display(),
                    ));
                }
            }
            Ok(entry) => remarks.passed_over += usize::from(!is_hidden(entry.path())),
            Err(error) => {
                let path = error.path().unwrap_or(root);
                let is_broken_link = path.is_symlink() && !path.exists();
                if error.loop_ancestor().is_some() {
                    let path = path.display();
                    remarks.warnings.push(format!("{path}: passed over a link that loops"));
                } else if !is_broken_link {
                    let cause = error.io_error().map_or(error.to_string(), ToString::to_string);
                    remarks.unreadable.push((path.to_owned(), cause));
                } else if is_image(path) {
                    // It fails later, like any image that cannot be read.
                    found.push(path.strip_prefix(root).unwrap_or(path).into());
                } else {
                    remarks.passed_over += 1;
                }
            }
        }
    }
    found.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    found
}

fn name_starts_with(path: &Path, prefix: &[u8]) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(prefix))
}

fn is_hidden(path: &Path) -> bool {
    name_starts_with(path, b".")
}

/// An image's extension is enough, so that a corrupt image fails. Any other file goes by its
/// content, unless it is hidden or is named like a backup or an unfinished download.
fn is_image(path: &Path) -> bool {
    const SPARE: [&str; 6] = ["bak", "old", "orig", "tmp", "part", "crdownload"];
    // macOS keeps the metadata of `a.png` in `._a.png` on other systems' disks.
    if name_starts_with(path, b"._") {
        return false;
    }
    let extension = path.extension().unwrap_or_default();
    if ImageFormat::from_extension(extension).is_some_and(|format| format.reading_enabled())
        || Container::from_path(path).is_some()
    {
        return true;
    }
    let is_spare = extension.as_encoded_bytes().ends_with(b"~")
        || SPARE.iter().any(|spare| extension.eq_ignore_ascii_case(spare));
    !is_spare && !is_hidden(path) && matches!(Texture::probe(path), Ok(Some(_)))
}
