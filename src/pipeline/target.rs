//! A target: one output of a build, with its source and its settings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::settings::ResolvedSettings;
use super::stamp::Stamp;
use super::state::State;
use crate::container::Container;
use crate::container::path::hash_path;

/// What the targets of one input share: the folder of their sources, and where their outputs go.
pub(super) struct Root {
    pub source: PathBuf,
    /// The folder that mirrors `source`, or the output file itself if `is_named`.
    pub output: PathBuf,
    pub is_named: bool,
    /// Whether the outputs lie among the sources, where a later walk will find them.
    pub in_place: bool,
    pub state: Option<Arc<State>>,
}

/// One output. It is kept small, since a build may have very many.
pub(super) struct Target {
    pub root: Arc<Root>,
    /// The source's path within the root's source folder.
    pub relative: Box<Path>,
    pub settings: Arc<ResolvedSettings>,
    /// A hash of the output's path within its folder, which is its key in the state.
    pub name: u64,
    /// The stamps of the two files, or `None` for one that does not exist.
    pub source_stamp: Option<Stamp>,
    pub output_stamp: Option<Stamp>,
}

impl Target {
    /// Makes a target that has not yet looked at its files. [`stat`](Self::stat) completes it.
    pub fn new(root: Arc<Root>, relative: Box<Path>, settings: Arc<ResolvedSettings>) -> Self {
        Self { root, relative, settings, name: 0, source_stamp: None, output_stamp: None }
    }

    /// Fills in the name and the stamps.
    pub fn stat(&mut self) {
        let mirrored = self.mirrored();
        // All targets of a named file have the same output, and so the same name.
        self.name = if self.root.is_named { 0 } else { hash_path(&mirrored) };
        self.source_stamp = Stamp::of(&self.source()).ok();
        self.output_stamp = Stamp::of(&self.output_at(&mirrored)).ok();
    }

    pub fn source(&self) -> PathBuf {
        self.root.source.join(&self.relative)
    }

    pub fn output(&self) -> PathBuf {
        self.output_at(&self.mirrored())
    }

    /// The output's path within the output folder.
    pub fn mirrored(&self) -> PathBuf {
        self.relative.with_extension(self.settings.container.name())
    }

    /// Whether the source is really an output, which an earlier run wrote among the sources.
    pub fn is_earlier_output(&self) -> bool {
        let is_known = |state: &Arc<State>| state.get(hash_path(&self.relative)).is_some();
        self.root.in_place
            && Container::from_path(&self.relative).is_some()
            && self.root.state.as_ref().is_some_and(is_known)
    }

    fn output_at(&self, mirrored: &Path) -> PathBuf {
        if self.root.is_named { self.root.output.clone() } else { self.root.output.join(mirrored) }
    }
}
