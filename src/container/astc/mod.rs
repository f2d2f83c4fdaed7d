//! Arm's `.astc` file: a header of 16 bytes, and then the blocks of one image. It has no mips, no
//! tags and no room for the mark.
//! See <https://github.com/ARM-software/astc-encoder/blob/main/Docs/FileFormat.md>.

mod hdr;
mod read;
mod write;

pub(super) use hdr::refuse_hdr;
pub(super) use read::{Header, MAGIC};
pub(super) use write::write;
