//! Replaces a file atomically, so that it always has either its old or its new content.
//!
//! The new content goes to a draft beside the file, and the draft is then renamed. A writer holds a
//! lock on its draft, so a draft that nobody has locked was left by a process that was killed. A
//! draft is normally named after its file, so that the next writer finds and removes such a
//! leftover.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use same_file::Handle;

use super::path::hash_path;
use crate::error::Result;

const PREFIX: &str = ".dxtc-";
const SUFFIX: &str = ".tmp";

/// What to do if the file's folder does not exist.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MissingFolder {
    Create,
    Fail,
}

/// Gives `path` the content that `fill` writes, and returns the new file's metadata. A symbolic
/// link is followed, and an existing file keeps its permissions.
pub(crate) fn replace(
    path: &Path,
    missing_folder: MissingFolder,
    fill: impl FnOnce(&File) -> Result<()>,
) -> Result<Metadata> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // Renaming would destroy a device or a pipe, such as /dev/null, so it is written in place.
        let file = File::options().write(true).open(path)?;
        fill(&file)?;
        return Ok(file.metadata()?);
    }
    let is_link = existing.is_some() && path.is_symlink();
    let target = if is_link { path.canonicalize()? } else { path.to_owned() };
    let mut draft = Draft::beside(&target, missing_folder)?;
    fill(draft.handle.as_file())?;
    // All that Windows has here is the read-only flag, and a draft with it could not be removed.
    if let Some(metadata) = existing.filter(|_| !cfg!(windows)) {
        // Some file systems have no permissions to set.
        let _ = draft.handle.as_file().set_permissions(metadata.permissions());
    }
    rename(&draft.path, &target)?;
    draft.renamed = true;
    // This comes from the open file, since another process may have replaced the path already.
    Ok(draft.handle.as_file().metadata()?)
}

/// Windows cannot replace a file that a program has open, unless that program allowed it. A virus
/// scanner or a game that reloads the file soon lets go, so this tries for a second.
fn rename(draft: &Path, target: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let mut pauses = (0..10).map(|attempt| Duration::from_millis(1 << attempt));
    loop {
        let Err(error) = fs::rename(draft, target) else { return Ok(()) };
        if !cfg!(windows)
            || !matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
        {
            return Err(error);
        }
        let Some(pause) = pauses.next() else {
            let reason = "another program has it open, or it is read-only";
            return Err(io::Error::new(ErrorKind::PermissionDenied, reason));
        };
        std::thread::sleep(pause);
    }
}

/// Removes the drafts that killed processes left in a folder. Those of live writers stay.
#[cfg(feature = "pipeline")]
pub(crate) fn clear_leftovers(folder: &Path) {
    let is_draft = |name: &str| {
        let hex = name.strip_prefix(PREFIX).and_then(|rest| rest.strip_suffix(SUFFIX));
        hex.is_some_and(|hex| hex.len() == 16 && u64::from_str_radix(hex, 16).is_ok())
    };
    for entry in fs::read_dir(super::path::or_current(folder)).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_draft) {
            // A leftover that cannot be removed harms no output.
            let _ = remove_if_abandoned(&entry.path());
        }
    }
}

/// Removes a draft, or fails if its writer still holds the lock.
fn remove_if_abandoned(draft: &Path) -> io::Result<()> {
    let file = File::open(draft)?;
    file.try_lock()?;
    // Its writer may have renamed it and released the lock since it was opened here.
    let handle = Handle::from_file(file)?;
    if is_at(&handle, draft)? { fs::remove_file(draft) } else { Ok(()) }
}

/// Whether `path` still names the open file.
fn is_at(handle: &Handle, path: &Path) -> io::Result<bool> {
    match Handle::from_path(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        found => Ok(found? == *handle),
    }
}

/// A locked temporary file, which is removed on drop unless it has been renamed.
struct Draft {
    path: PathBuf,
    handle: Handle,
    renamed: bool,
}

impl Draft {
    fn beside(target: &Path, missing_folder: MissingFolder) -> io::Result<Self> {
        let named = |id: u64| target.with_file_name(format!("{PREFIX}{id:016x}{SUFFIX}"));
        // The name is hashed, because the target's own may already be as long as a name can be.
        let mut path = named(hash_path(Path::new(target.file_name().unwrap_or_default())));
        let mut may_create_folder = missing_folder == MissingFolder::Create;
        loop {
            match File::create_new(&path) {
                Ok(file) => {
                    // Some network file systems have no locks. Other writers then fail to lock
                    // this draft too, and so leave it alone.
                    let _ = file.lock();
                    let handle = Handle::from_file(file)?;
                    // Before it was locked, another process may have removed it as a leftover.
                    if is_at(&handle, &path)? {
                        return Ok(Self { path, handle, renamed: false });
                    }
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    // Waiting for a live writer could deadlock: it may be this very thread, in a
                    // task that rayon suspended to run the present one.
                    if remove_if_abandoned(&path).is_err() {
                        path = named(random());
                    }
                }
                Err(error) if error.kind() == ErrorKind::NotFound && may_create_folder => {
                    fs::create_dir_all(path.parent().unwrap_or(&path))?;
                    may_create_folder = false;
                }
                Err(error) => return Err(error),
            }
        }
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.renamed {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn random() -> u64 {
    std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), std::process::id())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_writer_does_not_wait_for_another_of_the_same_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.dds");
        replace(&path, MissingFolder::Fail, |mut outer| {
            replace(&path, MissingFolder::Fail, |mut inner| Ok(inner.write_all(b"inner")?))?;
            assert_eq!(fs::read(&path)?, b"inner");
            Ok(outer.write_all(b"outer")?)
        })
        .unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"outer");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
