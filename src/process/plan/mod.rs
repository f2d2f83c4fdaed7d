//! Decides all about how one source becomes a texture, before any level is made.

mod conversion;
mod cutout;
mod format;
mod meaning;
mod request;
mod steps;
mod survey;

pub(super) use conversion::Conversion;
pub(super) use survey::{CLIPS_ABOVE, CLIPS_BELOW};
