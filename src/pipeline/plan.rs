//! The plan of a build: every target with its settings, found and checked before any work starts.

use std::collections::{BTreeSet, HashMap};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use super::build::{Build, Destination, Stack};
use super::chooser::SettingsChooser;
use super::conflicts;
use super::stamp::{Stamp, hash_words, is_same_file};
use super::state::State;
use super::target::{Root, Target};
use super::walk::{self, Findings};
use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Plan {
    pub targets: Vec<Target>,
    /// The sources of a cube, an array or a volume. The one target then stands for them all.
    pub stack: Option<(Stack, Vec<PathBuf>)>,
    pub states: Vec<Arc<State>>,
    pub rule_files: Vec<PathBuf>,
    pub findings: Findings,
    /// The identities of the images that rules skip, which no output may overwrite either.
    skipped: Vec<u64>,
}

impl Plan {
    pub fn new(build: &Build) -> Result<Self> {
        let mut plan = Self::default();
        let mut chooser = SettingsChooser::new(build)?;
        let mut states = HashMap::new();
        for input in &build.inputs {
            plan.add(input, build, &mut chooser, &mut states)?;
        }
        plan.states = states.into_values().collect();
        plan.rule_files = chooser.into_files();
        plan.targets.par_iter_mut().for_each(Target::stat);
        if build.stack().is_none() {
            conflicts::refuse_collisions(&mut plan.targets)?;
        }
        conflicts::refuse_overwriting(&plan.targets, &plan.skipped)?;
        if let Some(stack) = build.stack() {
            plan.join(stack)?;
        }
        Ok(plan)
    }

    /// Adds the targets of one input.
    fn add(
        &mut self,
        input: &Path,
        build: &Build,
        chooser: &mut SettingsChooser<'_>,
        states: &mut HashMap<PathBuf, Arc<State>>,
    ) -> Result<()> {
        let is_folder = input.is_dir();
        let (source, name) = match (input.parent(), input.file_name()) {
            _ if is_folder => (input, Path::new("")),
            (Some(parent), Some(name)) => (parent, Path::new(name)),
            _ => (Path::new(""), input),
        };
        let (output, is_named, keeps_state) = match &build.destination {
            Destination::BesideSources => (source, false, is_folder),
            Destination::Folder(folder) => (folder.as_path(), false, true),
            Destination::File(file, _) => (file.as_path(), true, false),
        };
        let rules = chooser.for_folder(source)?;
        let in_place = is_folder && is_same_file(source, output);
        let mut find = || match is_folder {
            true => walk::images(source, output, &mut self.findings),
            false => vec![name.into()],
        };
        let mut load = || {
            let state = keeps_state.then(|| states.entry(output.into()))?;
            Some(Arc::clone(state.or_insert_with(|| State::load(output).into())))
        };
        // When outputs lie among the sources, the state must be read after the walk. Otherwise it
        // could lack an output that a concurrent run wrote in time for the walk to find.
        let (found, state) =
            if in_place || !is_folder { (find(), load()) } else { rayon::join(find, load) };
        let (source, output) = (source.to_owned(), output.to_owned());
        let root = Arc::new(Root { source, output, is_named, in_place, state });

        self.targets.reserve(found.len());
        for relative in found {
            let (settings, is_skipped) = chooser.choose(&rules, &relative)?;
            let target = Target::new(Arc::clone(&root), relative, settings);
            if target.is_earlier_output() {
                continue;
            }
            // No rule skips a file whose output the user has named.
            if is_skipped && (is_folder || !is_named) {
                self.findings.passed_over += 1;
                self.skipped.extend(Stamp::of(&target.source()).map(|stamp| stamp.identity));
            } else {
                self.targets.push(target);
            }
        }
        Ok(())
    }

    /// Replaces the targets with a single one that is joined from all their sources.
    fn join(&mut self, stack: Stack) -> Result<()> {
        match self.targets.len() {
            0 => return Err(Error::invalid_request("there are no images to join")),
            count if stack == Stack::Cube && count != 6 => {
                let reason = format!("a cube takes 6 images (+X, -X, +Y, -Y, +Z, -Z), not {count}");
                return Err(Error::invalid_request(reason));
            }
            _ => {}
        }
        self.stack = Some((stack, self.targets.iter().map(Target::source).collect()));
        // The one remaining stamp is made to cover all sources, so that a watch sees any of them
        // change.
        let stamps: Vec<_> = self.targets.iter().filter_map(|target| target.source_stamp).collect();
        let versions: Vec<_> = stamps.iter().map(|stamp| stamp.version).collect();
        self.targets.truncate(1);
        if let Some(whole) = &mut self.targets[0].source_stamp {
            whole.version = hash_words(&versions);
            whole.len = stamps.iter().map(|stamp| stamp.len).sum();
            whole.changed = stamps.iter().map(|stamp| stamp.changed).fold(0, u64::max);
        }
        Ok(())
    }

    /// The sources of the stack, if the build makes one.
    pub fn parts(&self) -> Option<&[PathBuf]> {
        self.stack.as_ref().map(|(_, parts)| &parts[..])
    }

    /// The folders that hold outputs or state.
    pub fn output_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<_> = self.states.iter().map(|it| it.folder().into()).collect();
        // This compares raw bytes, because `Path::parent` would take 5% of a run with no changes.
        fn within(target: &Target) -> (*const Root, &[u8]) {
            let path = target.relative.as_os_str().as_encoded_bytes();
            let end = path.iter().rposition(|&byte| char::from(byte) == MAIN_SEPARATOR);
            (Arc::as_ptr(&target.root), &path[..end.unwrap_or(0)])
        }
        for neighbours in self.targets.chunk_by(|a, b| within(a) == within(b)) {
            // The folder of a named output may be huge, so it is not listed. Writing that output
            // removes its own leftover.
            if neighbours[0].root.state.is_some() {
                folders.extend(neighbours[0].output().parent().map(Path::to_owned));
            }
        }
        folders
    }
}
