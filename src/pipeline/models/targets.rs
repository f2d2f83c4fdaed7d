//! Turns the models of a build into targets: each model's own file and, for a `.gltf`, the files of
//! its buffers and of its images.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::image_files::{ImageFiles, Owner};
use super::survey::Survey;
use crate::error::{Error, Result};
use crate::model::{ModelKind, Output, Usage};
use crate::pipeline::chooser::{Choice, InputRules, SettingsChooser};
use crate::pipeline::paths::{between, real};
use crate::pipeline::target::{ModelImage, Outline, Parts, Piece, Root, Target};
use crate::pipeline::warning::Warning;
use crate::sync::parallel_map;

/// An output that lies beside its source has this before its extension.
const INFIX: &str = "ktx2";

/// A model among the inputs.
pub(in crate::pipeline) struct Found {
    pub root: Arc<Root>,
    pub rules: Arc<InputRules>,
    pub relative: Box<Path>,
}

/// The model beside which an output would have this name.
pub(in crate::pipeline) fn source_beside(output: &Path) -> Option<PathBuf> {
    let stem = output.with_extension("");
    (stem.extension()? == INFIX).then_some(stem.with_extension(output.extension()?))
}

/// Adds the models' targets to those of the textures, and gives those the roles that the models
/// have for them. Returns whether every model could be read.
pub(in crate::pipeline) fn add_targets(
    models: &[Found],
    (roots, targets): (&[Arc<Root>], &mut Vec<Target>),
    chooser: &mut SettingsChooser<'_>,
) -> Result<bool> {
    if models.is_empty() {
        return Ok(true);
    }
    let folders: Vec<_> = roots.iter().map(|root| real(&root.source)).collect();
    let surveys = parallel_map(models, |model| {
        let survey = Survey::of((&model.root.source, &model.relative), &folders);
        survey.map_err(|error| error.in_file(model.path()))
    });
    let (are_sound, mut files) = (surveys.iter().all(Result::is_ok), ImageFiles::new(targets));
    files.lend_roles(surveys.iter().flatten())?;
    for (model, survey) in models.iter().zip(surveys) {
        let in_model =
            |error| Error::invalid_request(format!("{}: {error}", model.path().display()));
        model.add(survey, &mut files, chooser).map_err(in_model)?;
    }
    Ok(are_sound)
}

impl Found {
    fn path(&self) -> PathBuf {
        self.root.source.join(&self.relative)
    }

    /// The root of the files that go with its output, and that output's path within there. Those
    /// that go with a named one lie beside it, and may replace only dxtc's own.
    fn place(&self) -> (Arc<Root>, PathBuf) {
        let Self { root, relative, .. } = self;
        match (root.output.parent(), root.output.file_name()) {
            (Some(folder), Some(name)) if root.is_named => {
                (Arc::new(Root::new((&root.source, false), (folder, false), None)), name.into())
            }
            _ if root.in_place => {
                let own = relative.extension().unwrap_or_default();
                (Arc::clone(root), relative.with_extension(INFIX).with_added_extension(own))
            }
            _ => (Arc::clone(root), relative.to_path_buf()),
        }
    }

    fn add(
        &self,
        survey: Result<Survey>,
        files: &mut ImageFiles<'_>,
        chooser: &mut SettingsChooser<'_>,
    ) -> Result<()> {
        let (given, rules) = chooser.for_model(&self.rules, &self.relative, None)?;
        let resolved = given.for_model_image(Usage::UNKNOWN).resolve()?;
        let (beside, output) = self.place();
        let kind = ModelKind::from_path(&output).unwrap_or(ModelKind::Glb);
        let count = survey.as_ref().map_or(0, |it| it.buffer_files);
        let buffers = (0..count).filter(|_| kind == ModelKind::Gltf).map(|number| match number {
            0 => output.with_extension("bin"),
            _ => output.with_extension(format!("{number}.bin")),
        });
        let buffers: Vec<_> = buffers.collect();
        let buffer_names = buffers.iter().flat_map(|it| it.file_name()).map(Into::into).collect();
        let layout = Output { kind, buffer_names, ktx2_as_source: given.needs_ktx2_as_source()? };

        let (mut sources, mut warning) = (vec![self.path()], None);
        let outline = Arc::new(match survey {
            Ok(mut survey) => {
                sources.extend(survey.files.values().cloned());
                let other = survey.other_file.take();
                warning = other.map(|file| Warning::FileNotCopied { path: self.path(), file });
                Ok(self.outline(survey, (&beside, &output, layout), files, chooser)?)
            }
            Err(error) => Err(error),
        });
        let choice = Arc::new(Choice { resolved, given, rules });
        let buffers = buffers.into_iter().enumerate().map(|(it, name)| (&beside, name, Some(it)));
        for (root, output, buffer) in buffers.chain([(&self.root, output, None)]) {
            let parts = Parts {
                sources: sources.clone(),
                output: Some(output.into()),
                warning: warning.take_if(|_| buffer.is_none()),
                piece: Piece::Model { outline: Arc::clone(&outline), buffer },
                ..Parts::default()
            };
            let target = Target::new(Arc::clone(root), self.relative.clone(), Arc::clone(&choice));
            files.targets.push(Target { parts: Some(Box::new(parts)), ..target });
        }
        Ok(())
    }

    /// `root` and `output` are its [`place`](Self::place).
    fn outline(
        &self,
        survey: Survey,
        (root, output, layout): (&Arc<Root>, &Path, Output),
        files: &mut ImageFiles<'_>,
        chooser: &mut SettingsChooser<'_>,
    ) -> Result<Outline> {
        let stem = if self.root.is_named { output } else { &self.relative }.with_extension("");
        let (owner, mut images) = (Owner { root, relative: &self.relative, stem }, Vec::new());
        for image in &survey.images {
            let source = image.file.as_deref();
            let (given, rules) = chooser.for_model(&self.rules, &self.relative, source)?;
            let choice = Choice::new(given.for_model_image(image.wanted.usage), rules)?;
            let file = source.filter(|_| layout.kind == ModelKind::Gltf).map(|source| {
                let own = files.output(&owner, source, &choice);
                (between(output.parent().unwrap_or(output), &own), root.output.join(own))
            });
            images.push(ModelImage { choice, file });
        }
        let keys =
            images.iter().map(|it| (it.choice.resolved.key, it.file.as_ref().map(|it| &it.0)));
        let key = xxh3_64(format!("{layout:?} {:?}", Vec::from_iter(keys)).as_bytes());
        Ok(Outline { hash: survey.hash, key, files: survey.files, images, layout })
    }
}
