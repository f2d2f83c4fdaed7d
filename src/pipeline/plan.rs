//! The plan of a build: every target with its settings, found and checked before any work starts.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::build::Build;
use super::conflicts;
use super::inputs::Inputs;
use super::models;
use super::orphans::{self, Orphan};
use super::paths::folder_bytes;
use super::rules::{RuleInfo, Rules};
use super::stack::Stack;
use super::stamp::Stamp;
use super::state::{Ledger, State};
use super::target::{Parts, Target};
use super::walk::Findings;
use super::warning::Warning;
use crate::container::{Container, flipped_cube};
use crate::error::{Error, Result};
use crate::sync::parallel_map;

pub(super) struct Plan {
    pub targets: Vec<Target>,
    pub orphans: Vec<Orphan>,
    /// The states that the build writes to.
    pub states: Vec<Arc<State>>,
    pub ledger: Ledger,
    pub rules: Vec<Rules>,
    pub findings: Findings,
    /// Whether it builds a tree, and is the shard that reports on that as a whole.
    speaks_for_tree: bool,
}

impl Plan {
    pub fn new(build: &Build) -> Result<Self> {
        let Inputs {
            roots,
            mut targets,
            models,
            mut other_sources,
            findings,
            ledger,
            mut chooser,
            ..
        } = Inputs::find(build)?;
        let packs_inputs = |first: &Target| {
            first.root.is_named && first.settings().pack.is_some() && first.parts.is_none()
        };
        if build.stack.is_some() || targets.first().is_some_and(packs_inputs) {
            join(&mut targets, build)?;
        }
        targets.iter().try_for_each(check_parts)?;
        let models_are_sound = models::add_targets(&models, (&roots, &mut targets), &mut chooser)?;

        parallel_map(&mut targets, Target::stat);
        conflicts::refuse_collisions(&mut targets)?;
        let parts = targets.iter().flat_map(|target| &target.parts).flat_map(|it| &it.sources);
        other_sources.extend(parts.flat_map(|path| Stamp::of(path)).map(|it| it.identity));
        conflicts::refuse_overwriting(&targets, &other_sources)?;

        let mut states: Vec<_> = roots.iter().filter_map(|root| root.state.clone()).collect();
        states.sort_by_key(Arc::as_ptr);
        states.dedup_by_key(|state| Arc::as_ptr(state));
        if build.prune && states.is_empty() {
            return Err(Error::invalid_request(
                "`prune` needs a folder as the input or the output",
            ));
        }
        // An input or a model that is missing or unreadable says nothing of which sources there are.
        let sees_all = models_are_sound
            && findings.unreadable.is_empty()
            && build.inputs.iter().all(|it| it.exists());
        let is_first_shard = build.shard.0 == 0;
        let orphans = match sees_all && is_first_shard {
            true => orphans::find(&states, (&roots, &targets), &other_sources, &ledger),
            false => Vec::new(),
        };
        let speaks_for_tree = is_first_shard && roots.iter().any(|it| it.is_folder && !it.is_named);
        let rules = chooser.into_files();
        let mut plan = Self { targets, orphans, states, ledger, rules, findings, speaks_for_tree };
        plan.keep_shard(build.shard)?;
        Ok(plan)
    }

    /// Warns of the rules that match nothing. That takes a search, so a watch passes in the rules
    /// that it has `checked` already.
    pub fn check_rules(&mut self, checked: &mut HashSet<RuleInfo>) {
        for rules in self.rules.iter().filter(|_| self.speaks_for_tree) {
            let new: Vec<_> = rules.unmatched().filter(|it| checked.insert(it.clone())).collect();
            if !new.is_empty() {
                rules.search_tree();
                let unused = rules.unmatched().filter(|rule| new.contains(rule));
                self.findings.warnings.extend(unused.map(|rule| Warning::RuleUnused { rule }));
            }
        }
    }

    fn keep_shard(&mut self, (index, count): (u32, u32)) -> Result<()> {
        if index >= count {
            let expected = "an index from 0 that is below the count";
            return Err(Error::invalid_value("shard", format!("{index} of {count}"), expected));
        }
        if count > 1 {
            let is_named = self.targets.iter().any(|target| target.root.is_named);
            // The state's own hash differs between platforms, and shards may run on several.
            let shard_of = |target: &Target| {
                // A model's own file and its buffers are made together.
                let name = if target.model().is_some() {
                    target.relative.to_path_buf()
                } else {
                    target.mirrored()
                };
                let name = name.to_string_lossy().replace('\\', "/");
                let hash = if is_named { 0 } else { xxh3_64(name.as_bytes()) };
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

    /// The folders that hold outputs or state.
    pub fn output_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<_> = self.states.iter().map(|it| it.folder().into()).collect();
        let are_neighbours = |a: &Target, b: &Target| {
            Arc::ptr_eq(&a.root, &b.root) && folder_bytes(&a.relative) == folder_bytes(&b.relative)
        };
        for neighbours in self.targets.chunk_by(are_neighbours) {
            // The folder of a named output may be huge, so it is not listed. Writing that output
            // removes its own leftover.
            if neighbours[0].root.state.is_some() {
                folders.extend(neighbours[0].output().parent().map(Path::to_owned));
            }
        }
        folders
    }
}

/// Replaces the targets with a single one that is stacked or packed from all their sources.
fn join(targets: &mut Vec<Target>, build: &Build) -> Result<()> {
    if targets.len() > 1 && !targets[0].root.is_named {
        return Err(Error::invalid_request("several images that are joined need a named output"));
    }
    let is_folder = matches!(&build.inputs[..], [one] if one.is_dir());
    let mut parts: Vec<_> = targets.drain(..).map(|target| (target.source(), target)).collect();
    let arrange = |stack: Stack| stack.arrange_from(&mut parts, |part| &part.0, is_folder);
    let warning = build.stack.map(arrange).transpose()?.flatten();
    let (sources, parts): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let Some(first) = parts.into_iter().next() else {
        return Err(Error::invalid_request("there are no images to join"));
    };
    let parts = Some(Box::new(Parts { sources, stack: build.stack, warning, ..Parts::default() }));
    targets.push(Target { parts, ..first });
    Ok(())
}

/// Refuses a target whose sources cannot be stacked or packed as it asks.
fn check_parts(target: &Target) -> Result<()> {
    let (count, stack) = target.parts.as_ref().map_or((1, None), |it| (it.sources.len(), it.stack));
    let settings = target.settings();
    let reason = match (stack, settings.pack) {
        (Some(_), Some(_)) => "`pack` cannot be used for a cube, an array or a volume".to_owned(),
        (Some(Stack::Cube), _) if count != 6 && count != 1 => {
            format!(
                "a cube takes 6 images (+X, -X, +Y, -Y, +Z, -Z) or one cross or strip, not {count}"
            )
        }
        (Some(Stack::Cube), _)
            if settings.options.flip_vertically && settings.container == Container::Ktx2 =>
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
