//! A buffer for results that any thread may write to.

use std::sync::Mutex;

use crate::sync::lock;

/// Each piece has a lock of its own, so that threads seldom wait for one another's page faults.
const PIECE: usize = 1 << 14;

pub(super) struct Sink<'a>(Vec<Mutex<&'a mut [u8]>>);

impl<'a> Sink<'a> {
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self(bytes.chunks_mut(PIECE).map(Mutex::new).collect())
    }

    pub fn write(&self, mut at: usize, mut bytes: &[u8]) {
        while let Some(part) = bytes.split_off(..bytes.len().min(PIECE - at % PIECE))
            && !part.is_empty()
        {
            lock(&self.0[at / PIECE])[at % PIECE..][..part.len()].copy_from_slice(part);
            at += part.len();
        }
    }
}
