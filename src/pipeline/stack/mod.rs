//! Joins several sources into one texture, and puts them in the order that their names give.
//!
//! A folder or a wildcard lists files alphabetically, which is nobody's choice. Only such a list is
//! put in another order.

mod faces;
mod numbers;

use std::path::Path;

pub(super) use self::numbers::sort_by_numbers;
use super::warning::Warning;
use crate::error::{Error, Result};
use crate::texture::Texture;

/// A way to join several sources into one texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stack {
    /// As [`Texture::cube`].
    Cube,
    /// As [`Texture::array`].
    Array,
    /// As [`Texture::volume`], or for one source [`Texture::volume_from_strip`].
    Volume,
}

impl Stack {
    /// Joins textures in the order given.
    ///
    /// # Errors
    /// If they do not fit together.
    pub fn join(self, mut parts: Vec<Texture>) -> Result<Texture> {
        match self {
            Self::Cube => Texture::cube(parts),
            Self::Array => Texture::array(parts),
            Self::Volume if parts.len() == 1 => Texture::volume_from_strip(parts.remove(0)),
            Self::Volume => Texture::volume(parts),
        }
    }

    /// Puts files in the order in which a build joins them. If they are in alphabetical order, as
    /// a wildcard gives them, faces go where their names say and numbers are sorted by value. Any
    /// other order is kept, with a warning if it contradicts the names of faces.
    ///
    /// ```
    /// use dxtc::pipeline::Stack;
    ///
    /// let mut slices = ["s1.png", "s10.png", "s2.png"];
    /// Stack::Volume.arrange(&mut slices, |name| name.as_ref())?;
    /// assert_eq!(slices, ["s1.png", "s2.png", "s10.png"]);
    /// # Ok::<(), dxtc::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidRequest`] for alphabetical faces whose names place only some of them.
    pub fn arrange<T>(
        self,
        files: &mut [T],
        path: impl Fn(&T) -> &Path,
    ) -> Result<Option<Warning>> {
        self.arrange_from(files, path, false)
    }

    /// `is_folder` says that the files are those of a folder, whose order the user did not choose.
    pub(super) fn arrange_from<T>(
        self,
        files: &mut [T],
        path: impl Fn(&T) -> &Path,
        is_folder: bool,
    ) -> Result<Option<Warning>> {
        let is_alphabetical = is_folder || numbers::is_alphabetical(files, &path);
        numbers::mend_order(files, &path);
        let (Self::Cube, Ok(files)) = (self, <&mut [T; 6]>::try_from(files)) else {
            return Ok(None);
        };
        let names = faces::Names::new(files.each_ref().map(&path));
        let first = path(&files[0]).to_owned();
        let reason = match (names.places(), names.misplaced()) {
            (Some(mut places), _) if is_alphabetical => {
                // Each swap puts one more file in its place.
                while let Some(at) = (0..6).find(|&at| places[at] != at) {
                    let place = places[at];
                    files.swap(at, place);
                    places.swap(at, place);
                }
                return Ok(None);
            }
            (_, Some((index, named))) => {
                let (file, given) = (path(&files[index]).display(), faces::AXES[index]);
                format!("{file} is named as {named}, but its place is that of {given}")
            }
            _ if is_alphabetical && !names.are_counted() => {
                "their names do not say which face each is".to_owned()
            }
            _ => return Ok(None),
        };
        if is_folder || is_alphabetical && names.misplaced().is_some() {
            return Err(Error::invalid_request(format!(
                "cannot tell the order of a cube's faces from {} and the others: {reason}. Name \
                 them px, nx, py, ny, pz and nz, or list them in that order",
                first.display()
            )));
        }
        Ok(Some(Warning::FaceOrder { path: first, reason }))
    }
}
