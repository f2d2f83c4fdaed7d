//! The C interface of dxtc. cbindgen copies the public items and their comments to
//! `include/dxtc.h`, so those comments are written for C.
//!
//! Every function trusts what C cannot prove: that a pointer other than null leads to what the
//! header says, for the whole call.
#![deny(clippy::undocumented_unsafe_blocks)]
#![expect(clippy::missing_safety_doc, reason = "the header's first comment covers all functions")]

mod arguments;
mod blocks;
mod codec;
mod file;
mod layout;
mod status;

use std::ffi::c_char;

pub use blocks::{dxtc_blocks_size, dxtc_decode_blocks, dxtc_encode_blocks};
pub use codec::{Codec, CodecOptions, dxtc_codec_create, dxtc_codec_destroy};
pub use file::dxtc_encode_file;
pub use layout::Layout;
pub use status::{Status, dxtc_error_message};

/// The library's version, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn dxtc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
