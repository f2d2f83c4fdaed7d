//! Detects changes to files: cheaply by their metadata, or for certain by a hash of their content.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use xxhash_rust::xxh3::{Xxh3Default, xxh3_64};

use crate::container::mark::hash_stream;

/// Whether an unchanged [`Stamp`] proves that the content is unchanged. That needs the inode's
/// change time, which only Unix has. Programs can set the modification time back, but not that one.
pub(super) const STAMPS_ARE_PROOF: bool = cfg!(unix);

/// A file's metadata at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stamp {
    /// Identifies the file itself, and is the same for every path that leads to it.
    pub identity: u64,
    /// A hash of the identity, the length and the times.
    pub version: u64,
    pub len: u64,
    /// The last change, in nanoseconds since 1970.
    pub changed: u64,
}

impl Stamp {
    pub fn of(path: &Path) -> io::Result<Self> {
        Ok(Self::new(path, &path.metadata()?))
    }

    /// One stamp for several files, which changes when any of theirs does. It has the identity of
    /// the first that exists.
    pub fn of_all(paths: &[PathBuf]) -> Option<Self> {
        paths.iter().filter_map(|path| Self::of(path).ok()).reduce(|all, next| Self {
            identity: all.identity,
            version: hash_words(&[all.version, next.version]),
            len: all.len.saturating_add(next.len),
            changed: all.changed.max(next.changed),
        })
    }

    pub fn new(path: &Path, metadata: &Metadata) -> Self {
        let modified = metadata.modified().map_or(0, nanoseconds);
        let (identity, changed) = identify(path, metadata);
        let (len, changed) = (metadata.len(), changed.unwrap_or(modified));
        Self { identity, version: hash_words(&[identity, len, modified, changed]), len, changed }
    }

    /// Whether the last change is at least this long ago. A time that far in the future, as from
    /// another machine's clock, counts as old too.
    pub fn is_older_than(&self, age: Duration) -> bool {
        Duration::from_nanos(nanoseconds(SystemTime::now()).abs_diff(self.changed)) >= age
    }

    /// Whether the file system's clock has ticked since the last change, so that any further change
    /// will alter the stamp. Kernels tick at least every 10 ms. FAT ticks every 2 s, and is
    /// recognised by its times being whole seconds.
    pub fn is_settled(&self) -> bool {
        let coarse = self.changed.is_multiple_of(1_000_000_000);
        self.is_older_than(Duration::from_millis(if coarse { 2000 } else { 20 }))
    }
}

/// A stamp's version, or 0 for a file that is not there.
pub(super) fn version(stamp: Option<Stamp>) -> u64 {
    stamp.map_or(0, |stamp| stamp.version)
}

/// Whether both paths lead to one file. Neither is opened, since that would wait on a pipe.
pub(super) fn is_same_file(a: &Path, b: &Path) -> bool {
    Stamp::of(b).is_ok_and(|b| Stamp::of(a).is_ok_and(|a| a.identity == b.identity))
}

#[cfg(unix)]
fn identify(_: &Path, metadata: &Metadata) -> (u64, Option<u64>) {
    use std::os::unix::fs::MetadataExt;
    let seconds = (metadata.ctime() as u64).wrapping_mul(1_000_000_000);
    let changed = seconds.wrapping_add(metadata.ctime_nsec() as u64);
    (hash_words(&[metadata.dev(), metadata.ino()]), Some(changed))
}

#[cfg(not(unix))]
fn identify(path: &Path, _: &Metadata) -> (u64, Option<u64>) {
    (crate::container::path::hash_path(path.canonicalize().as_deref().unwrap_or(path)), None)
}

fn nanoseconds(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_nanos() as u64)
}

pub(super) fn hash_words(words: &[u64]) -> u64 {
    xxh3_64(bytemuck::cast_slice(words))
}

/// The hash of the files' contents, in this order. For one file it is that file's own hash.
pub(super) fn hash_files(paths: &[PathBuf]) -> io::Result<u64> {
    let hashes = paths.iter().map(|path| hash_file(path)).collect::<io::Result<Vec<_>>>()?;
    Ok(if let [only] = hashes[..] { only } else { hash_words(&hashes) })
}

fn hash_file(path: &Path) -> io::Result<u64> {
    Ok(hash_stream(File::open(path)?)?.digest())
}

/// A writer that also hashes what passes through it, as [`hash_file`] would.
pub(super) struct HashingWriter<W> {
    inner: W,
    hasher: Xxh3Default,
    len: u64,
}

impl<W> HashingWriter<W> {
    pub fn new(inner: W) -> Self {
        Self { inner, hasher: Xxh3Default::new(), len: 0 }
    }

    pub fn hash_and_len(&self) -> (u64, u64) {
        (self.hasher.digest(), self.len)
    }
}

impl<W: Write> Write for HashingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.inner.write(bytes)?;
        self.hasher.update(&bytes[..len]);
        self.len += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
