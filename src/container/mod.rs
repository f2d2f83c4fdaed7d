//! Files: reads and writes DDS, KTX2, `.astc` and ordinary images, marks dxtc's own files, and
//! replaces files atomically.

mod astc;
pub(crate) mod atomic;
mod capacity;
mod dds;
#[cfg(feature = "pipeline")]
pub(crate) mod export;
mod foreign;
mod info;
mod input;
mod kind;
mod ktx2;
pub(crate) mod mark;
#[cfg(feature = "pipeline")]
mod original;
pub(crate) mod ownership;
pub(crate) mod path;
mod read;
mod sniff;
mod source;
mod write;
pub(crate) mod zstd;

pub use info::TextureInfo;
pub use kind::Container;
#[cfg(feature = "cli")]
pub(crate) use source::common::declares_alpha;
pub use write::WriteOptions;
#[cfg(feature = "pipeline")]
pub(crate) use {dds::PixelFormat, kind::FileKind, ktx2::flipped_cube};
#[cfg(feature = "pipeline")]
pub(crate) use {original::Original, read::identify_file, read::probe_bytes, sniff::is_ktx2};
