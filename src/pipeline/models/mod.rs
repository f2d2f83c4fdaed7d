//! glTF models in a build. `survey` reads what a model is made of, `targets` and `image_files`
//! name its outputs, and `job` writes them around the images that `images` encodes.

mod image_files;
mod images;
mod in_memory;
mod job;
mod survey;
mod targets;

pub use in_memory::encode_model;
pub(super) use job::build;
pub(super) use targets::{Found, add_targets, source_beside};
