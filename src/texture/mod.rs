//! Image and texture data, with no processing: views of texels, shapes, and whole textures.

mod band;
mod bytes;
mod levels;
mod limits;
mod shape;
mod surface;
mod view;

pub(crate) use band::Bands;
pub(crate) use bytes::{check_len, check_size, zeroed};
pub use levels::Texture;
pub use limits::Limits;
pub use shape::Shape;
pub(crate) use shape::image_len;
pub(crate) use surface::Surface;
pub use view::ImageView;
