//! A stream with a known length, so that a reader can refuse a header that claims more than the
//! file holds.

use std::io::{BufRead, ErrorKind, Seek};

use crate::error::{Error, Result};

/// This many bytes from the start of a file are enough to identify its format.
pub(super) const HEAD: usize = 32;

/// Deflate cannot shrink any data by more than this factor.
pub(super) const DEFLATE_BEST_RATIO: u64 = 1032;

/// The error for a file of `len` bytes that ended too soon, when it is not known by how much.
pub(super) fn ended_early(kind: &'static str, len: u64) -> Error {
    Error::Truncated { kind, expected: len + 1, actual: len }
}

pub(super) trait Stream: BufRead + Seek {}

impl<T: BufRead + Seek> Stream for T {}

pub(super) struct Input<'a> {
    pub stream: &'a mut dyn Stream,
    pub len: u64,
    /// The file format, for errors.
    pub kind: &'static str,
}

impl Input<'_> {
    pub fn reborrow(&mut self) -> Input<'_> {
        Input { stream: self.stream, len: self.len, kind: self.kind }
    }

    /// Fails unless the file is at least `expected` bytes long.
    pub fn need(&self, expected: u64) -> Result<()> {
        if self.len < expected {
            return Err(Error::Truncated { kind: self.kind, expected, actual: self.len });
        }
        Ok(())
    }

    pub fn read_at(&mut self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.need(offset.saturating_add(bytes.len() as u64))?;
        // A relative seek keeps the stream's buffer if the target lies within it.
        let position = self.stream.stream_position()?;
        self.stream.seek_relative(offset.wrapping_sub(position).cast_signed())?;
        self.read_next(bytes)
    }

    /// Reads on from the end of the last read.
    pub fn read_next(&mut self, bytes: &mut [u8]) -> Result<()> {
        match self.stream.read_exact(bytes) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                Err(ended_early(self.kind, self.len))
            }
            result => Ok(result?),
        }
    }

    pub fn next_bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.read_next(&mut bytes).map(|()| bytes)
    }

    /// Reads on, taking rows of `row_len` bytes that start `pitch` bytes apart in the file.
    pub fn read_rows(&mut self, rows: &mut [u8], row_len: u64, pitch: u64) -> Result<()> {
        if row_len == pitch {
            return self.read_next(rows);
        }
        rows.chunks_mut(row_len as usize).try_for_each(|row| {
            self.read_next(row)?;
            Ok(self.stream.seek_relative((pitch - row_len).cast_signed())?)
        })
    }

    /// The first bytes, followed by zeros if the file is shorter.
    pub fn head(&mut self) -> Result<[u8; HEAD]> {
        let mut head = [0; HEAD];
        self.read_at(0, &mut head[..self.len.min(HEAD as u64) as usize])?;
        Ok(head)
    }

    /// Reads a big-endian number of 1 to 8 bytes.
    pub fn big_endian(&mut self, offset: u64, len: u64) -> Result<u64> {
        let mut bytes = [0; 8];
        self.read_at(offset, &mut bytes[8 - len as usize..])?;
        Ok(u64::from_be_bytes(bytes))
    }

    /// Reads little-endian 32-bit words.
    pub fn words<const N: usize>(&mut self, offset: u64) -> Result<[u32; N]> {
        let mut words = [[0; 4]; N];
        self.read_at(offset, words.as_flattened_mut())?;
        Ok(words.map(u32::from_le_bytes))
    }
}
