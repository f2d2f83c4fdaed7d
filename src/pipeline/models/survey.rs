//! Reads a model's JSON for a plan, and finds the files that it names.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use crate::container::is_ktx2;
use crate::error::{Error, Result};
use crate::model::{Document, Place, Wanted, buffer_files, read_json};
use crate::pipeline::paths::{absolute, follow, real};

pub(super) struct Survey {
    /// The hash of its JSON.
    pub hash: u64,
    /// Each path that its buffers and images name, and where that leads.
    pub files: BTreeMap<PathBuf, PathBuf>,
    pub images: Vec<Image>,
    /// How many buffers a `.gltf` would keep in files.
    pub buffer_files: usize,
    /// A file that an extension names, if there is one.
    pub other_file: Option<PathBuf>,
}

/// An image in one of its roles.
pub(super) struct Image {
    pub wanted: Wanted,
    /// Its file, unless it has none or that is KTX2 already.
    pub file: Option<PathBuf>,
}

/// Opens a plain file, and gives its length. Opening a pipe would wait for a writer.
pub(super) fn open(path: &Path) -> io::Result<(File, u64)> {
    match path.metadata()? {
        metadata if metadata.is_file() => Ok((File::open(path)?, metadata.len())),
        _ => Err(io::Error::other("it is not a plain file")),
    }
}

impl Survey {
    /// Reads the model at `relative` within the folder `input`. Its URIs may lead only into the
    /// folder that it really is in, and into `folders`, which are real paths.
    pub fn of((input, relative): (&Path, &Path), folders: &[PathBuf]) -> Result<Self> {
        let path = input.join(relative);
        let (file, len) = open(&path)?;
        let json = read_json(file, len)?;
        let document = Document::parse(&json)?;

        let (top, own) = (absolute(input), real(&path));
        let folder = follow(&top, relative.parent().unwrap_or(relative));
        let mut files = BTreeMap::new();
        let mut find = |name: &Path, owner: String| {
            let (whole, shown) = (follow(&folder, name), name.display());
            let unlinked = real(&whole);
            let mut allowed = folders.iter().map(PathBuf::as_path).chain(own.parent());
            if !allowed.any(|it| unlinked.starts_with(it)) {
                return Err(Error::invalid_request(format!(
                    "{owner} is {shown}, which leads outside the input's folders: give a folder \
                     that holds both as the input"
                )));
            }
            let found = whole.strip_prefix(&top).map_or(whole.clone(), |it| input.join(it));
            let (file, len) = open(&found).map_err(|cause| {
                io::Error::new(
                    cause.kind(),
                    format!("{owner} is {shown}, which cannot be read: {cause}"),
                )
            })?;
            files.insert(name.to_owned(), found.clone());
            Ok((found, file, len))
        };
        for (number, buffer) in document.buffers.iter().enumerate() {
            if let Place::File(name) = &buffer.place {
                document.check_buffer(number, find(name, format!("buffer {number}"))?.2)?;
            }
        }
        let to_encode = (0..document.images.len()).map(|number| {
            let Some(name) = document.image_file(number) else { return Ok(None) };
            let ((found, file, _), mut head) = (find(name, format!("image {number}"))?, Vec::new());
            file.take(16).read_to_end(&mut head)?;
            Ok((!is_ktx2(&head)).then_some(found))
        });
        let to_encode = to_encode.collect::<Result<Vec<_>>>()?;
        let image = |wanted: Wanted| Image { wanted, file: to_encode[wanted.image].clone() };
        Ok(Self {
            hash: xxh3_64(&json),
            files,
            images: document.wanted()?.into_iter().map(image).collect(),
            buffer_files: buffer_files(&document).count(),
            other_file: document.other_files().into_iter().next(),
        })
    }
}
