//! What earlier runs wrote in an output folder, and from what.
//!
//! The file is a journal with a line for each output written; a later line replaces an earlier
//! one. Each line has its own version and checksum, and is believed only as far as the files on
//! disk match it. So runs append without a lock, and a torn, lost or unknown line costs no more
//! than a rebuild.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use dxtc::Format;
use xxhash_rust::xxh3::xxh3_64;

use crate::atomic;
use crate::stamp::{STAMPS_ARE_PROOF, Stamp, hash_file};

const FILE_NAME: &str = ".dxtc-state";
/// Starts each line. A change to the fields or their meaning takes a new one.
const VERSION: &str = "dxtc1";
const LONGEST_LINE: u64 = 256;

/// What an output holds, kept so that an unchanged one is reported without being opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contents {
    pub format: Format,
    pub width: u32,
    pub height: u32,
    pub levels: u32,
}

/// A file as it once was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seen {
    pub hash: u64,
    /// Its [`Stamp::version`], or 0 if that could have missed a change.
    pub version: u64,
}

impl Seen {
    /// Hashes a file whose stamp was taken just now.
    pub fn read(path: &Path, stamp: &Stamp) -> io::Result<Self> {
        let version = if stamp.is_settled() { stamp.version } else { 0 };
        Ok(Self { hash: hash_file(path)?, version })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Record {
    /// A hash of the options and the encoder's version.
    pub recipe: u64,
    pub source: Seen,
    pub output: Seen,
    pub contents: Contents,
}

impl Record {
    /// Says only that the output is the command's own.
    pub const CLAIM: Self = Self {
        recipe: 0,
        source: Seen { hash: 0, version: 0 },
        output: Seen { hash: 0, version: 0 },
        contents: Contents { format: Format::Dxt5, width: 0, height: 0, levels: 0 },
    };

    /// The line starts with its line break, which parts it from a torn one before it.
    fn to_line(self, name: u64) -> String {
        let Self { recipe, source, output, contents } = self;
        let Contents { format, width, height, levels } = contents;
        let fields = format!(
            "{VERSION} {name:x} {recipe:x} {:x} {:x} {:x} {:x} {format} {width} {height} {levels}",
            source.hash, source.version, output.hash, output.version,
        );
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
        let (name, recipe) = (hex()?, hex()?);
        let source = Seen { hash: hex()?, version: hex()? };
        let output = Seen { hash: hex()?, version: hex()? };
        let format = fields.next()?.parse().ok()?;
        let mut number = || fields.next()?.parse().ok();
        let contents = Contents { format, width: number()?, height: number()?, levels: number()? };
        Some((name, Self { recipe, source, output, contents }))
    }
}

/// The journal of one output folder. Outputs go by a hash of their path within it.
pub struct State {
    path: PathBuf,
    records: HashMap<u64, Record>,
    lines: usize,
    /// When the journal was last written, by the file system's clock.
    written: u64,
}

impl State {
    /// Reads what can be read.
    pub fn load(folder: &Path) -> Self {
        let path = folder.join(FILE_NAME);
        let mut state = Self { path, records: HashMap::new(), lines: 0, written: 0 };
        let _ = state.read_lines();
        state
    }

    fn read_lines(&mut self) -> io::Result<()> {
        self.written = Stamp::of(&self.path)?.changed;
        let mut reader = BufReader::with_capacity(64 << 10, File::open(&self.path)?);
        let mut line = Vec::new();
        while (&mut reader).take(LONGEST_LINE).read_until(b'\n', &mut line)? > 0 {
            self.records.extend(Record::from_line(&line));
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

    pub fn get(&self, name: u64) -> Option<&Record> {
        self.records.get(&name)
    }

    /// Whether a file's stamp alone shows it to be as it was seen. One from the journal's last
    /// tick does not, since the file could have changed again within that tick.
    pub fn vouches_for(&self, seen: Seen, stamp: &Stamp) -> bool {
        STAMPS_ARE_PROOF && stamp.version == seen.version && stamp.changed < self.written
    }

    /// The file as it is now, if its content is still what was seen.
    pub fn confirm(&self, seen: Seen, stamp: &Stamp, path: &Path) -> Option<Seen> {
        if self.vouches_for(seen, stamp) {
            return Some(seen);
        }
        Seen::read(path, stamp).ok().filter(|now| now.hash == seen.hash)
    }

    pub fn append(&self, name: u64, record: Record) -> io::Result<()> {
        // Opened each time, since another run may have compacted the file.
        let open = || File::options().append(true).create(true).open(&self.path);
        let mut file = open().or_else(|_| {
            std::fs::create_dir_all(self.folder())?;
            open()
        })?;
        file.write_all(record.to_line(name).as_bytes())
    }

    /// Drops the lines that no longer count, once they are the greater part.
    pub fn compact(&self) {
        if self.lines > 2 * self.records.len() + 64 {
            // On failure the longer journal stays, and serves as well.
            let _ = atomic::replace(&self.path, |file| {
                for (&name, record) in &self.records {
                    file.write_all(record.to_line(name).as_bytes())?;
                }
                Ok(())
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORD: Record = Record {
        recipe: 0xa,
        source: Seen { hash: 0xb, version: 0xc },
        output: Seen { hash: 0xd, version: u64::MAX },
        contents: Contents { format: Format::Bc5, width: 64, height: 32, levels: 7 },
    };

    fn with_checksum(fields: &str) -> String {
        format!("{fields} {:x}", xxh3_64(fields.as_bytes()))
    }

    #[test]
    fn the_first_version_of_a_line_is_read_and_written() {
        let line = with_checksum("dxtc1 9 a b c d ffffffffffffffff bc5 64 32 7");
        assert_eq!(Record::from_line(line.as_bytes()), Some((9, RECORD)));
        assert_eq!(RECORD.to_line(9), format!("\n{line}"));
    }

    #[test]
    fn a_line_that_is_torn_or_of_another_version_is_passed_over() {
        let line = RECORD.to_line(9);
        for end in 1..line.len() {
            assert_eq!(Record::from_line(&line.as_bytes()[1..end]), None);
        }
        let later = with_checksum("dxtc2 9 a b c d e bc5 64 32 7");
        assert_eq!(Record::from_line(later.as_bytes()), None);
    }
}
