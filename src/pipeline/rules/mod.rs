//! `dxtc.toml`: settings for all files, and rules that add settings for the files matching a glob.

mod pack;
mod parse;
mod text;

use std::path::{Component, Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use walkdir::WalkDir;

pub(super) use self::pack::PackRule;
use self::parse::{Rule, parse};
use self::text::{decode, line_at};
use super::paths::{absolute, between, real};
use super::settings::Settings;
use crate::container::FileKind;
use crate::error::{Error, Result};
use crate::model::ModelKind;

pub(super) const FILE_NAME: &str = "dxtc.toml";
/// The most files and folders that are searched for one that a rule matches. A project may be huge.
const MOST_SEARCHED: usize = 50_000;

/// Which `[[rule]]` is meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct RuleInfo {
    /// The file that holds it.
    pub file: PathBuf,
    /// The line on which it starts, counted from 1.
    pub line: usize,
    /// Its globs as they were written, and then the names of the sources that it packs.
    pub globs: Vec<String>,
}

#[derive(Default)]
pub(super) struct Rules {
    /// The file, unless this stands for having no rules.
    pub path: Option<PathBuf>,
    /// Its folder: as it was named, and without links.
    folder: [PathBuf; 2],
    defaults: Settings,
    rules: Vec<Rule>,
}

impl Rules {
    pub fn load(file: &Path) -> Result<Self> {
        let invalid = |line, reason| Error::InvalidRules { path: file.to_owned(), line, reason };
        let bytes = std::fs::read(file).map_err(|error| invalid(None, error.to_string()))?;
        let text = decode(&bytes).map_err(|line| {
            invalid(Some(line), "this is not UTF-8 text; save the file as UTF-8".to_owned())
        })?;
        let folder = file.parent().unwrap_or(file);
        let (defaults, rules) = parse(&text, folder).map_err(|(span, reason)| {
            invalid(Some(line_at(text.as_bytes(), span.start)), reason)
        })?;
        let (path, folder) = (Some(file.to_owned()), [absolute(folder), real(folder)]);
        Ok(Self { path, folder, defaults, rules })
    }

    /// The paths that globs see of a folder: from the folder of the rules, as it was named and
    /// without links. One that leads out of there counts only if both do.
    pub fn paths_to(&self, folder: &Path) -> Vec<PathBuf> {
        if self.rules.is_empty() {
            return Vec::new();
        }
        let [named, unlinked] = &self.folder;
        let mut paths = vec![between(named, &absolute(folder)), between(unlinked, &real(folder))];
        paths.dedup();
        let is_inside =
            |path: &PathBuf| path.components().all(|it| matches!(it, Component::Normal(_)));
        if paths.iter().any(is_inside) {
            paths.retain(is_inside);
        }
        paths
    }

    /// The numbers of the rules that match a file, given the [`paths_to`](Self::paths_to) its
    /// folder.
    pub fn matching(&self, folder: &[PathBuf], file: &Path) -> Vec<usize> {
        if self.rules.is_empty() {
            return Vec::new();
        }
        let name = file.file_name().unwrap_or_default();
        let paths: Vec<_> = folder.iter().map(|folder| folder.join(name)).collect();
        let applies = |rule: &Rule| {
            let applies =
                rule.globs.as_ref().is_none_or(|it| paths.iter().any(|path| it.is_match(path)))
                    && rule.pack.as_ref().is_none_or(|pack| pack.place_of(name).is_some());
            rule.has_matched.fetch_or(applies, Relaxed);
            applies
        };
        (0..self.rules.len()).filter(|&number| applies(&self.rules[number])).collect()
    }

    pub fn packs(&self) -> bool {
        self.rules.iter().any(|rule| rule.pack.is_some())
    }

    /// The last of the `matching` rules that packs files, with its number.
    pub fn pack_rule(&self, matching: &[usize]) -> Option<(usize, &PackRule)> {
        matching.iter().rev().find_map(|&number| Some((number, self.rules[number].pack.as_ref()?)))
    }

    pub fn skips(&self, matching: &[usize]) -> bool {
        matching.iter().rev().find_map(|&number| self.rules[number].skip).unwrap_or(false)
    }

    pub fn settings(&self, matching: &[usize]) -> Settings {
        let layers = matching.iter().map(|&number| &self.rules[number].settings);
        layers.fold(self.defaults.clone(), |below, layer| layer.over(&below))
    }

    pub fn info(&self, number: usize) -> RuleInfo {
        let Rule { line, patterns, .. } = &self.rules[number];
        RuleInfo {
            file: self.path.clone().unwrap_or_default(),
            line: *line,
            globs: patterns.clone(),
        }
    }

    /// The rules that have matched no file so far.
    pub fn unmatched(&self) -> impl Iterator<Item = RuleInfo> {
        let numbers = (0..self.rules.len()).filter(|&it| !self.rules[it].has_matched.load(Relaxed));
        numbers.map(|number| self.info(number))
    }

    /// Tries the rules on the sources below their folder, since a run may have seen only some of
    /// those. It stops once every rule has matched, and leaves out folders with rules of their own.
    pub fn search_tree(&self) {
        let root = &self.folder[0];
        let is_searched = |entry: &walkdir::DirEntry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            !(is_hidden || entry.file_type().is_dir() && entry.path().join(FILE_NAME).exists())
        };
        let walk = WalkDir::new(root).follow_links(true).min_depth(1).into_iter();
        for entry in walk.filter_entry(is_searched).take(MOST_SEARCHED).flatten() {
            let file = entry.relative_path();
            if FileKind::by_extension(file).is_some() || ModelKind::from_path(file).is_some() {
                self.matching(&[file.parent().unwrap_or(file).to_owned()], file);
                if self.rules.iter().all(|rule| rule.has_matched.load(Relaxed)) {
                    return;
                }
            }
        }
    }
}
