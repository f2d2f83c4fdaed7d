//! Turns the models of a build into targets: each model's own file and, for a `.gltf`, the files of
//! its buffers and of its images.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::survey::Survey;
use crate::container::Container;
use crate::container::path::hash_path;
use crate::error::{Error, Result};
use crate::format::{Format, Role};
use crate::model::{ModelKind, Output, Usage};
use crate::pipeline::chooser::{Choice, InputRules, SettingsChooser};
use crate::pipeline::paths::{absolute, between, real};
use crate::pipeline::target::{ModelImage, Outline, Parts, Piece, Root, Target};
use crate::pipeline::warning::Warning;
use crate::sync::parallel_map;

/// A model among the inputs.
pub(in crate::pipeline) struct Found {
    pub root: Arc<Root>,
    pub rules: Arc<InputRules>,
    pub relative: Box<Path>,
}

/// An output that lies beside its source has this before its extension.
const INFIX: &str = Container::Ktx2.name();

/// Whether a model has the name of the output of another that lies beside it.
pub(in crate::pipeline) fn is_output_beside_source(path: &Path) -> bool {
    let stem = path.with_extension("");
    stem.extension().is_some_and(|it| it == INFIX)
        && stem.with_extension(path.extension().unwrap_or_default()).exists()
}

/// Adds the models' targets to those of the textures, and gives those the roles that the models
/// have for them. Returns whether every model could be read.
pub(in crate::pipeline) fn add_targets(
    models: Vec<Found>,
    (roots, targets): (&[Arc<Root>], &mut Vec<Target>),
    chooser: &mut SettingsChooser<'_>,
) -> Result<bool> {
    if models.is_empty() {
        return Ok(true);
    }
    let folders: Vec<_> = roots.iter().map(|root| real(&root.source)).collect();
    let surveys = parallel_map(&models, |Found { root, relative, .. }| {
        Survey::of((&root.source, relative), &folders)
            .map_err(|it| it.in_file(root.source.join(relative)))
    });
    let are_sound = surveys.iter().all(Result::is_ok);
    let mut planner = Planner::new(targets, chooser);
    planner.lend_roles(surveys.iter().flatten())?;
    models.iter().zip(surveys).try_for_each(|(model, survey)| planner.add(model, survey))?;
    Ok(are_sound)
}

struct Planner<'a, 'b> {
    targets: &'a mut Vec<Target>,
    chooser: &'a mut SettingsChooser<'b>,
    /// The target of each image that is a source by itself, by its absolute path.
    alone: HashMap<PathBuf, usize>,
    /// The hashes of the paths of all outputs and sources so far.
    taken: HashSet<u64>,
    /// The output that an image has for an owner, or for all models, under some settings.
    shared: HashMap<(PathBuf, Option<PathBuf>, u64), PathBuf>,
}

impl<'a, 'b> Planner<'a, 'b> {
    fn new(targets: &'a mut Vec<Target>, chooser: &'a mut SettingsChooser<'b>) -> Self {
        let single = targets.iter().enumerate().filter(|(_, it)| it.parts.is_none());
        let alone = single.map(|(number, it)| (absolute(&it.source()), number)).collect();
        let paths = targets.iter().flat_map(|it| [it.source(), it.output()]);
        let taken = paths.map(|path| hash_path(&absolute(&path))).collect();
        Self { targets, chooser, alone, taken, shared: HashMap::new() }
    }

