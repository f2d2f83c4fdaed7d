//! Turns the inputs of a build into targets: finds their sources, and gives each its settings.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::{Build, Destination, RulesSource};
use super::chooser::{InputRules, SettingsChooser};
use super::models;
use super::own_files::OwnFiles;
use super::paths::real;
use super::sets::{Set, output_of, take_sets};
use super::stack::sort_by_numbers;
use super::stamp::{Stamp, is_same_file};
use super::state::Ledger;
use super::target::{Parts, Root, Target};
use super::walk::{self, Findings};
use super::warning::Warning;
use crate::container::{Container, FileKind};
use crate::error::{Error, Result};
use crate::model::ModelKind;

pub(super) struct Inputs<'a> {
    pub roots: Vec<Arc<Root>>,
    /// Those of the textures.
    pub targets: Vec<Target>,
    pub models: Vec<models::Found>,
    /// The identities of the images that are passed over. No output may overwrite those either.
    pub other_sources: Vec<u64>,
    pub findings: Findings,
    pub ledger: Ledger,
    pub chooser: SettingsChooser<'a>,
    build: &'a Build,
}

/// A folder, and the files in it that were named. `None` stands for all that a walk finds.
type Input<'a> = (&'a Path, Option<Vec<Box<Path>>>);

impl<'a> Inputs<'a> {
    pub fn find(build: &'a Build) -> Result<Self> {
        let (roots, targets, models, other_sources, findings, ledger) = Default::default();
        let chooser = SettingsChooser::new(build)?;
        let mut all =
            Self { roots, targets, models, other_sources, findings, ledger, chooser, build };
        let inputs = group(build);
        let mut real_paths = HashSet::new();
        for (folder, names) in &inputs {
            let folder = real(folder);
            match names {
                Some(names) => real_paths.extend(names.iter().map(|name| folder.join(name))),
                None => _ = real_paths.insert(folder),
            }
        }
        inputs.into_iter().try_for_each(|input| all.add(input, &real_paths))?;
        Ok(all)
    }

    fn add(&mut self, (source, names): Input<'_>, inputs: &HashSet<PathBuf>) -> Result<()> {
        let is_folder = names.is_none();
        let (output, is_named, keeps_state) = match &self.build.destination {
            Destination::BesideSources => (source, false, is_folder),
            Destination::Folder(folder) => (folder.as_path(), false, true),
            Destination::File(file) => (file.as_path(), true, false),
        };
        let (mut found, state) = rayon::join(
            || names.unwrap_or_else(|| walk::images(source, output, &mut self.findings)),
            || keeps_state.then(|| self.ledger.state_in(output)),
        );
        let models = self.take_models(&mut found)?;
        let left_out = self.findings.left_out.iter().map(|(relative, _)| &**relative);
        let files = found.iter().chain(&models).map(|it| &**it).chain(left_out);
        let rules = Arc::new(self.chooser.for_input(source, files)?);
        self.warn_of_unread_rules(source);
        // An `.astc` file has no mark, so without a state the next run could not replace it.
        let is_unmarked =
            |file: &Path| self.chooser.container(&rules, file) == Some(Container::Astc);
        let state = state.or_else(|| {
            (!is_named && found.iter().any(|it| is_unmarked(it)))
                .then(|| self.ledger.state_in(output))
        });
        let root = Arc::new(Root::new((source, is_folder), (output, is_named), state));
        self.roots.push(Arc::clone(&root));

        let own_files = OwnFiles {
            root: &root,
            ledger: &self.ledger,
            inputs,
            output_of: &|file| output_of(file, &rules, &self.chooser),
            has_packs: self.chooser.has_packs(),
        };
        let are_own = own_files.are_made_from_inputs(&models);
        for (output, is_guess) in own_files.set_aside(&mut found) {
            if is_guess {
                let reason =
                    "dxtc wrote it, and it seems to be the output of a source of that name";
                self.findings.leave_out(&output, reason.to_owned());
            } else {
                self.findings.passed_over += usize::from(!root.in_place);
            }
        }
        self.add_models(&models, &are_own, &root, &rules);
        self.leave_out(&mut found, &root, &rules);
        if is_named {
            sort_by_numbers(&mut found);
        }
        self.add_targets(found, &root, &rules)
    }

    /// Takes the models out of the files that were named, or from the last walk.
    fn take_models(&mut self, found: &mut Vec<Box<Path>>) -> Result<Vec<Box<Path>>> {
        let is_model = |path: &Path| ModelKind::from_path(path).is_some();
        let named: Vec<_> = found.extract_if(.., |it| is_model(it)).collect();
        let walked = std::mem::take(&mut self.findings.models);
        if let Some(first) = named.first() {
            let in_model = |error| Error::invalid_request(format!("{}: {error}", first.display()));
            self.chooser.check_for_model(self.build.stack.is_some()).map_err(in_model)?;
        }
        let Destination::File(file) = &self.build.destination else {
            self.findings.passed_over -= walked.len();
            return Ok([named, walked].concat());
        };
        let shown = file.display();
        Err(Error::invalid_request(match (is_model(file), named.is_empty()) {
            (true, true) => format!("only a model can be written as {shown}"),
            (false, false) => {
                format!("a model cannot be written as {shown}: end it in .glb or .gltf")
            }
            // The models of a folder that is joined into one texture stay passed over.
            _ => return Ok(named),
        }))
    }

