//! The memory that holds one level of a texture.

use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A level's bytes, which are the texture's own or are shared with its caller.
#[derive(Clone)]
pub(crate) enum Memory {
    Owned(Vec<u8>),
    Shared(Arc<dyn AsRef<[u8]> + Send + Sync + RefUnwindSafe>),
}

impl Memory {
    /// The bytes to write to. Shared ones are copied first.
    pub fn to_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Owned(bytes) => bytes,
            Self::Shared(_) => {
                *self = Self::Owned(self.to_vec());
                self.to_mut()
            }
        }
    }
}

impl Deref for Memory {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Owned(bytes) => bytes,
            Self::Shared(owner) => (**owner).as_ref(),
        }
    }
}

impl PartialEq for Memory {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Memory {}
