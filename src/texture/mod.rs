//! Image and texture data, with no processing: views of texels, shapes, and whole textures.

mod band;
mod bytes;
mod convert;
mod encoding;
mod in_place;
mod levels;
mod limits;
mod memory;
mod notes;
mod orientation;
mod profile;
#[cfg(feature = "pipeline")]
mod serialize;
mod shape;
mod storage;
mod surface;
mod swizzle;
mod tags;
mod view;

pub(crate) use band::Bands;
pub(crate) use bytes::{check_len, check_size, zeroed, zeroed_values};
pub(crate) use convert::Converter;
pub(crate) use encoding::{Encoding, Range, Transfer};
pub(crate) use in_place::widen;
pub use levels::Texture;
pub use limits::Limits;
pub(crate) use memory::Memory;
pub use notes::Clipping;
pub(crate) use notes::{FileNotes, Findings};
pub(crate) use orientation::Orientation;
pub(crate) use profile::{Chromaticities, Description, Press, Profile};
pub use shape::Shape;
pub(crate) use shape::{Unit, image_len};
pub(crate) use storage::{Masked, Storage, Wide, one};
pub(crate) use surface::Surface;
pub use swizzle::{Channels, Swizzle};
pub(crate) use swizzle::{letters, parse_channels};
pub use view::ImageView;
