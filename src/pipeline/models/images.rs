//! Encodes the images that a model holds in its own files, as jobs of a batch.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::batch::BatchJob;
use crate::container::{TextureInfo, is_ktx2, probe_bytes};
use crate::error::{Error, Result};
use crate::format::Role;
use crate::model::{Contents, Document, NewImage, Output, Rewritten, rewrite};
use crate::pipeline::chooser::Choice;
use crate::pipeline::settings::ResolvedSettings;
use crate::pipeline::target::ModelImage;
use crate::process::TextureOptions;
use crate::texture::{Limits, Texture};

/// A model in memory, with a plan for each image that it wants.
pub(super) struct Loaded<'a> {
    pub document: Document,
    pub contents: Contents<'a>,
    pub images: &'a [ModelImage],
}

/// The work on one model's images.
pub(super) struct Work<'a> {
    loaded: &'a Loaded<'a>,
    pub jobs: Vec<ImageJob<'a>>,
    /// The job of each image that is wanted, if it has one.
    places: Vec<Option<usize>>,
}

pub(super) struct ImageJob<'a> {
    bytes: &'a [u8],
    info: TextureInfo,
    /// What errors call it, and what hints at its role if no material gives that.
    label: PathBuf,
    name: PathBuf,
    choice: &'a Choice,
    limits: Limits,
    own: Option<ResolvedSettings>,
    made: (Vec<u8>, Option<Role>),
}

impl<'a> Work<'a> {
    /// `path` is the model's. The `limits` hold for its images together.
    pub fn new(loaded: &'a Loaded<'a>, path: &Path, limits: Limits) -> Result<Self> {
        let Loaded { document, contents, images } = loaded;
        let (mut jobs, mut places, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        // A thousand images may name one view, so its bytes are hashed only once for each choice.
        let mut by_place = HashMap::new();
        let mut texels: u64 = 0;
        for (wanted, ModelImage { choice, file }) in document.wanted()?.into_iter().zip(*images) {
            let (image, key) = (wanted.image, choice.resolved.key);
            let bytes = contents.image(document, image);
            if file.is_some() || is_ktx2(bytes) {
                places.push(None);
                continue;
            }
            let place = *by_place
                .entry((bytes.as_ptr_range(), key))
                .or_insert_with(|| *known.entry((bytes, key)).or_insert(jobs.len()));
            places.push(Some(place));
            if place < jobs.len() {
                continue;
            }
            let file = document.image_file(image);
            let named = file.map_or(String::new(), |it| format!(" ({})", it.display()));
            let label = PathBuf::from(format!("{}#/images/{image}{named}", path.display()));
            let name = file.map(Into::into).or(document.image_name(image).map(Into::into));
            let info = probe_bytes(bytes, &limits).map_err(|error| error.in_file(&label))?;
            texels = texels.saturating_add(choice.resolved.options.most_texels(info.shape));
            limits.check_texels(texels)?;
            let (name, made) = (name.unwrap_or_default(), Default::default());
            jobs.push(ImageJob { bytes, info, label, name, choice, limits, own: None, made });
        }
        Ok(Self { loaded, jobs, places })
    }

    /// The model around its new images, once all jobs have been stored.
    pub fn finish(&self, output: &Output) -> Result<Rewritten> {
        let Loaded { document, contents, images } = self.loaded;
        let new =
            self.places.iter().zip(*images).map(|(place, image)| match (place, &image.file) {
                (Some(job), _) => NewImage::Ktx2(&self.jobs[*job].made.0),
                (None, Some((uri, _))) => NewImage::File(uri),
                (None, None) => NewImage::Kept,
            });
        rewrite(document, contents, &Vec::from_iter(new), output)
    }

    pub fn roles(&self) -> impl Iterator<Item = Role> {
        self.jobs.iter().filter_map(|job| job.made.1)
    }
}

impl ImageJob<'_> {
    fn settings(&self) -> &ResolvedSettings {
        self.own.as_ref().unwrap_or(&self.choice.resolved)
    }
}

impl BatchJob for &mut ImageJob<'_> {
    type Error = Error;

    fn texels(&self) -> u64 {
        self.options().most_texels(self.info.shape)
    }

    fn texels_and_memory(&self) -> (u64, u64) {
        let bytes = self.options().bytes_per_texel(self.info.texel_type);
        (self.texels(), self.texels().saturating_mul(bytes))
    }

    fn store_memory(&self, texels: u64) -> u64 {
        self.settings().write_options.packing_memory(texels, self.options())
    }

    fn options(&self) -> &TextureOptions {
        &self.settings().options
    }

    fn load(&mut self) -> Result<Texture> {
        let source = Texture::from_bytes_with(self.bytes, &self.limits);
        let mut source = source.map_err(|error| self.encode_error(error))?;
        // `named` would add the name of the current folder.
        source.name = self.name.file_stem().map(|it| format!("/{}", it.display()).into());
        self.own = self.choice.for_source(&source).map_err(|error| self.encode_error(error))?;
        Ok(source)
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        let (settings, role) = (self.settings(), texture.role());
        self.made = (settings.finish(texture).to_bytes(&settings.write_options)?, role);
        Ok(())
    }

    fn encode_error(&self, error: Error) -> Error {
        error.in_file(&self.label)
    }
}
