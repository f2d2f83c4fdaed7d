//! Finds the textures to decode among files and folders, and the picture that each one becomes.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::conflicts::{clash, overwrites_source, refuse_all};
use super::hdr_file::HdrFile;
use super::output::PictureFile;
use super::stamp::{Stamp, is_same_file};
use super::walk::{self, Findings};
use super::warning::Warning;
use crate::container::path::hash_path;
use crate::container::{Container, FileKind};
use crate::error::{Error, Result};
use crate::texture::Texture;

/// The files that `dxtc decode` reads and writes for several inputs.
///
/// ```
/// use dxtc::pipeline::{Build, DecodePlan};
/// use dxtc::{Codec, Decoding, Texture};
///
/// # let folder = tempfile::tempdir()?;
/// # let (built, previews) = (folder.path().join("built"), folder.path().join("previews"));
/// # Build::new(["samples"]).output_folder(&built).run(|_| {})?;
/// for (texture, picture) in DecodePlan::new([built], Some(&previews))?.files {
///     let texture = Texture::open(texture)?;
///     picture.write(&Codec::cpu().decode_image(&texture, 0, 0, Decoding::Straight)?)?;
/// }
/// assert!(previews.join("butterfly.png").exists());
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct DecodePlan {
    /// Each texture, with its PNG file.
    pub files: Vec<(PathBuf, PictureFile)>,
    /// The textures of floats that [`keeping_floats`](Self::keeping_floats) sets apart from
    /// `files`, each with its OpenEXR file.
    pub hdr_files: Vec<(PathBuf, HdrFile)>,
    /// What the walks passed over.
    pub warnings: Vec<Warning>,
    /// An error for each folder that could not be read.
    pub unreadable: Vec<Error>,
}

impl DecodePlan {
    /// Takes each input that is a file, and the texture files in each that is a folder. The
    /// `output` folder mirrors the input folders. Without it, pictures go beside their textures.
    ///
    /// A picture replaces only one that dxtc wrote, since any other may be the original. See
    /// [`PictureFile::overwrite`].
    ///
    /// # Errors
    /// [`Error::OutputConflict`] if two textures would have one picture, or a picture would replace
    /// an input.
    pub fn new(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: Option<&Path>,
    ) -> Result<Self> {
        Self::make(inputs, output, |_| false)
    }

    /// Like [`new`](Self::new), but a texture of floats gets an OpenEXR file, which does not clip.
    /// A TIFF image still gets a PNG file.
    pub fn keeping_floats(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: Option<&Path>,
    ) -> Result<Self> {
        // A file that cannot be probed gives its error when it is opened.
        let has_floats = |path: &Path| {
            let info = Texture::probe(path).ok().flatten();
            info.is_some_and(|it| it.texel_type.is_float() && it.kind != FileKind::TIFF.name())
        };
        Self::make(inputs, output, has_floats)
    }

    fn make(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        output: Option<&Path>,
        wants_exr: impl Fn(&Path) -> bool,
    ) -> Result<Self> {
        let (mut pairs, mut findings) = (Vec::new(), Findings::default());
        for input in inputs {
            let input = input.as_ref();
            let (folder, names) = match walk::split_input(input) {
                (folder, Some(name)) => (folder, vec![name.into()]),
                (folder, None) => {
                    let mut names = walk::images(folder, output.unwrap_or(folder), &mut findings);
                    names.retain(|name| Container::from_path(name).is_some());
                    (folder, names)
                }
            };
            pairs.extend(names.iter().map(|name| {
                let texture = folder.join(name);
                let is_exr = wants_exr(&texture);
                let picture = output.unwrap_or(folder).join(name);
                let picture = picture.with_extension(if is_exr { "exr" } else { "png" });
                Pair { texture, picture, is_exr }
            }));
        }
        refuse_conflicts(&mut pairs)?;
        let unreadable = findings.unreadable.into_iter().map(|(_, error)| error).collect();
        let mut plan = Self {
            files: Vec::new(),
            hdr_files: Vec::new(),
            warnings: findings.warnings,
            unreadable,
        };
        for Pair { texture, picture, is_exr } in pairs {
            match is_exr {
                true => plan.hdr_files.push((texture, HdrFile::exr(picture))),
                false => plan.files.push((texture, PictureFile::png(picture))),
            }
        }
        Ok(plan)
    }
}

struct Pair {
    texture: PathBuf,
    picture: PathBuf,
    is_exr: bool,
}

/// Refuses pictures that would replace each other or an input. A file given twice is kept once.
fn refuse_conflicts(pairs: &mut Vec<Pair>) -> Result<()> {
    let identity = |path: &Path| Stamp::of(path).ok().map(|stamp| stamp.identity);
    let inputs: HashSet<_> = pairs.iter().filter_map(|it| identity(&it.texture)).collect();
    let (mut writers, mut conflicts) = (HashMap::<u64, PathBuf>::new(), Vec::new());
    pairs.retain(|Pair { texture, picture, .. }| {
        if identity(picture).is_some_and(|it| inputs.contains(&it)) {
            conflicts.push(overwrites_source(picture));
        }
        let absolute = std::path::absolute(picture).unwrap_or_else(|_| picture.to_owned());
        match writers.entry(hash_path(&absolute)) {
            Entry::Vacant(new) => _ = new.insert(texture.clone()),
            Entry::Occupied(first) if is_same_file(first.get(), texture) => return false,
            Entry::Occupied(first) => conflicts.push(clash(first.get(), texture, picture)),
        }
        true
    });
    refuse_all(conflicts, "name another output")
}
