//! KTX2. A file holds its levels smallest first, each with all its layers, faces and slices.

mod formats;
mod read;
mod write;

pub(super) use read::Header;
pub(super) use write::write;

pub(super) const MAGIC: &[u8; 12] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// Where the level index starts, and the length of each entry.
const INDEX_START: u64 = 80;
const INDEX_ENTRY: u64 = 24;

/// The supercompression scheme.
const ZSTANDARD: u32 = 2;

/// Values in the data format descriptor.
const TRANSFER_LINEAR: u8 = 1;
const TRANSFER_SRGB: u8 = 2;
const FLAG_PREMULTIPLIED: u8 = 1;

/// Keys of the metadata. The descriptor cannot say that alpha is data, so that key is our own.
const SWIZZLE_KEY: &str = "KTXswizzle";
const DATA_ALPHA: (&str, &str) = ("dxtcAlpha", "data");
