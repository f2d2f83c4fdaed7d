//! A stream with a known length, so that a reader can refuse a header that claims more than the
//! file holds.

use std::io::{BufRead, Seek, SeekFrom};

use crate::error::{Error, Result};

/// This many bytes from the start of a file are enough to identify its format.
pub(super) const HEAD: usize = 32;

pub(super) trait Stream: BufRead + Seek {}

impl<T: BufRead + Seek> Stream for T {}

pub(super) struct Input<'a> {
    pub stream: &'a mut dyn Stream,
    pub len: u64,
    /// The file format, for errors.
    pub kind: &'static str,
}

impl Input<'_> {
    /// Fails unless the file is at least `expected` bytes long.
    pub fn need(&self, expected: u64) -> Result<()> {
        if self.len < expected {
            return Err(Error::Truncated { kind: self.kind, expected, actual: self.len });
        }
        Ok(())
    }

    pub fn read_at(&mut self, offset: u64, bytes: &mut [u8]) -> Result<()> {
        self.need(offset.saturating_add(bytes.len() as u64))?;
        self.stream.seek(SeekFrom::Start(offset))?;
        Ok(self.stream.read_exact(bytes)?)
    }

    /// Reads little-endian 32-bit words.
    pub fn words<const N: usize>(&mut self, offset: u64) -> Result<[u32; N]> {
        let mut words = [[0; 4]; N];
        self.read_at(offset, words.as_flattened_mut())?;
        Ok(words.map(u32::from_le_bytes))
    }
}
