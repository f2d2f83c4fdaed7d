//! The file `.dxtc-state` of one output folder.
//!
//! The file is an append-only journal with a line for each output written. A later line replaces an
//! earlier one for the same output. Each line has its own version and checksum, and is trusted only
//! if the files on disk still match it. Runs therefore append without a lock, and a torn, lost or
//! unknown line costs no more than a rebuild.

use std::collections::{HashMap, HashSet};
use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::entry::{Entry, Fingerprint};
use crate::container::atomic::{self, MissingFolder};
use crate::pipeline::paths::{follow, real};
use crate::pipeline::stamp::{STAMPS_ARE_PROOF, Stamp};

const FILE_NAME: &str = ".dxtc-state";
const LONGEST_LINE: u64 = 16 << 10;

/// The journal of one output folder. Outputs are keyed by a hash of their path within it.
#[derive(Debug, Default)]
pub(in crate::pipeline) struct State {
    path: PathBuf,
    real_folder: OnceLock<PathBuf>,
    entries: HashMap<u64, Entry>,
    output_hashes: OnceLock<HashSet<u64>>,
    lines: usize,
    /// When the journal was last written, by the file system's clock.
    written: u64,
}

impl State {
    /// Reads the valid lines. A journal that is missing or unreadable counts as empty.
    pub fn load(folder: &Path) -> Self {
        let mut state = Self { path: folder.join(FILE_NAME), ..Self::default() };
        let _ = state.read_lines();
        state
    }

    fn read_lines(&mut self) -> io::Result<()> {
        // Opening a pipe would wait for a writer.
        let metadata = Some(self.path.metadata()?).filter(Metadata::is_file);
        self.written = Stamp::new(&self.path, &metadata.ok_or(io::ErrorKind::InvalidData)?).changed;
        let mut reader = BufReader::with_capacity(64 << 10, File::open(&self.path)?);
        let mut line = Vec::new();
        while (&mut reader).take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
            self.entries.extend(Entry::from_line(&line));
            self.lines += 1;
            line.clear();
        }
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    pub fn get(&self, name: u64) -> Option<&Entry> {
        self.entries.get(&name)
    }

    pub fn entries(&self) -> impl ExactSizeIterator<Item = (&u64, &Entry)> {
        self.entries.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Where a path of an entry's origin leads.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        follow(self.real_folder.get_or_init(|| real(self.folder())), path)
    }

    /// Whether any output, under any name, had this hash.
    pub fn wrote(&self, hash: u64) -> bool {
        let all = || self.entries.values().map(|entry| entry.output.hash).collect();
        self.output_hashes.get_or_init(all).contains(&hash)
    }

    /// Whether a file's stamp alone shows that it still matches its fingerprint. A stamp from the
    /// same clock tick as the journal's last write does not, since the file could have changed
    /// again within that tick.
    pub fn vouches_for(&self, seen: Fingerprint, stamp: &Stamp) -> bool {
        STAMPS_ARE_PROOF && stamp.version == seen.version && stamp.changed < self.written
    }

    /// Returns the file's present fingerprint if its content is unchanged, hashing it if need be.
    pub fn confirm(
        &self,
        seen: Fingerprint,
        stamp: &Stamp,
        paths: &[PathBuf],
    ) -> Option<Fingerprint> {
        if self.vouches_for(seen, stamp) {
            return Some(seen);
        }
        Fingerprint::read(paths, stamp).ok().filter(|now| now.hash == seen.hash)
    }

    pub fn append(&self, name: u64, entry: &Entry) -> io::Result<()> {
        // The file is opened anew each time, since another run may have replaced it by compacting.
        let open = || File::options().append(true).create(true).open(&self.path);
        let mut file = open().or_else(|_| {
            std::fs::create_dir_all(self.folder())?;
            open()
        })?;
        file.write_all(entry.to_line(name).as_bytes())
    }

    /// Rewrites the journal without its superseded lines, once they are the majority.
    pub fn compact(&self) {
        if self.lines > 2 * self.entries.len() + 64 {
            // On failure the longer journal stays, and serves as well.
            let lines = self.entries.iter().map(|(&name, entry)| entry.to_line(name));
            let _ = atomic::replace(&self.path, MissingFolder::Create, |mut file| {
                Ok(file.write_all(lines.collect::<String>().as_bytes())?)
            });
        }
    }
}
