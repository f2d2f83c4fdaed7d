//! A model that is encoded from bytes to bytes.

use std::path::Path;

use super::images::{Loaded, Work};
use crate::batch::BatchOptions;
use crate::codec::Codec;
use crate::error::{Error, Result};
use crate::model::{Chunks, Document, ModelKind, Output};
use crate::pipeline::chooser::Choice;
use crate::pipeline::settings::Settings;
use crate::pipeline::target::ModelImage;
use crate::texture::Limits;

/// Compresses the images of a glTF model that refers to no other file, and returns it as `.glb`.
///
/// The bytes are those that a [`Build`](crate::pipeline::Build) writes with the same settings and
/// no rules. That also takes models with files of their own.
///
/// ```
/// use dxtc::pipeline::{Settings, encode_model};
/// use dxtc::{Codec, Limits};
///
/// let model = br#"{"asset": {"version": "2.0"}, "nodes": [{"name": "empty"}]}"#;
/// let glb = encode_model(&Codec::cpu(), model, &Settings::default(), &Limits::new())?;
/// assert!(glb.starts_with(b"glTF"));
/// # Ok::<(), dxtc::Error>(())
/// ```
///
/// # Errors
/// If a setting does not apply to a model, the model or one of its images is broken, it refers to a
/// file, or its images together are above the `limits`.
pub fn encode_model(
    codec: &Codec,
    file: &[u8],
    settings: &Settings,
    limits: &Limits,
) -> Result<Vec<u8>> {
    settings.check_for_model()?;
    let ktx2_as_source = settings.needs_ktx2_as_source()?;
    let chunks = Chunks::of(file)?;
    let document = Document::parse(chunks.json)?;
    let refuse = |path: &Path, _| {
        let reason = format!("the model refers to {}, which only a build can read", path.display());
        Err(Error::invalid_request(reason))
    };
    let contents = document.load(chunks, &refuse, |_| true)?;
    let images = document.wanted()?.into_iter().map(|it| {
        let choice = Choice::new(settings.for_model_image(it.usage), Vec::new())?;
        Ok(ModelImage { choice, file: None })
    });
    let images = images.collect::<Result<Vec<_>>>()?;
    let loaded = Loaded { document, contents, images: &images };
    let mut work = Work::new(&loaded, Path::new(""), *limits)?;
    let mut jobs = Vec::from_iter(&mut work.jobs);
    let failed = codec.encode_batch(&mut jobs, &BatchOptions::new(), |_| {}).failed;
    failed.into_iter().try_for_each(|(_, error)| Err(error))?;
    let output = Output { kind: ModelKind::Glb, buffer_names: Vec::new(), ktx2_as_source };
    Ok(work.finish(&output)?.model)
}