    /// An image that the models use in two roles is left to find its own.
    fn lend_roles<'s>(&mut self, surveys: impl Iterator<Item = &'s Survey>) -> Result<()> {
        let mut roles = HashMap::<usize, Option<Role>>::new();
        for image in surveys.flat_map(|it| &it.images) {
            let alone = image.file.as_ref().and_then(|it| self.alone.get(&absolute(it)));
            if let Some((&number, role)) = alone.zip(image.wanted.usage.role) {
                roles.entry(number).or_insert(Some(role)).take_if(|known| *known != role);
            }
        }
        for (number, role) in roles {
            let old = &mut self.targets[number].choice;
            if let Some(mut given) = role.and_then(|it| old.given.with_role_from_model(it)) {
                given.container = Some(old.resolved.container);
                *old = Choice::new(given, old.rules.clone())?;
            }
        }
        Ok(())
    }

    fn add(&mut self, model: &Found, survey: Result<Survey>) -> Result<()> {
        let (Found { root, relative, .. }, path) = (model, model.root.source.join(&model.relative));
        // The files that go with a named one lie beside it, and may replace only dxtc's own.
        let (beside, output) = match (root.output.parent(), root.output.file_name()) {
            (Some(folder), Some(name)) if root.is_named => {
                (Arc::new(Root::new((&root.source, false), (folder, false), None)), name.into())
            }
            _ if root.in_place => {
                let own = relative.extension().unwrap_or_default();
                (Arc::clone(root), relative.with_extension(INFIX).with_added_extension(own))
            }
            _ => (Arc::clone(root), relative.to_path_buf()),
        };
        let (given, rules) = self.chooser.for_model(&model.rules, relative, None)?;
        let in_model = |error| Error::invalid_request(format!("{}: {error}", path.display()));
        given.recipe().map_err(in_model)?;
        let resolved = given.for_model_image(Usage::UNKNOWN).resolve().map_err(in_model)?;
        let ktx2_as_source = given.target.is_some_and(|it| !it.profile().reads_basisu);
        let choice = Arc::new(Choice { resolved, given, rules });

        let (mut sources, mut warning, mut buffer_names) = (vec![path.clone()], None, Vec::new());
        let outline = match survey {
            Ok(survey) => {
                let kind = ModelKind::from_path(&output).unwrap_or(ModelKind::Glb);
                let name = |number| match number {
                    0 => output.with_extension("bin"),
                    _ => output.with_extension(format!("{number}.bin")),
                };
                let count = if kind == ModelKind::Gltf { survey.buffer_files } else { 0 };
                buffer_names = (0..count).map(name).collect();
                let names = buffer_names.iter().flat_map(|it| it.file_name()).map(Into::into);
                let layout = Output { kind, buffer_names: names.collect(), ktx2_as_source };
                sources.extend(survey.files.values().cloned());
                warning =
                    survey.other_file.clone().map(|file| Warning::FileNotCopied { path, file });
                Ok(self.outline(model, survey, (&beside, &output), layout)?)
            }
            Err(error) => Err(error),
        };

        let outline = Arc::new(outline);
        let buffers =
            buffer_names.into_iter().enumerate().map(|(it, name)| (&beside, name, Some(it)));
        for (root, output, buffer) in buffers.chain([(root, output, None)]) {
            let parts = Parts {
                sources: sources.clone(),
                output: Some(output.into()),
                warning: warning.take_if(|_| buffer.is_none()),
                piece: Piece::Model { outline: Arc::clone(&outline), buffer },
                ..Parts::default()
            };
            let target = Target::new(Arc::clone(root), relative.clone(), Arc::clone(&choice));
            self.targets.push(Target { parts: Some(Box::new(parts)), ..target });
        }
        Ok(())
    }

    /// `output` is the model's own, within the output folder of `beside`.
    fn outline(
        &mut self,
        model: &Found,
        Survey { hash, files, images, .. }: Survey,
        (beside, output): (&Arc<Root>, &Path),
        layout: Output,
    ) -> Result<Outline> {
        let mut planned = Vec::new();
        for image in images {
            let (given, rules) =
                self.chooser.for_model(&model.rules, &model.relative, image.file.as_deref())?;
            let choice = Choice::new(given.for_model_image(image.wanted.usage), rules)?;
            let file = image.file.filter(|_| layout.kind == ModelKind::Gltf);
            let own = file.map(|file| self.image_output(model, (beside, output), file, &choice));
            let uri = own.as_ref().map(|it| between(output.parent().unwrap_or(output), it));
            planned
                .push(ModelImage { choice, file: uri.zip(own.map(|it| beside.output.join(it))) });
        }
        let keys =
            planned.iter().map(|it| (it.choice.resolved.key, it.file.as_ref().map(|it| &it.0)));
        let key = xxh3_64(format!("{layout:?} {:?}", Vec::from_iter(keys)).as_bytes());
        Ok(Outline { hash, key, files, images: planned, layout })
    }

    /// Finds or adds the target of an image's file, and returns its path within the output folder.
    ///
    /// In a tree it mirrors the image, and so serves every model that uses it alike. Otherwise it
    /// is named after its model, since the images of another run may have the same names.
    fn image_output(
        &mut self,
        model: &Found,
        (root, model_output): (&Arc<Root>, &Path),
        file: PathBuf,
        choice: &Arc<Choice>,
    ) -> PathBuf {
        let mirrored = file
            .strip_prefix(&root.source)
            .ok()
            .filter(|_| root.is_folder && file.is_relative() == root.source.is_relative());
        let owner = mirrored.is_none().then(|| model.root.source.join(&model.relative));
        let key = (absolute(&file), owner, choice.resolved.key);
        if let Some(known) = self.shared.get(&key) {
            return known.clone();
        }
        // Under `-f uastc`, the image's own output can be the one that its models use.
        let can_serve = |it: &Target| {
            let mut given = it.choice.given.clone();
            given.role = given.role.filter(|_| given.implied.role_reason.is_none());
            given.format == Some(Format::Uastc.into())
                && given.target.is_none()
                && given.check_for_model().is_ok()
        };
        let alone = self.alone.get(&key.0).filter(|_| mirrored.is_some());
        if let Some(&number) = alone.filter(|&&it| can_serve(&self.targets[it])) {
            let target = &mut self.targets[number];
            if Arc::ptr_eq(&target.root, root) {
                target.choice = Arc::clone(choice);
                self.alone.remove(&key.0);
                return self.shared.entry(key).or_insert(target.mirrored()).clone();
            }
        }

        let private = || {
            let own =
                if root.in_place && !model.root.is_named { &model.relative } else { model_output };
            let mut name = OsString::from(own.file_stem().unwrap_or_default());
            name.extend(["_".as_ref(), file.file_stem().unwrap_or_default()]);
            model_output.with_file_name(name)
        };
        let stem = mirrored.map_or_else(private, |it| it.with_extension(""));
        let role = choice.given.role.unwrap_or_default();
        let output = (0..)
            .map(|attempt| match attempt {
                0 => stem.with_added_extension(INFIX),
                1 => stem.with_added_extension(format!("{role}.{INFIX}")),
                _ => stem.with_added_extension(format!("{role}{attempt}.{INFIX}")),
            })
            .find(|it| self.taken.insert(hash_path(&absolute(&root.output.join(it)))))
            .unwrap_or_default();
        let relative = mirrored.unwrap_or(&model.relative).into();
        let target = Target::new(Arc::clone(root), relative, Arc::clone(choice));
        let parts = Parts {
            sources: vec![file],
            output: Some(output.as_path().into()),
            piece: Piece::ModelImage,
            ..Parts::default()
        };
        self.targets.push(Target { parts: Some(Box::new(parts)), ..target });
        self.shared.entry(key).or_insert(output).clone()
    }
}
