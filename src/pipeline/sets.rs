//! Gathers the files that a rule packs into one texture.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use super::chooser::{InputRules, SettingsChooser};

/// The files of one output, as paths within their input folder.
pub(super) struct Set {
    /// In the order of the rule. A file that was not found has the name that the rule gives it, so
    /// that the output fails with an error that names it.
    pub sources: Vec<Box<Path>>,
    /// The output, with an extension that the container's will replace.
    pub output: Box<Path>,
}

/// Takes out of `found` the files that rules pack, and returns their sets.
pub(super) fn take_sets(
    found: &mut Vec<Box<Path>>,
    rules: &InputRules,
    chooser: &SettingsChooser<'_>,
) -> Vec<Set> {
    let (mut sets, mut numbers) = (Vec::<Set>::new(), HashMap::new());
    found.retain(|file| {
        let Some((rule_number, rule)) = chooser.pack_rule(rules, file) else { return true };
        let Some((place, stem)) = file.file_name().and_then(|name| rule.place_of(name)) else {
            return true;
        };
        let number = match numbers.entry((rule_number, file.with_file_name(""), stem.to_owned())) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let beside = |name: String| file.with_file_name(name).into_boxed_path();
                let sources = rule.source_names(stem).map(beside).collect();
                sets.push(Set { sources, output: beside(rule.output_name(stem)) });
                *new.insert(sets.len() - 1)
            }
        };
        sets[number].sources[place] = file.clone();
        false
    });
    sets
}

/// The output of a file within the output folder, or `None` if the rules skip the file.
pub(super) fn output_of(
    file: &Path,
    rules: &InputRules,
    chooser: &SettingsChooser<'_>,
) -> Option<PathBuf> {
    let packed = chooser.pack_rule(rules, file).and_then(|(_, rule)| {
        Some(file.with_file_name(rule.output_name(rule.place_of(file.file_name()?)?.1)))
    });
    Some(packed.as_deref().unwrap_or(file).with_extension(chooser.container(rules, file)?.name()))
}
