//! A target: one output of a build, with its source and its settings.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::chooser::Choice;
use super::paths::{between, real, to_portable};
use super::settings::ResolvedSettings;
use super::stack::Stack;
use super::stamp::{Stamp, hash_words, is_same_file};
use super::state::{Origin, State};
use super::warning::Warning;
use crate::container::path::{hash_path, or_current};
use crate::error::Result;
use crate::model::Output;
use crate::process::Hint;
use crate::texture::Texture;

/// What the targets of one input share: the folder of their sources, and where their outputs go.
pub(super) struct Root {
    pub source: PathBuf,
    /// Whether the input is that whole folder, rather than some files in it.
    pub is_folder: bool,
    /// The folder that mirrors `source`, or the output file itself if `is_named`.
    pub output: PathBuf,
    pub is_named: bool,
    /// Whether the outputs lie among the sources, where a later walk will find them.
    pub in_place: bool,
    pub state: Option<Arc<State>>,
    /// The way from `output` to `source`, as the state records it.
    pub origin: Option<String>,
    /// A hash of what the name of `source` says of the roles of its files.
    hint: u64,
}

impl Root {
    pub fn new(
        (source, is_folder): (&Path, bool),
        (output, is_named): (&Path, bool),
        state: Option<Arc<State>>,
    ) -> Self {
        let in_place = is_same_file(or_current(source), or_current(output));
        let origin =
            state.as_ref().and_then(|_| to_portable(&between(&real(output), &real(source))));
        let hint = hash_hints(&[source.join("0")]);
        let (source, output) = (source.to_owned(), output.to_owned());
        Self { source, is_folder, output, is_named, in_place, state, origin, hint }
    }
}

fn hash_hints(paths: &[PathBuf]) -> u64 {
    let hints: Vec<_> = paths.iter().map(|path| Hint::of(&Texture::name_of(path))).collect();
    xxh3_64(format!("{hints:?}").as_bytes())
}

/// The sources of an output that is joined or packed from several, or that belongs to a model.
#[derive(Clone, Default)]
pub(super) struct Parts {
    pub sources: Vec<PathBuf>,
    /// How they are stacked. Without this, the settings pack them.
    pub stack: Option<Stack>,
    /// The output's path within the output folder, if a rule or a model names it.
    pub output: Option<Box<Path>>,
    /// What is doubtful about them.
    pub warning: Option<Warning>,
    pub piece: Piece,
}

#[derive(Clone, Default)]
pub(super) enum Piece {
    #[default]
    Texture,
    /// An image that a `.gltf` file refers to.
    ModelImage,
    /// A model's own file, or that of one of its buffers. It is an error if the model is broken.
    Model { outline: Arc<Result<Outline>>, buffer: Option<usize> },
}

/// All that a plan has decided of a model.
pub(super) struct Outline {
    /// The hash of the JSON that it was planned from.
    pub hash: u64,
    /// A hash of the `images` and the `layout`.
    pub key: u64,
    /// Each path that its buffers and images name, and where that leads.
    pub files: BTreeMap<PathBuf, PathBuf>,
    /// One for each that the model wants.
    pub images: Vec<ModelImage>,
    pub layout: Output,
}

pub(super) struct ModelImage {
    pub choice: Arc<Choice>,
    /// If it is a target of its own: that output's path from the model's, and as it is reported.
    pub file: Option<(PathBuf, PathBuf)>,
}

/// One output. It is kept small, since a build may have very many.
#[derive(Clone)]
pub(super) struct Target {
    pub root: Arc<Root>,
    /// The path of the source, or of the first of the parts, within the root's source folder. An
    /// image that is named after its model has the model's.
    pub relative: Box<Path>,
    pub parts: Option<Box<Parts>>,
    pub choice: Arc<Choice>,
    /// A hash of the output's path within its folder, which is its key in the state.
    pub name: u64,
    /// The stamps of all sources together and of the output, or `None` for what does not exist.
    pub source_stamp: Option<Stamp>,
    pub output_stamp: Option<Stamp>,
}

impl Target {
    /// Makes a target that has not yet looked at its files. [`stat`](Self::stat) completes it.
    pub fn new(root: Arc<Root>, relative: Box<Path>, choice: Arc<Choice>) -> Self {
        Self {
            root,
            relative,
            parts: None,
            choice,
            name: 0,
            source_stamp: None,
            output_stamp: None,
        }
    }

    /// Fills in the name and the stamps.
    pub fn stat(&mut self) {
        let mirrored = self.mirrored();
        // All targets of a named file have the same output, and so the same name.
        self.name = if self.root.is_named { 0 } else { hash_path(&mirrored) };
        self.source_stamp = match &self.parts {
            Some(parts) => Stamp::of_all(&parts.sources),
            None => Stamp::of(&self.source()).ok(),
        };
        self.output_stamp = Stamp::of(&self.output_at(&mirrored)).ok();
    }

    pub fn settings(&self) -> &ResolvedSettings {
        &self.choice.resolved
    }

    pub fn stack(&self) -> Option<Stack> {
        self.parts.as_ref()?.stack
    }

    fn piece(&self) -> &Piece {
        self.parts.as_ref().map_or(&Piece::Texture, |parts| &parts.piece)
    }

    /// The model whose own file or buffer this is.
    pub fn model(&self) -> Option<&Arc<Result<Outline>>> {
        if let Piece::Model { outline, .. } = self.piece() { Some(outline) } else { None }
    }

    /// Which of its model's buffers this is.
    pub fn buffer(&self) -> Option<usize> {
        if let Piece::Model { buffer, .. } = self.piece() { *buffer } else { None }
    }

    pub fn is_model_image(&self) -> bool {
        matches!(self.piece(), Piece::ModelImage)
    }

    /// A hash that differs whenever the bytes that are made from its sources might differ.
    pub fn key(&self) -> u64 {
        if let Some(outline) = self.model() {
            let own = outline.as_ref().as_ref().map_or(0, |it| it.key);
            return hash_words(&[self.settings().key, own]);
        }
        let stack = self.stack().map_or(0, |stack| 1 + stack as u64);
        // Any other name that hints at a role is also part of the output's own.
        let hints = self.parts.as_ref().map_or(self.root.hint, |parts| hash_hints(&parts.sources));
        hash_words(&[self.settings().key, stack, hints])
    }

    pub fn origin(&self) -> Option<Origin> {
        Origin::new(&self.mirrored(), self.root.origin.as_ref()?, &self.relative)
    }

    pub fn source(&self) -> PathBuf {
        match &self.parts {
            Some(parts) if self.is_model_image() => parts.sources[0].clone(),
            _ => self.root.source.join(&self.relative),
        }
    }

    pub fn sources(&self) -> Cow<'_, [PathBuf]> {
        self.parts.as_ref().map_or_else(|| vec![self.source()].into(), |it| (&it.sources).into())
    }

    pub fn output(&self) -> PathBuf {
        self.output_at(&self.mirrored())
    }

    /// The output's path within the output folder.
    pub fn mirrored(&self) -> PathBuf {
        let named = self.parts.as_ref().and_then(|parts| parts.output.as_ref());
        let path = named.unwrap_or(&self.relative);
        match self.piece() {
            Piece::Texture => path.with_extension(self.settings().container.name()),
            _ => path.to_path_buf(),
        }
    }

    fn output_at(&self, mirrored: &Path) -> PathBuf {
        if self.root.is_named { self.root.output.clone() } else { self.root.output.join(mirrored) }
    }
}
