//! The plan of a build: every target with its settings, found and checked before any work starts.

use std::collections::{BTreeSet, HashMap};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use super::build::{Build, Destination, Stack};
use super::chooser::SettingsChooser;
use super::conflicts;
use super::event::Warning;
use super::sets::{Set, take_sets};
use super::stamp::{Stamp, is_same_file};
use super::state::State;
use super::target::{Parts, Root, Target};
use super::walk::{self, Findings};
use crate::container::flipped_cube;
use crate::error::{Error, Result};

#[derive(Default)]
pub(super) struct Plan {
    pub targets: Vec<Target>,
    pub states: Vec<Arc<State>>,
    pub rule_files: Vec<PathBuf>,
    pub findings: Findings,
    /// The identities of the images that are passed over and of the parts of targets. No output may
    /// overwrite those either.
    other_sources: Vec<u64>,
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
        let packs_inputs = |first: &Target| {
            first.root.is_named && first.settings.pack.is_some() && first.parts.is_none()
        };
        if build.stack().is_some() || plan.targets.first().is_some_and(packs_inputs) {
            plan.join(build.stack())?;
        }
        plan.targets.iter().try_for_each(check_parts)?;

        plan.targets.par_iter_mut().for_each(Target::stat);
        conflicts::refuse_collisions(&mut plan.targets)?;
        let parts = plan.targets.iter().flat_map(|target| &target.parts).flat_map(|it| &it.sources);
        plan.other_sources.extend(parts.flat_map(|path| Stamp::of(path)).map(|it| it.identity));
        conflicts::refuse_overwriting(&plan.targets, &plan.other_sources)?;
        plan.keep_shard(build.shard)?;
        Ok(plan)
    }

    fn keep_shard(&mut self, (index, count): (u32, u32)) -> Result<()> {
        if index >= count {
            let expected = "an index from 0 that is below the count";
            return Err(Error::invalid_value("shard", format!("{index} of {count}"), expected));
        }
        if count > 1 {
            // The state's own hash differs between platforms, and shards may run on several.
            let shard_of = |target: &Target| {
                let name = target.mirrored().to_string_lossy().replace('\\', "/");
                let hash = if target.root.is_named { 0 } else { xxh3_64(name.as_bytes()) };
                hash % u64::from(count)
            };
            self.targets.retain(|target| shard_of(target) == u64::from(index));
        }
        if index > 0 {
            self.findings.warnings.clear();
            self.findings.unreadable.clear();
            self.findings.passed_over = 0;
        }
        Ok(())
    }

    /// Adds the targets of one input.
    fn add(
        &mut self,
        input: &Path,
        build: &Build,
        chooser: &mut SettingsChooser<'_>,
        states: &mut HashMap<PathBuf, Arc<State>>,
    ) -> Result<()> {
        let (source, name) = walk::split_input(input);
        let is_folder = name.is_none();
        let (output, is_named, keeps_state) = match &build.destination {
            Destination::BesideSources => (source, false, is_folder),
            Destination::Folder(folder) => (folder.as_path(), false, true),
            Destination::File(file, _) => (file.as_path(), true, false),
        };
        let rules = chooser.for_folder(source)?;
        let in_place = is_folder && is_same_file(source, output);
        let mut find = || match name {
            Some(name) => vec![name.into()],
            None => walk::images(source, output, &mut self.findings),
        };
        let mut load = || {
            let state = keeps_state.then(|| states.entry(output.into()))?;
            Some(Arc::clone(state.or_insert_with(|| State::load(output).into())))
        };
        // When outputs lie among the sources, the state must be read after the walk. Otherwise it
        // could lack an output that a concurrent run wrote in time for the walk to find.
        let (mut found, state) =
            if in_place || !is_folder { (find(), load()) } else { rayon::join(find, load) };
        let (source, output) = (source.to_owned(), output.to_owned());
        let root = Arc::new(Root { source, output, is_named, in_place, state });

        found.retain(|relative| !root.is_earlier_output(relative));
        let is_skipped = |relative: &Path| chooser.skips(&rules, relative);
        walk::prefer_exports(&mut found, is_skipped, &mut self.findings);
        for (relative, reason) in self.findings.left_out.drain(..) {
            self.other_sources
                .extend(Stamp::of(&root.source.join(&relative)).map(|it| it.identity));
            if !is_skipped(&relative) {
                let path = root.source.join(relative);
                self.findings.warnings.push(Warning::PassedOver { path, reason });
            }
        }
        // Inputs that the build itself joins are taken as they are given.
        let joins_inputs = build.stack().is_some() || is_named && build.settings.pack.is_some();
        let sets = if joins_inputs { Vec::new() } else { take_sets(&mut found, &rules, chooser) };
        let sets = sets.into_iter().map(|Set { sources, output }| {
            let paths = sources.iter().map(|relative| root.source.join(relative)).collect();
            let parts = Parts { sources: paths, stack: None, output: Some(output) };
            (sources[0].clone(), Some(Box::new(parts)))
        });

        self.targets.reserve(found.len());
        for (relative, parts) in found.into_iter().map(|relative| (relative, None)).chain(sets) {
            // No rule skips a file whose output the user has named.
            if let Some(settings) = chooser.choose(&rules, &relative, is_folder || !is_named)? {
                self.targets
                    .push(Target { parts, ..Target::new(Arc::clone(&root), relative, settings) });
                continue;
            }
            for path in parts.map_or_else(|| vec![root.source.join(relative)], |it| it.sources) {
                self.findings.passed_over += 1;
                self.other_sources.extend(Stamp::of(&path).map(|stamp| stamp.identity));
            }
        }
        Ok(())
    }

    /// Replaces the targets with a single one that is stacked or packed from all their sources.
    fn join(&mut self, stack: Option<Stack>) -> Result<()> {
        let sources = self.targets.iter().map(Target::source).collect();
        self.targets.truncate(1);
        let Some(whole) = self.targets.first_mut() else {
            return Err(Error::invalid_request("there are no images to join"));
        };
        whole.parts = Some(Box::new(Parts { sources, stack, output: None }));
        Ok(())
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

/// Refuses a target whose sources cannot be stacked or packed as it asks.
fn check_parts(target: &Target) -> Result<()> {
    let (count, stack) = target.parts.as_ref().map_or((1, None), |it| (it.sources.len(), it.stack));
    let settings = &target.settings;
    let reason = match (stack, settings.pack) {
        (Some(_), Some(_)) => "`pack` cannot be used for a cube, an array or a volume".to_owned(),
        (Some(Stack::Cube), _) if count != 6 => {
            format!("a cube takes 6 images (+X, -X, +Y, -Y, +Z, -Z), not {count}")
        }
        (Some(Stack::Cube), _)
            if settings.options.flip_vertically && !settings.write_options.is_dds() =>
        {
            return Err(flipped_cube());
        }
        (_, Some(packing)) if packing.parts() != count => {
            let advice = match target.root.is_named {
                true => "",
                false => ": name one output file for them, or give the rule `sources` and `output`",
            };
            let (source, wanted) = (target.source(), packing.parts());
            format!(
                "{}: packing {packing} takes {wanted} images, not {count}{advice}",
                source.display()
            )
        }
        _ => return Ok(()),
    };
    Err(Error::invalid_request(reason))
}
