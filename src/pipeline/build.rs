//! The description of a build: its inputs, its outputs and its options.

use std::path::PathBuf;

use super::settings::Settings;
use super::stack::Stack;
use crate::batch::BatchOptions;
use crate::codec::Backend;
use crate::error::{Error, Result};
use crate::setters::setters;
use crate::texture::Limits;

/// A set of sources to compress, and where their outputs go. [`run`](Self::run) builds it once, and
/// [`watch`](Self::watch) keeps it up to date.
///
/// Unless an output is given, each texture is written beside its source. A file that dxtc did not
/// write is never replaced, unless it is the [`output_file`](Self::output_file) or the build may
/// [`overwrite`](Self::overwrite).
#[derive(Clone, Debug)]
#[must_use]
pub struct Build {
    pub(super) inputs: Vec<PathBuf>,
    pub(super) destination: Destination,
    pub(super) stack: Option<Stack>,
    pub(super) settings: Settings,
    pub(super) rules: RulesSource,
    pub(super) force: bool,
    pub(super) overwrite: bool,
    pub(super) prune: bool,
    pub(super) dry_run: bool,
    pub(super) backend: Backend,
    pub(super) full_check: bool,
    pub(super) limits: Limits,
    pub(super) batch_options: BatchOptions,
    /// Which shard is built, and how many there are.
    pub(super) shard: (u32, u32),
}

#[derive(Clone, Debug)]
pub(super) enum Destination {
    BesideSources,
    Folder(PathBuf),
    /// One file, made from one source or from a stack of them.
    File(PathBuf),
}

#[derive(Clone, Debug)]
pub(super) enum RulesSource {
    /// The nearest `dxtc.toml` in each source's folder or above it.
    Nearest,
    File(PathBuf),
    None,
}

impl Build {
    /// A build of these images, texture files, glTF models and folders. A folder is searched recursively.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            destination: Destination::BesideSources,
            stack: None,
            settings: Settings::default(),
            rules: RulesSource::Nearest,
            force: false,
            overwrite: false,
            prune: false,
            dry_run: false,
            backend: Backend::Auto,
            full_check: false,
            limits: Limits::new(),
            batch_options: BatchOptions::new(),
            shard: (0, 1),
        }
    }

    /// Writes the outputs into a folder, which mirrors each input folder. The file `.dxtc-state` in
    /// it lets later runs skip what has not changed.
    pub fn output_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { destination: Destination::Folder(folder.into()), ..self }
    }

    /// Writes the one source to this file, which is built on every run. An extension of `.dds`,
    /// `.ktx2` or `.astc` sets the container, and a model needs `.glb` or `.gltf`. With
    /// [`Settings::pack`], it packs all sources into this file.
    pub fn output_file(self, file: impl Into<PathBuf>) -> Self {
        Self { destination: Destination::File(file.into()), ..self }
    }

    /// Like [`output_file`](Self::output_file), but joins all sources into one texture, in the
    /// order of [`Stack::arrange`]. It takes the rules of the first source.
    pub fn output_stack(self, stack: Stack, file: impl Into<PathBuf>) -> Self {
        self.output_file(file).stack(stack)
    }

    setters! {
        /// Joins the sources into one texture. Unless its file is named there must be only one,
        /// such as a cross of six faces.
        fn stack(stack: Stack) => stack = Some(stack);
        /// Builds every output, even those that are up to date.
        fn force(force: bool) => force = force;
        /// Also replaces files that dxtc did not write, that were edited since, or that are
        /// read-only. Without this, an output that has such a file in its place fails with
        /// [`Error::Protected`] as its cause. [`force`](Self::force) does not imply it.
        fn overwrite(overwrite: bool) => overwrite = overwrite;
        /// Removes dxtc's own outputs of these inputs that no source makes any more. A file that
        /// was edited, or is read-only, stays.
        fn prune(prune: bool) => prune = prune;
        /// Reports what would be built, and writes nothing.
        fn dry_run(dry_run: bool) => dry_run = dry_run;
        /// Sets where textures are compressed. No device is opened unless there is something to
        /// build.
        fn backend(backend: Backend) => backend = backend;
        /// Checks all that a GPU makes, as
        /// [`Codec::with_full_check`](crate::Codec::with_full_check) does.
        fn full_check(full_check: bool) => full_check = full_check;
        /// Sets the largest source that is accepted.
        fn limits(limits: Limits) => limits = limits;
    }

    /// Sets the settings for every source. They override the rules.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Reads the rules from this file. By default each source takes the nearest `dxtc.toml` in its
    /// folder or above it.
    pub fn rules_file(self, file: impl Into<PathBuf>) -> Self {
        Self { rules: RulesSource::File(file.into()), ..self }
    }

    /// Reads no rules.
    pub fn no_rules(self) -> Self {
        Self { rules: RulesSource::None, ..self }
    }

    /// Sets the memory budget, the number of files in work at once, and a token that cancels the
    /// build.
    pub fn batch_options(self, batch_options: BatchOptions) -> Self {
        Self { batch_options, ..self }
    }

    /// Builds only one of `count` shards of the outputs, counted from 0, so that several processes
    /// or machines can share a tree. Each output belongs to one shard, by a hash of its path within
    /// the output folder. Every shard checks the whole tree for conflicts, and only shard 0 reports
    /// what the walk passed over or could not read, and prunes.
    pub fn shard(self, index: u32, count: u32) -> Self {
        Self { shard: (index, count), ..self }
    }

    /// The settings that override the rules, with the container that the output's name or the other
    /// settings imply.
    pub(super) fn overrides(&self) -> Result<Settings> {
        let output = match &self.destination {
            Destination::File(path) => Some(path.as_path()),
            _ => None,
        };
        let settings = self.settings.for_output(output)?;
        if self.stack.is_some() && settings.cube_from_panorama.is_some() {
            let reason = "`cube-from-panorama` takes one 2D image, so it cannot be given with \
                          inputs that are joined into a cube, an array or a volume";
            return Err(Error::invalid_request(reason));
        }
        Ok(settings)
    }
}
