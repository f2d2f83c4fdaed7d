//! KTX2. A file holds its levels smallest first, each with all its layers, faces and slices.
//! See <https://github.khronos.org/KTX-Specification/ktxspec.v2.html>.

mod descriptor;
mod etc;
mod formats;
mod header;
mod metadata;
mod read;
mod uastc;
mod write;

#[cfg(feature = "pipeline")]
pub(super) use formats::storage_for;
pub(super) use header::MAGIC;
pub(super) use read::Header;
#[cfg(feature = "pipeline")]
pub(crate) use write::flipped_cube;
pub(super) use write::write;