    /// `are_made` says of each whether a state shows it to be an output of these inputs.
    fn add_models(
        &mut self,
        models: &[Box<Path>],
        are_made: &[bool],
        root: &Arc<Root>,
        rules: &Arc<InputRules>,
    ) {
        let all: HashSet<&Path> = models.iter().map(|it| &**it).collect();
        for (relative, &is_made) in models.iter().zip(are_made) {
            let path = root.source.join(relative);
            let has_source = models::source_beside(relative).is_some_and(|it| all.contains(&*it));
            if is_made || has_source && self.ledger.is_own(&path) {
                self.findings.passed_over += usize::from(!root.in_place);
            } else if !root.is_named && self.chooser.skips(rules, relative) {
                self.findings.passed_over += 1;
                self.other_sources.extend(Stamp::of(&path).map(|stamp| stamp.identity));
            } else {
                let (root, rules) = (Arc::clone(root), Arc::clone(rules));
                self.models.push(models::Found { root, rules, relative: relative.clone() });
            }
        }
    }

    fn warn_of_unread_rules(&mut self, input: &Path) {
        let met = std::mem::take(&mut self.findings.rule_files);
        let RulesSource::File(named) = &self.build.rules else { return };
        // Naming a file is the usual way to replace the one at the top.
        let deeper =
            met.into_iter().filter(|it| it.parent() != Some(input) && !is_same_file(it, named));
        let warnings = deeper.map(|path| Warning::RulesNotRead { path, input: input.to_owned() });
        self.findings.warnings.extend(warnings);
    }

    /// Takes out the images that cannot be built, and warns of each that no rule skips.
    fn leave_out(&mut self, found: &mut Vec<Box<Path>>, root: &Root, rules: &InputRules) {
        let is_skipped = |relative: &Path| self.chooser.skips(rules, relative);
        if root.is_folder {
            // A Photoshop file beside an image of the same name is usually its working file. An
            // `.astc` file there is usually made from it, and has no mark to say so.
            for kind in [FileKind::Container(Container::Astc), FileKind::Psd] {
                walk::prefer_others(kind, found, is_skipped, &mut self.findings);
            }
        }
        for (relative, reason) in self.findings.left_out.drain(..) {
            let path = root.source.join(&relative);
            self.other_sources.extend(Stamp::of(&path).map(|stamp| stamp.identity));
            if !is_skipped(&relative) {
                self.findings.warnings.push(Warning::PassedOver { path, reason });
            }
        }
    }

    fn add_targets(
        &mut self,
        mut found: Vec<Box<Path>>,
        root: &Arc<Root>,
        rules: &InputRules,
    ) -> Result<()> {
        // Inputs that the build itself joins are taken as they are given.
        let joins =
            self.build.stack.is_some() || root.is_named && self.build.settings.pack.is_some();
        let sets = if joins { Vec::new() } else { take_sets(&mut found, rules, &self.chooser) };
        let sets = sets.into_iter().map(|Set { sources, output }| {
            let paths = sources.iter().map(|relative| root.source.join(relative)).collect();
            let parts = Parts { sources: paths, output: Some(output), ..Parts::default() };
            (sources[0].clone(), Some(Box::new(parts)))
        });

        self.targets.reserve(found.len());
        // No rule skips a file whose output the user has named.
        let may_skip = root.is_folder || !root.is_named;
        for (relative, parts) in found.into_iter().map(|relative| (relative, None)).chain(sets) {
            if let Some(choice) = self.chooser.choose(rules, &relative, may_skip)? {
                self.targets
                    .push(Target { parts, ..Target::new(Arc::clone(root), relative, choice) });
                continue;
            }
            for path in parts.map_or_else(|| vec![root.source.join(relative)], |it| it.sources) {
                self.findings.passed_over += 1;
                self.other_sources.extend(Stamp::of(&path).map(|stamp| stamp.identity));
            }
        }
        Ok(())
    }
}

/// Gathers the files of each folder, since a wildcard may have listed outputs with their sources.
/// Those that go into one named file stay apart, and so in their order.
fn group(build: &Build) -> Vec<Input<'_>> {
    let may_gather = !matches!(build.destination, Destination::File(_));
    let (mut inputs, mut places) = (Vec::<Input<'_>>::new(), HashMap::new());
    for (folder, name) in build.inputs.iter().map(|input| walk::split_input(input)) {
        let next = inputs.len();
        let place =
            if may_gather && name.is_some() { *places.entry(folder).or_insert(next) } else { next };
        if place == next {
            inputs.push((folder, None));
        }
        if let Some(name) = name {
            inputs[place].1.get_or_insert_default().push(name.into());
        }
    }
    inputs
}
