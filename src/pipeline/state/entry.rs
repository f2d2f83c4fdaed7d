//! One line of the state, which describes one output.
//!
//! ```text
//! dxtc1 NAME SETTINGS SOURCE_HASH SOURCE_STAMP OUTPUT_HASH OUTPUT_STAMP FORMAT WIDTH HEIGHT LEVELS
//!       [PACKED_LEN] [role=ROLE] [rdo=STRENGTH] [images=COUNT,...] [LOSS...]
//!       [⇥OUTPUT⇥INPUT_FOLDER⇥SOURCE_NAME] CHECKSUM
//! ```

use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::format::{Format, Role};
use crate::pipeline::loss::Loss;
use crate::pipeline::paths::to_portable;
use crate::pipeline::stamp::{Stamp, hash_files};
use crate::texture::Storage;

/// The first word of each line. A change to the fields or their meaning needs a new version. An
/// optional field at the end does not, since a reader ignores what follows the fields it knows.
const VERSION: &str = "dxtc1";

/// What an output holds, kept so that an unchanged one is reported without being opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pipeline) struct Contents {
    pub storage: Storage,
    /// Releases before 0.3 did not record it.
    pub role: Option<Role>,
    pub width: u32,
    pub height: u32,
    pub levels: u32,
    /// The size of its download, if it was made with RDO.
    pub packed_len: Option<u64>,
    /// The strength that RDO had. Releases before 0.3 did not record it.
    pub rdo: Option<u8>,
    /// How many images of each of [`Role::ALL`] were encoded into a model's own files.
    pub images: [u16; Role::ALL.len()],
}

impl Contents {
    /// Those of a file that is no texture.
    pub const NONE: Self = Self {
        storage: Storage::Blocks(Format::Uastc),
        role: None,
        width: 0,
        height: 0,
        levels: 0,
        packed_len: None,
        rdo: None,
        images: [0; _],
    };

    pub fn of_model(roles: impl Iterator<Item = Role>) -> Self {
        let mut images = Self::NONE.images;
        roles.for_each(|role| images[role as usize] = images[role as usize].saturating_add(1));
        Self { images, ..Self::NONE }
    }
}

/// A file's content hash and stamp at the time that it was read or written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::pipeline) struct Fingerprint {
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

/// Where an output lies and where it came from, as three paths with tabs between them. They are
/// relative, so that a project can be moved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::pipeline) struct Origin(Box<str>);

impl Origin {
    /// Returns `None` if a path is not plain text.
    pub fn new(output: &Path, input: &str, source: &Path) -> Option<Self> {
        let name = to_portable(Path::new(source.file_name()?))?;
        Some(Self(format!("{}\t{input}\t{name}", to_portable(output)?).into()))
    }

    fn part(&self, index: usize) -> &str {
        self.0.split('\t').nth(index).unwrap_or_default()
    }

    /// The output, from the folder of the state.
    pub fn output(&self) -> &Path {
        Path::new(self.part(0))
    }

    /// The input folder that the folder of the state mirrors, from there too.
    pub fn input(&self) -> &str {
        self.part(1)
    }

    /// The source, or the first of several, from there too.
    pub fn source(&self) -> PathBuf {
        Path::new(self.input()).join(self.output()).with_file_name(self.part(2))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::pipeline) struct Entry {
    /// The key of the settings that the output was built with.
    pub settings: u64,
    pub source: Fingerprint,
    pub output: Fingerprint,
    pub contents: Contents,
    pub losses: Box<[Loss]>,
    /// Releases before 0.3 did not record it.
    pub origin: Option<Origin>,
}

impl Entry {
    /// Records a file as one of our outputs, without saying that it is up to date.
    pub fn claim(output: Fingerprint, origin: Option<Origin>) -> Self {
        let (source, losses) = Default::default();
        Self { settings: 0, source, output, contents: Contents::NONE, losses, origin }
    }

    /// The line starts with a line break, which separates it from a torn line before it.
    pub(super) fn to_line(&self, name: u64) -> String {
        let Self { settings, source, output, contents, losses, origin } = self;
        let (format, Contents { width, height, levels, .. }) = (contents.storage.name(), contents);
        let mut fields = format!(
            "{VERSION} {name:x} {settings:x} {:x} {:x} {:x} {:x} {format} {width} {height} {levels}",
            source.hash, source.version, output.hash, output.version,
        );
        fields.extend(contents.packed_len.map(|len| format!(" {len}")));
        fields.extend(contents.role.map(|role| format!(" role={role}")));
        fields.extend(contents.rdo.map(|strength| format!(" rdo={strength}")));
        if contents.images != Contents::NONE.images {
            _ = write!(fields, " images={}", contents.images.map(|it| it.to_string()).join(","));
        }
        losses.iter().for_each(|loss| _ = write!(fields, " {loss}"));
        fields.extend(origin.as_ref().map(|origin| format!(" \t{}", origin.0)));
        format!("\n{fields} {:x}", xxh3_64(fields.as_bytes()))
    }

