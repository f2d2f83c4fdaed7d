//! Files: reads and writes DDS and KTX2, reads ordinary images, and replaces files atomically.

pub(crate) mod atomic;
mod dds;
mod info;
mod input;
mod kind;
mod ktx2;
pub(crate) mod path;
mod read;
mod sniff;
mod source;
mod unpack;
mod write;

pub use info::TextureInfo;
pub use kind::Container;
#[cfg(feature = "pipeline")]
pub(crate) use kind::FileKind;
pub use write::WriteOptions;
