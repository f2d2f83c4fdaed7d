//! The incremental state: what earlier runs wrote in an output folder, and from what.
//!
//! The file is an append-only journal with a line for each output written. A later line replaces an
//! earlier one for the same output. Each line has its own version and checksum, and is trusted only
//! if the files on disk still match it. Runs therefore append without a lock, and a torn, lost or
//! unknown line costs no more than a rebuild.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::stamp::{STAMPS_ARE_PROOF, Stamp, hash_files};
use crate::container::atomic::{self, MissingFolder};
use crate::format::Format;
use crate::texture::Unit;

const FILE_NAME: &str = ".dxtc-state";
/// The first word of each line. A change to the fields or their meaning needs a new version. An
/// optional field at the end does not, since a reader ignores what follows the fields it knows.
const VERSION: &str = "dxtc1";
const LONGEST_LINE: u64 = 256;

/// What an output holds, kept so that an unchanged one is reported without being opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Contents {
    pub unit: Unit,
    pub width: u32,
    pub height: u32,
    pub levels: u32,
    /// The size of its download, if it was made with RDO.
    pub packed_len: Option<u64>,
}

impl Contents {
    pub fn format_name(self) -> &'static str {
        self.unit.name()
    }
}

/// A file's content hash and stamp at the time that it was read or written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint {
    pub hash: u64,
    /// Its [`Stamp::version`], or 0 if the file was so new that a change might not alter the stamp.
    pub version: u64,
}

impl Fingerprint {
    /// Hashes a file, or the parts of one output, whose stamp was taken just now.
    pub fn read(paths: &[PathBuf], stamp: &Stamp) -> io::Result<Self> {
        let version = if stamp.is_settled() { stamp.version } else { 0 };
        Ok(Self { hash: hash_files(paths)?, version })
    }
}

/// One line of the journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    /// The key of the settings that the output was built with.
    pub settings: u64,
    pub source: Fingerprint,
    pub output: Fingerprint,
    pub contents: Contents,
}

impl Entry {
    /// Marks a file as one of our outputs, without saying that it is up to date.
    pub const CLAIM: Self = Self {
        settings: 0,
        source: Fingerprint { hash: 0, version: 0 },
        output: Fingerprint { hash: 0, version: 0 },
        contents: Contents {
            unit: Unit::Blocks(Format::Dxt5),
            width: 0,
            height: 0,
            levels: 0,
            packed_len: None,
        },
    };

    /// The line starts with a line break, which separates it from a torn line before it.
    fn to_line(self, name: u64) -> String {
        let Self { settings, source, output, contents } = self;
        let (format, Contents { width, height, levels, .. }) = (contents.format_name(), contents);
        let mut fields = format!(
            "{VERSION} {name:x} {settings:x} {:x} {:x} {:x} {:x} {format} {width} {height} {levels}",
            source.hash, source.version, output.hash, output.version,
        );
        fields.extend(contents.packed_len.map(|len| format!(" {len}")));
        format!("\n{fields} {:x}", xxh3_64(fields.as_bytes()))
    }

    fn from_line(line: &[u8]) -> Option<(u64, Self)> {
        let (fields, checksum) = str::from_utf8(line.trim_ascii_end()).ok()?.rsplit_once(' ')?;
        if u64::from_str_radix(checksum, 16).ok()? != xxh3_64(fields.as_bytes()) {
            return None;
        }
        let mut fields = fields.split(' ');
        fields.next().filter(|&version| version == VERSION)?;
        let mut hex = || u64::from_str_radix(fields.next()?, 16).ok();
        let (name, settings) = (hex()?, hex()?);
        let source = Fingerprint { hash: hex()?, version: hex()? };
        let output = Fingerprint { hash: hex()?, version: hex()? };
        let format = fields.next()?;
        let unit = Unit::from_name(format).ok()?;
        let mut number = || fields.next()?.parse().ok();
        let (width, height, levels) = (number()?, number()?, number()?);
        let packed_len = fields.next().and_then(|len| len.parse().ok());
        let contents = Contents { unit, width, height, levels, packed_len };
        Some((name, Self { settings, source, output, contents }))
    }
}

/// The journal of one output folder. Outputs are keyed by a hash of their path within it.
pub(super) struct State {
    path: PathBuf,
    entries: HashMap<u64, Entry>,
    lines: usize,
    /// When the journal was last written, by the file system's clock.
    written: u64,
}

impl State {
    /// Reads the valid lines. A journal that is missing or unreadable counts as empty.
    pub fn load(folder: &Path) -> Self {
        let path = folder.join(FILE_NAME);
        let mut state = Self { path, entries: HashMap::new(), lines: 0, written: 0 };
        let _ = state.read_lines();
        state
    }

    fn read_lines(&mut self) -> io::Result<()> {
        self.written = Stamp::of(&self.path)?.changed;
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

    pub fn append(&self, name: u64, entry: Entry) -> io::Result<()> {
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

#[cfg(test)]
mod tests {
    use super::*;

    const ENTRY: Entry = Entry {
        settings: 0xa,
        source: Fingerprint { hash: 0xb, version: 0xc },
        output: Fingerprint { hash: 0xd, version: u64::MAX },
        contents: Contents {
            unit: Unit::Blocks(Format::Bc5),
            width: 64,
            height: 32,
            levels: 7,
            packed_len: None,
        },
    };

    fn with_checksum(fields: &str) -> String {
        format!("{fields} {:x}", xxh3_64(fields.as_bytes()))
    }

    #[test]
    fn the_first_version_of_a_line_is_read_and_written() {
        let line = with_checksum("dxtc1 9 a b c d ffffffffffffffff bc5 64 32 7");
        assert_eq!(Entry::from_line(line.as_bytes()), Some((9, ENTRY)));
        assert_eq!(ENTRY.to_line(9), format!("\n{line}"));
    }

    #[test]
    fn a_line_that_is_torn_or_of_another_version_is_passed_over() {
        let line = ENTRY.to_line(9);
        for end in 1..line.len() {
            assert_eq!(Entry::from_line(&line.as_bytes()[1..end]), None);
        }
        let later = with_checksum("dxtc2 9 a b c d e bc5 64 32 7");
        assert_eq!(Entry::from_line(later.as_bytes()), None);
    }
}
