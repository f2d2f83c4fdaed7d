//! The offsets, flags and metadata keys of a KTX2 file.

pub(in crate::container) const MAGIC: &[u8; 12] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// Where the level index starts, and the length of each entry.
pub(super) const INDEX_START: u64 = 80;
pub(super) const INDEX_ENTRY: u64 = 24;

/// The supercompression scheme.
pub(super) const ZSTANDARD: u32 = 2;

/// Values in the data format descriptor.
pub(super) const TRANSFER_LINEAR: u8 = 1;
pub(super) const TRANSFER_SRGB: u8 = 2;
pub(super) const FLAG_PREMULTIPLIED: u8 = 1;

/// Keys of the metadata. The descriptor cannot say that alpha is data, so that key is our own.
pub(super) const SWIZZLE_KEY: &str = "KTXswizzle";
pub(super) const DATA_ALPHA: (&str, &str) = ("dxtcAlpha", "data");
