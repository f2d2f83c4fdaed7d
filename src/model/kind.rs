//! The two kinds of file that hold a model.

use std::path::Path;

use crate::error::Error;
use crate::names::named;

named! {
    /// A file format for glTF 2.0 models. Its name is its extension.
    pub enum ModelKind: "kind of model" {
        /// One binary file, which holds the model's buffers and images.
        Glb => "glb",
        /// JSON, which may refer to other files.
        Gltf => "gltf",
    }
}

impl ModelKind {
    /// The kind that a path's extension names, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|it| extension.eq_ignore_ascii_case(it.name()))
    }
}

pub(super) const NAME: &str = "glTF";

pub(super) fn corrupt(reason: impl Into<String>) -> Error {
    Error::corrupt(NAME, reason)
}
