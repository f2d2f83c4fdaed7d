//! The mark that says "written by dxtc, and not edited since".
//!
//! It is the text `dxtc xxh3:` and 16 hexadecimal digits, near the start of a file. The digits are
//! the XXH3 hash of the whole file, taken while they are all `0`. An editor may copy the mark, but
//! the hash then no longer fits. docs/containers.md says where each kind of file has it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::ops::Range;
use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

/// What a writer puts in its header, for [`seal`] to complete.
pub(crate) const BLANK: &str = "dxtc xxh3:0000000000000000";
const DIGITS: usize = 16;
/// The mark lies within this many bytes of the start. KTX2 with 17 levels has it furthest in.
const WITHIN: usize = 1024;
const PNG_SIGNATURE: &[u8] = b"\x89PNG";

/// What a file's mark says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Missing,
    Intact,
    /// The file differs from the one that was marked.
    Broken,
}

/// Completes the blank mark in the `head` of a file that goes on with the parts of `body`. Returns
/// the place of its digits.
pub(crate) fn seal<'a>(head: &mut [u8], body: impl IntoIterator<Item = &'a [u8]>) -> Range<usize> {
    let digits = find_digits(head).expect("the writer has put a blank mark in its header");
    let mut hasher = Xxh3Default::new();
    hasher.update(head);
    body.into_iter().for_each(|part| hasher.update(part));
    head[digits.clone()].copy_from_slice(as_digits(&hasher).as_bytes());
    digits
}

/// Seals a file, and writes it.
pub(super) fn write<'a>(
    mut head: Vec<u8>,
    mut body: impl Iterator<Item = &'a [u8]> + Clone,
    out: &mut dyn Write,
) -> io::Result<()> {
    seal(&mut head, body.clone());
    out.write_all(&head)?;
    body.try_for_each(|part| out.write_all(part))
}

/// Checks a file's mark. Only the start of a file that has none is read.
pub(super) fn check(path: &Path) -> io::Result<Mark> {
    let (mut file, mut head) = (File::open(path)?, Vec::with_capacity(WITHIN));
    (&mut file).take(WITHIN as u64).read_to_end(&mut head)?;
    let Some(digits) = find_digits(&head) else { return Ok(Mark::Missing) };
    let stated = head[digits.clone()].to_vec();
    head[digits.clone()].fill(b'0');
    if head.starts_with(PNG_SIGNATURE) {
        // The chunk's CRC depends on the digits, so it was still 0 when they were found.
        head.iter_mut().skip(digits.end).take(4).for_each(|byte| *byte = 0);
    }
    let hasher = hash_stream(head.chain(file))?;
    Ok(if as_digits(&hasher).as_bytes() == stated { Mark::Intact } else { Mark::Broken })
}

/// Hashes all of a stream, a piece at a time.
pub(crate) fn hash_stream(mut stream: impl Read) -> io::Result<Xxh3Default> {
    let (mut hasher, mut piece) = (Xxh3Default::new(), [0; 32 << 10]);
    loop {
        match stream.read(&mut piece) {
            Ok(0) => return Ok(hasher),
            Ok(len) => hasher.update(&piece[..len]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

fn as_digits(hasher: &Xxh3Default) -> String {
    format!("{:016x}", hasher.digest())
}

fn find_digits(head: &[u8]) -> Option<Range<usize>> {
    let label = &BLANK.as_bytes()[..BLANK.len() - DIGITS];
    let mut places = head[..head.len().min(WITHIN)].windows(BLANK.len());
    let end = places.position(|place| place.starts_with(label))? + BLANK.len();
    Some(end - DIGITS..end)
}
