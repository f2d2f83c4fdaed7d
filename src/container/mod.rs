//! Files: reads and writes DDS and KTX2, reads ordinary images, writes those of floats, and
//! replaces files atomically.

pub(crate) mod atomic;
mod dds;
#[cfg(feature = "pipeline")]
pub(crate) mod export;
mod foreign;
mod in_place;
mod info;
mod input;
mod kind;
mod ktx2;
pub(crate) mod path;
mod read;
mod sniff;
mod source;
mod unpack;
mod wide;
mod write;
pub(crate) mod zstd;

pub use info::TextureInfo;
pub use kind::Container;
#[cfg(feature = "pipeline")]
pub(crate) use kind::FileKind;
#[cfg(feature = "pipeline")]
pub(crate) use ktx2::flipped_cube;
#[cfg(feature = "pipeline")]
pub(crate) use read::identify_file;
pub use write::WriteOptions;
