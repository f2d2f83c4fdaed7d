//! glTF models: reads one, says how its materials use each image, and writes it again around new
//! images. It encodes nothing, and opens no file.

mod contents;
mod document;
mod glb;
mod images;
mod json;
mod kind;
mod repack;
mod rewrite;
mod textures;
mod uri;
mod usage;

pub(crate) use contents::Contents;
pub(crate) use document::{Document, Place};
pub(crate) use glb::{Chunks, read_json};
pub(crate) use images::NewImage;
pub use kind::ModelKind;
pub(crate) use repack::buffer_files;
pub(crate) use rewrite::{Output, Rewritten, rewrite};
pub(crate) use textures::Wanted;
pub(crate) use usage::Usage;
