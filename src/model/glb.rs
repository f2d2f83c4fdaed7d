//! The chunks of a `.glb` file. A file without its signature is taken as JSON alone.

use std::io::Read;

use super::kind::{NAME, corrupt};
use crate::error::{Error, Result};

const MAGIC: &[u8; 4] = b"glTF";
const JSON: &[u8; 4] = b"JSON";
const BINARY: &[u8; 4] = b"BIN\0";
const HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;
/// The length of a `.glb` has 32 bits. The same bound holds for JSON, and for a model's buffers.
pub(super) const LONGEST: u64 = u32::MAX as u64;

#[derive(Clone, Copy, Default)]
pub(crate) struct Chunks<'a> {
    pub json: &'a [u8],
    pub(super) binary: Option<&'a [u8]>,
    /// The chunks that extensions have added, with their headers.
    pub(super) others: &'a [u8],
}

fn word(bytes: &[u8], at: usize) -> Result<usize> {
    let bytes = take(bytes, at, 4)?;
    Ok(u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize)
}

fn take(bytes: &[u8], at: usize, len: usize) -> Result<&[u8]> {
    let (expected, actual) = (at as u64 + len as u64, bytes.len() as u64);
    bytes.get(at..).and_then(|it| it.get(..len)).ok_or(Error::Truncated {
        kind: NAME,
        expected,
        actual,
    })
}

/// Checks the header, and returns the length of the JSON that follows the first chunk's own.
fn json_len(head: &[u8]) -> Result<usize> {
    match word(head, 4)? {
        2 if take(head, HEADER + 4, 4)? == JSON => word(head, HEADER),
        2 => Err(corrupt("its first chunk is not JSON")),
        other => Err(old_version(other)),
    }
}

pub(super) fn old_version(version: impl std::fmt::Display) -> Error {
    Error::unsupported(format!("version {version} of glTF")).advise("export it as glTF 2.0")
}

pub(super) fn too_long(what: &str) -> Error {
    Error::unsupported(format!("{what} of 4 GiB or more")).advise("split the model")
}

/// Reads a model's JSON, and no further. `len` is the length of the file.
pub(crate) fn read_json(mut file: impl Read, len: u64) -> Result<Vec<u8>> {
    if len > LONGEST {
        return Err(too_long("a model's file"));
    }
    let mut bytes = Vec::new();
    file.by_ref().take((HEADER + CHUNK_HEADER) as u64).read_to_end(&mut bytes)?;
    let mut rest = LONGEST;
    if bytes.starts_with(MAGIC) {
        rest = json_len(&bytes)? as u64;
        let expected = (word(&bytes, 8)? as u64).max(bytes.len() as u64 + rest);
        if len < expected {
            return Err(Error::Truncated { kind: NAME, expected, actual: len });
        }
        bytes.clear();
    }
    file.take(rest).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl<'a> Chunks<'a> {
    pub fn of(file: &'a [u8]) -> Result<Self> {
        if !file.starts_with(MAGIC) {
            return Ok(Self { json: file, ..Self::default() });
        }
        let (json_len, whole) = (json_len(file)?, take(file, 0, word(file, 8)?)?);
        let within = |at, len| {
            take(whole, at, len).map_err(|_| corrupt("a chunk ends past the length in its header"))
        };
        let json = within(HEADER + CHUNK_HEADER, json_len)?;
        let (mut at, mut binary) = (HEADER + CHUNK_HEADER + json.len(), None);
        let mut others = at;
        // Some writers count a few bytes of padding after the last chunk.
        while whole.len() - at >= CHUNK_HEADER {
            let chunk = within(at + CHUNK_HEADER, word(whole, at)?)?;
            let is_binary = within(at + 4, 4)? == BINARY && at == others && binary.is_none();
            at += CHUNK_HEADER + chunk.len();
            if is_binary {
                (binary, others) = (Some(chunk), at);
            }
        }
        Ok(Self { json, binary, others: &whole[others..at] })
    }

    pub(super) fn to_glb(self) -> Result<Vec<u8>> {
        let chunks = [Some((JSON, self.json, b' ')), self.binary.map(|it| (BINARY, it, 0))];
        let lens = chunks.iter().flatten().map(|it| CHUNK_HEADER + it.1.len().next_multiple_of(4));
        let len = HEADER + lens.sum::<usize>() + self.others.len();
        let stated = u32::try_from(len).map_err(|_| too_long("a .glb file"))?;
        let mut file = Vec::with_capacity(len);
        file.extend([*MAGIC, 2_u32.to_le_bytes(), stated.to_le_bytes()].as_flattened());
        for (name, bytes, padding) in chunks.into_iter().flatten() {
            file.extend((bytes.len().next_multiple_of(4) as u32).to_le_bytes());
            file.extend(name);
            file.extend(bytes);
            file.resize(file.len().next_multiple_of(4), padding);
        }
        file.extend(self.others);
        Ok(file)
    }
}
