//! Loads the bytes of a model's buffers and images.

use std::borrow::Cow;
use std::path::Path;

use super::document::{Document, Place, Span};
use super::glb::{Chunks, LONGEST, too_long};
use super::json::Json;
use super::kind::corrupt;
use super::uri;
use crate::error::Result;

/// Reads at most this many bytes of a file, whose path starts from the model's folder.
type Reader<'a> = &'a dyn Fn(&Path, u64) -> Result<Vec<u8>>;

/// The bytes of a model.
pub(crate) struct Contents<'a> {
    pub(super) buffers: Vec<Cow<'a, [u8]>>,
    /// Those of each image that is a data URI or a file, unless it was left out.
    images: Vec<Vec<u8>>,
    pub(super) other_chunks: &'a [u8],
}

impl Document {
    fn data(&self, list: &str, number: usize, owner: &str) -> Result<Vec<u8>> {
        let uri = self.json.list(list)[number].get("uri").and_then(Json::value::<String>);
        uri::to_data(&uri.unwrap_or_default(), &format!("{owner} {number}"))
    }

    /// Checks that a buffer's data are as long as it says.
    pub fn check_buffer(&self, number: usize, actual: u64) -> Result<()> {
        let stated = self.buffers[number].len;
        let place = match &self.buffers[number].place {
            _ if actual >= stated => return Ok(()),
            Place::File(path) => path.display().to_string(),
            Place::DataUri => "its data URI".to_owned(),
            _ => "the binary chunk".to_owned(),
        };
        Err(corrupt(format!("buffer {number} claims {stated} bytes, but {place} has {actual}")))
    }

    /// Reads the buffers, and the images that `is_needed` picks.
    pub fn load<'a>(
        &self,
        chunks: Chunks<'a>,
        read: Reader<'_>,
        is_needed: impl Fn(usize) -> bool,
    ) -> Result<Contents<'a>> {
        let buffers = self.buffers.iter().enumerate().map(|(number, buffer)| {
            let mut bytes: Cow<'_, [u8]> = match (&buffer.place, chunks.binary) {
                (Place::File(path), _) => read(path, buffer.len)?.into(),
                (Place::DataUri, _) => self.data("buffers", number, "buffer")?.into(),
                (Place::Chunk, Some(chunk)) => chunk.into(),
                (Place::Chunk, None) => {
                    return Err(corrupt("buffer 0 has no `uri`, and there is no binary chunk"));
                }
                _ => return Ok(Cow::default()),
            };
            self.check_buffer(number, bytes.len() as u64)?;
            match &mut bytes {
                Cow::Borrowed(bytes) => *bytes = &bytes[..buffer.len as usize],
                Cow::Owned(bytes) => bytes.truncate(buffer.len as usize),
            }
            Ok(bytes)
        });
        let buffers = buffers.collect::<Result<_>>()?;
        let mut room = LONGEST;
        let images = self.images.iter().enumerate().map(|(number, place)| {
            let bytes = match place {
                Place::File(path) if is_needed(number) => read(path, room + 1)?,
                Place::DataUri => self.data("images", number, "image")?,
                _ => Vec::new(),
            };
            let left = room.checked_sub(bytes.len() as u64);
            room = left.ok_or_else(|| too_long("a model with images"))?;
            Ok(bytes)
        });
        Ok(Contents {
            buffers,
            images: images.collect::<Result<_>>()?,
            other_chunks: chunks.others,
        })
    }
}

impl Contents<'_> {
    pub fn image(&self, document: &Document, number: usize) -> &[u8] {
        let Place::View(view) = document.images[number] else { return &self.images[number] };
        let Span { buffer, bytes } = &document.views[view];
        &self.buffers[*buffer][bytes.start as usize..bytes.end as usize]
    }
}