    pub(super) fn from_line(line: &[u8]) -> Option<(u64, Self)> {
        let (fields, checksum) = str::from_utf8(line.trim_ascii_end()).ok()?.rsplit_once(' ')?;
        if u64::from_str_radix(checksum, 16).ok()? != xxh3_64(fields.as_bytes()) {
            return None;
        }
        let (fields, origin) = match fields.split_once('\t') {
            Some((fields, paths)) => (fields, Some(Origin(paths.into()))),
            None => (fields, None),
        };
        let mut fields = fields.split_ascii_whitespace().peekable();
        fields.next().filter(|&version| version == VERSION)?;
        let mut hex = || u64::from_str_radix(fields.next()?, 16).ok();
        let (name, settings) = (hex()?, hex()?);
        let source = Fingerprint { hash: hex()?, version: hex()? };
        let output = Fingerprint { hash: hex()?, version: hex()? };
        let storage = Storage::from_name(fields.next()?)?;
        let mut number = || fields.next()?.parse().ok();
        let (width, height, levels) = (number()?, number()?, number()?);
        let packed_len = fields.peek().and_then(|len| len.parse().ok());
        let role = fields.clone().find_map(|field| field.strip_prefix("role=")?.parse().ok());
        let rdo = fields.clone().find_map(|field| field.strip_prefix("rdo=")?.parse().ok());
        let counts = fields.clone().find_map(|field| field.strip_prefix("images="));
        let mut counts = counts.unwrap_or_default().split(',').map_while(|it| it.parse().ok());
        let images = std::array::from_fn(|_| counts.next().unwrap_or(0));
        let contents = Contents { storage, role, width, height, levels, packed_len, rdo, images };
        let losses = fields.filter_map(Loss::parse).collect();
        Some((name, Self { settings, source, output, contents, losses, origin }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texture::Clipping;

    fn entry() -> Entry {
        let storage = Storage::Blocks(Format::Bc5);
        Entry {
            settings: 0xa,
            source: Fingerprint { hash: 0xb, version: 0xc },
            contents: Contents { storage, width: 64, height: 32, levels: 7, ..Contents::NONE },
            ..Entry::claim(Fingerprint { hash: 0xd, version: u64::MAX }, None)
        }
    }

    fn with_checksum(fields: &str) -> String {
        format!("{fields} {:x}", xxh3_64(fields.as_bytes()))
    }

    #[test]
    fn the_first_version_of_a_line_is_read_and_written() {
        let line = with_checksum("dxtc1 9 a b c d ffffffffffffffff bc5 64 32 7");
        assert_eq!(Entry::from_line(line.as_bytes()), Some((9, entry())));
        assert_eq!(entry().to_line(9), format!("\n{line}"));
    }

    #[test]
    fn a_line_holds_the_role_losses_and_paths() {
        let losses = [
            Loss::Levels { part: 1, missing: 2 },
            Loss::SrgbTag,
            Loss::Swizzle("rrrg".parse().unwrap()),
            Loss::Clipped(Clipping { texels: 3, total: 4, range: [5, 6] }),
            Loss::Alpha,
        ];
        let origin = Origin::new("a b/c.dds".as_ref(), "../in", "a b/c.png".as_ref());
        let mut entry = Entry { losses: losses.into(), origin: origin.clone(), ..entry() };
        (entry.contents.role, entry.contents.rdo) = (Some(Role::Normal), Some(12));
        let line = with_checksum(
            "dxtc1 9 a b c d ffffffffffffffff bc5 64 32 7 role=normal rdo=12 levels=1,2 srgb-tag \
             swizzle=rrrg clipped=3,4,5,6 alpha \ta b/c.dds\t../in\tc.png",
        );
        assert_eq!(entry.to_line(9), format!("\n{line}"));
        assert_eq!(Entry::from_line(line.as_bytes()), Some((9, entry)));
        assert_eq!(origin.unwrap().source(), Path::new("../in/a b/c.png"));
        assert_eq!(Origin::new("a\nb.dds".as_ref(), "..", "a\nb.png".as_ref()), None);
    }

    #[test]
    fn a_line_that_is_torn_or_of_another_version_is_passed_over() {
        let line = entry().to_line(9);
        for end in 1..line.len() {
            assert_eq!(Entry::from_line(&line.as_bytes()[1..end]), None);
        }
        let later = with_checksum("dxtc2 9 a b c d e bc5 64 32 7");
        assert_eq!(Entry::from_line(later.as_bytes()), None);
    }
}
