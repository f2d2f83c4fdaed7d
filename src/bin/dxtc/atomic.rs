//! Replaces a file in one step, so that it is always whole: old or new.
//!
//! The new content goes to a draft beside the file, which is then renamed. A draft's name follows
//! from its file's, and its writer holds a lock on it. So writers of one file take turns, and a
//! draft that nobody has locked is the leftover of a killed run.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, Result};
use crate::stamp::{Stamp, hash_path};

const PREFIX: &str = ".dxtc-";
const SUFFIX: &str = ".tmp";

/// Gives `path` the content that `fill` writes, making its folder if need be. A link is followed,
/// and an existing file keeps its permissions.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), Box<dyn std::error::Error>>,
) -> Result<Stamp> {
    let attempt = || -> Result<Stamp, Box<dyn std::error::Error>> {
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // Renaming would destroy a device or a pipe, such as /dev/null.
            let file = File::options().write(true).open(path)?;
            write(&file, fill)?;
            return Ok(Stamp::new(path, &file.metadata()?));
        }
        let linked = existing.is_some() && path.is_symlink();
        let target = if linked { path.canonicalize()? } else { path.to_owned() };
        let mut draft = Draft::beside(&target)?;
        write(draft.handle.as_file(), fill)?;
        if let Some(metadata) = existing {
            // Some file systems have no permissions to set.
            let _ = draft.handle.as_file().set_permissions(metadata.permissions());
        }
        fs::rename(&draft.path, &target)?;
        draft.renamed = true;
        // Taken from the open file, since another run may have replaced the path already.
        Ok(Stamp::new(path, &draft.handle.as_file().metadata()?))
    };
    attempt().map_err(|cause| Failure::File(format!("cannot write {}: {cause}", path.display())))
}

fn write<E: From<io::Error>>(
    file: &File,
    fill: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let mut writer = BufWriter::with_capacity(64 << 10, file);
    fill(&mut writer)?;
    Ok(writer.flush()?)
}

/// Removes the drafts that killed runs left in a folder. Those of running ones stay.
pub fn clear_leftovers(folder: &Path) {
    for entry in fs::read_dir(or_current(folder)).into_iter().flatten().flatten() {
        if is_draft(&entry.file_name())
            && let Ok(file) = File::open(entry.path())
            && file.try_lock().is_ok()
        {
            // A leftover that cannot be removed harms no output.
            let _ = remove_abandoned(&entry.path(), file);
        }
    }
}

/// The folder, or `.` for the empty parent of a bare file name.
pub fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn is_draft(name: &OsStr) -> bool {
    let middle = name.to_str().and_then(|name| name.strip_prefix(PREFIX)?.strip_suffix(SUFFIX));
    middle.is_some_and(|hex| hex.len() == 16 && u64::from_str_radix(hex, 16).is_ok())
}

/// Removes a draft whose lock the caller holds, unless its writer renamed it in the meantime.
fn remove_abandoned(path: &Path, locked: File) -> io::Result<()> {
    let handle = Handle::from_file(locked)?;
    if is_at(&handle, path)? { fs::remove_file(path) } else { Ok(()) }
}

fn is_at(handle: &Handle, path: &Path) -> io::Result<bool> {
    match Handle::from_path(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        found => Ok(found? == *handle),
    }
}

struct Draft {
    path: PathBuf,
    handle: Handle,
    renamed: bool,
}

impl Draft {
    fn beside(target: &Path) -> io::Result<Self> {
        // A hash, because the file's own name may be as long as a name can be.
        let name = hash_path(Path::new(target.file_name().unwrap_or_default()));
        let mut path = target.with_file_name(format!("{PREFIX}{name:016x}{SUFFIX}"));
        let mut made_folder = false;
        loop {
            match File::create_new(&path) {
                Ok(file) => {
                    // Without locks, as on some network file systems, a random name must do.
                    let _ = file.lock();
                    let handle = Handle::from_file(file)?;
                    // Before it was locked, another run may have taken it for a leftover.
                    if is_at(&handle, &path)? {
                        return Ok(Self { path, handle, renamed: false });
                    }
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    if wait_and_remove(&path).is_err() {
                        path.set_file_name(format!("{PREFIX}{:016x}{SUFFIX}", random()));
                    }
                }
                Err(error) if error.kind() == ErrorKind::NotFound && !made_folder => {
                    fs::create_dir_all(path.parent().unwrap_or(&path))?;
                    made_folder = true;
                }
                Err(error) => return Err(error),
            }
        }
    }
}

fn wait_and_remove(draft: &Path) -> io::Result<()> {
    let file = File::open(draft)?;
    file.lock()?;
    remove_abandoned(draft, file)
}

fn random() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id())
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.renamed {
            let _ = fs::remove_file(&self.path);
        }
    }
}
