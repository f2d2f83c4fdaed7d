//! Finds the images in a folder tree.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::rules;
use super::stamp::is_same_file;
use super::warning::Warning;
use crate::container::path::hash_path;
use crate::container::{FileKind, identify_file};
use crate::error::{Error, Result};
use crate::model::ModelKind;
use crate::texture::Texture;

/// What the walks of a build found besides images.
#[derive(Default)]
pub(super) struct Findings {
    pub passed_over: usize,
    pub warnings: Vec<Warning>,
    /// The images of the last walk that cannot be built, relative to its root, and why.
    pub left_out: Vec<(Box<Path>, String)>,
    /// The models that the last walk met, relative to its root. They count as passed over too.
    pub models: Vec<Box<Path>>,
    /// The files of rules that the last walk met.
    pub rule_files: Vec<PathBuf>,
    /// Folders that could not be read, and why.
    pub unreadable: Vec<(PathBuf, Error)>,
}

impl Findings {
    pub fn leave_out(&mut self, relative: &Path, reason: String) {
        self.left_out.push((relative.into(), reason));
        self.passed_over += 1;
    }
}

/// Splits an input into a folder and, unless the input is that folder, a file's name within it.
pub(super) fn split_input(input: &Path) -> (&Path, Option<&Path>) {
    match (input.parent(), input.file_name()) {
        _ if input.is_dir() => (input, None),
        (Some(parent), Some(name)) => (parent, Some(Path::new(name))),
        _ => (Path::new(""), Some(input)),
    }
}

/// Returns the paths of the images in `root`, relative to it and sorted. The walk follows links,
/// and does not enter hidden folders or `output`.
pub(super) fn images(root: &Path, output: &Path, findings: &mut Findings) -> Vec<Box<Path>> {
    // This is checked anew for each folder, since another run may create `output` during the walk.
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
            Ok(entry) if entry.file_name() == rules::FILE_NAME => {
                findings.rule_files.push(entry.into_path());
            }
            Ok(entry) if entry.file_type().is_file() && is_model(entry.path()) => {
                findings.models.push(entry.relative_path().into());
                findings.passed_over += 1;
            }
            Ok(entry) => match entry.file_type().is_file().then(|| is_image(entry.path())) {
                Some(Ok(true)) => found.push(entry.relative_path().into()),
                Some(Err(error)) => {
                    findings.leave_out(entry.relative_path(), error.to_string());
                }
                _ => findings.passed_over += usize::from(!is_hidden(entry.path())),
            },
            Err(error) => {
                let path = error.path().unwrap_or(root);
                let is_broken_link = path.is_symlink() && !path.exists();
                if error.loop_ancestor().is_some() {
                    findings.warnings.push(Warning::LinkLoop { path: path.to_owned() });
                } else if !is_broken_link {
                    let (path, reason) = (path.to_owned(), error.to_string());
                    let cause =
                        error.into_io_error().unwrap_or_else(|| std::io::Error::other(reason));
                    findings.unreadable.push((path.clone(), Error::from(cause).in_file(path)));
                } else if matches!(is_image(path), Ok(true)) {
                    // It fails later, like any image that cannot be read.
                    found.push(path.strip_prefix(root).unwrap_or(path).into());
                } else {
                    findings.passed_over += 1;
                }
            }
        }
    }
    found.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    findings.left_out.sort_unstable();
    findings.models.sort_unstable_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    found
}

/// Leaves out each file of this kind that lies beside another image of the same name. Files that
/// are skipped anyway do not count.
pub(super) fn prefer_others(
    kind: FileKind,
    found: &mut Vec<Box<Path>>,
    is_skipped: impl Fn(&Path) -> bool,
    findings: &mut Findings,
) {
    let yields = |path: &Path| FileKind::by_extension(path) == Some(kind);
    let stem = |path: &Path| hash_path(&path.with_extension(""));
    let mut others: HashMap<_, Option<Box<Path>>> =
        found.iter().filter(|path| yields(path)).map(|path| (stem(path), None)).collect();
    if others.is_empty() {
        return;
    }
    for path in found.iter().filter(|path| !yields(path)) {
        if let Some(other) = others.get_mut(&stem(path)).filter(|_| !is_skipped(path)) {
            *other = Some(path.clone());
        }
    }
    found.retain(|path| match yields(path).then(|| &others[&stem(path)]) {
        Some(Some(other)) => {
            findings.leave_out(path, format!("{} has the same output", other.display()));
            false
        }
        _ => true,
    });
}

fn name_starts_with(path: &Path, prefix: &[u8]) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(prefix))
}

pub(super) fn is_hidden(path: &Path) -> bool {
    name_starts_with(path, b".")
}

fn is_model(path: &Path) -> bool {
    ModelKind::from_path(path).is_some() && !is_hidden(path)
}

/// A file with an image's extension always counts, so that a corrupt image is reported. Any other
/// file is judged by its content, unless it is hidden or named like a backup or a partial download.
///
/// # Errors
/// If it is an image of a kind that we do not read.
fn is_image(path: &Path) -> Result<bool> {
    const SPARE: [&str; 6] = ["bak", "old", "orig", "tmp", "part", "crdownload"];
    let extension = path.extension().unwrap_or_default();
    let is_spare = extension.as_encoded_bytes().ends_with(b"~")
        || SPARE.iter().any(|spare| extension.eq_ignore_ascii_case(spare));
    let probe = || Texture::probe(path).map_err(Error::into_cause);
    match FileKind::by_extension(path) {
        // macOS keeps the metadata of `a.png` in `._a.png` on other systems' disks.
        _ if name_starts_with(path, b"._") => Ok(false),
        // A Photoshop file is often only a working file, so one that we cannot read fails no build.
        Some(FileKind::Psd) => match probe() {
            Err(error @ Error::Unsupported { .. }) => Err(error),
            _ => Ok(true),
        },
        Some(_) => Ok(true),
        None if is_spare || is_hidden(path) => Ok(false),
        None if identify_file(path)?.is_none() => Ok(false),
        None => probe().map(|info| info.is_some()),
    }
}
