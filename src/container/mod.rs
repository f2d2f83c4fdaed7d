//! Files: DDS and KTX2 both ways, and ordinary images as sources.

mod dds;
mod deep_png;
mod input;
mod ktx2;
mod limits;
mod read;
mod sniff;
mod source;
mod unpack;
mod write;

pub use limits::Limits;
pub use read::TextureInfo;
pub use write::{Container, WriteOptions};
