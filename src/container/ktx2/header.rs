//! The offsets and flags of a KTX2 file.

pub(in crate::container) const MAGIC: &[u8; 12] = b"\xabKTX 20\xbb\r\n\x1a\n";

/// Where the level index starts, and the length of each entry.
pub(super) const INDEX_START: u64 = 80;
pub(super) const INDEX_ENTRY: u64 = 24;

/// The supercompression scheme.
pub(super) const ZSTANDARD: u32 = 2;

/// Values in the data format descriptor.
pub(super) const MODEL_ETC1: u8 = 160;
pub(super) const MODEL_ETC1S: u8 = 163;
pub(super) const MODEL_UASTC: u8 = 166;
pub(super) const MODEL_UASTC_HDR_4X4: u8 = 167;
pub(super) const MODEL_UASTC_HDR_6X6: u8 = 168;
pub(super) const MODEL_XUASTC: u8 = 169;
pub(super) const PRIMARIES_UNSPECIFIED: u8 = 0;
pub(super) const PRIMARIES_BT709: u8 = 1;
pub(super) const TRANSFER_LINEAR: u8 = 1;
pub(super) const TRANSFER_SRGB: u8 = 2;
pub(super) const FLAG_PREMULTIPLIED: u8 = 1;
