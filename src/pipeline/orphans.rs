//! Finds the *orphans* of a build, and removes them on request. An orphan is one of our outputs
//! that was made from an input of this build, and that no source makes any more.
//!
//! The state says which input each output came from, so several inputs can share an output folder.
//! Where it no longer does, an input that has outputs there *adopts* the others, and the state then
//! records that.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::own_files::is_stack;
use super::stamp::Stamp;
use super::state::{Entry, Fingerprint, Ledger, Origin, State};
use super::target::{Root, Target};
use super::walk::is_hidden;
use crate::container::Container;
use crate::container::path::hash_path;
use crate::model::ModelKind;

pub(super) struct Orphan {
    pub root: Arc<Root>,
    /// Its path within the output folder.
    relative: PathBuf,
    pub stamp: Stamp,
    is_adopted: bool,
}

/// `in_use` has the identities of the files that the build reads or passes over.
pub(super) fn find(
    states: &[Arc<State>],
    (roots, targets): (&[Arc<Root>], &[Target]),
    in_use: &[u64],
    ledger: &Ledger,
) -> Vec<Orphan> {
    let mut orphans = Vec::new();
    for state in states {
        let shares = |root: &Root| root.state.as_ref().is_some_and(|it| Arc::ptr_eq(it, state));
        let roots = roots.iter().filter(|root| shares(root)).collect();
        let targets = targets.iter().filter(|target| shares(&target.root)).collect();
        orphans.extend(OutputFolder { state, roots, targets, ledger }.orphans());
    }
    if !orphans.is_empty() {
        // A link or another letter case may make a file of this build seem to be another file.
        let stamps = targets.iter().flat_map(|it| [it.source_stamp, it.output_stamp]).flatten();
        let mut seen: HashSet<_> =
            stamps.map(|it| it.identity).chain(in_use.iter().copied()).collect();
        orphans
            .retain(|orphan| seen.insert(orphan.stamp.identity) && ledger.is_own(&orphan.path()));
        orphans.sort_by_cached_key(Orphan::path);
    }
    orphans
}

/// One output folder, with the inputs and the targets that go there.
struct OutputFolder<'a> {
    state: &'a State,
    roots: Vec<&'a Arc<Root>>,
    targets: Vec<&'a Target>,
    ledger: &'a Ledger,
}

impl OutputFolder<'_> {
    fn orphans(&self) -> Vec<Orphan> {
        let state = self.state;
        let recorded = self.targets.iter().filter(|it| state.get(it.name).is_some()).count();
        if recorded == state.entries().len() && recorded > 0 {
            return Vec::new();
        }
        let made: HashSet<_> = self.targets.iter().map(|target| target.name).collect();
        let heirs = self.heirs();
        let left_over = state.entries().filter(|(name, _)| !made.contains(name));
        let mut orphans: Vec<_> = left_over
            .filter_map(|(_, entry)| {
                let origin = entry.origin.as_ref()?;
                let input = Some(origin.input());
                let is_gone = || state.resolve(&origin.source()).try_exists().is_ok_and(|it| !it);
                let mut own = self.roots.iter().filter(|root| root.origin.as_deref() == input);
                let orphan = match own.find(|root| root.is_folder || is_gone()) {
                    Some(root) => Orphan::at(root, origin.output(), false),
                    None => Orphan::at(heirs.get(&input)?, origin.output(), true),
                }?;
                // Another command may have written a file of its own under that name since.
                state.confirm(entry.output, &orphan.stamp, &[orphan.path()]).map(|_| orphan)
            })
            .collect();
        if let Some(root) = heirs.get(&None) {
            let unrecorded = self.unrecorded(root).filter(|it| !made.contains(&hash_path(it)));
            orphans.extend(unrecorded.filter_map(|relative| Orphan::at(root, &relative, true)));
        }
        orphans
    }

    /// The input folders that now make outputs which the state ascribes to a folder that is gone,
    /// by that folder. `None` stands for outputs of which the state does not say, or for a state
    /// that is lost.
    fn heirs(&self) -> HashMap<Option<&str>, &Arc<Root>> {
        let mut built =
            self.targets.iter().filter(|it| it.root.is_folder && it.output_stamp.is_some());
        if self.state.is_empty() {
            let own = built.find(|target| self.ledger.is_own(&target.output()));
            return own.map(|target| (None, &target.root)).into_iter().collect();
        }
        let former = built.filter_map(|target| {
            Some((self.state.get(target.name)?.origin.as_ref().map(Origin::input), &target.root))
        });
        let mut heirs: HashMap<_, _> = former.collect();
        heirs.retain(|input, _| input.is_none_or(|it| !self.state.resolve(it.as_ref()).exists()));
        heirs
    }

    /// The textures in the folder whose source is not on record. A cube, an array or a volume that
    /// the state does not know was most likely made by a command of its own, and is left out.
    fn unrecorded(&self, root: &Root) -> impl Iterator<Item = PathBuf> {
        let is_unrecorded = move |path: &Path, relative: &Path| {
            let fits = match self.state.get(hash_path(relative)) {
                Some(entry) => entry.origin.is_none(),
                None => self.state.is_empty() && !is_stack(path),
            };
            let has_source = |(state, entry): (&State, &Entry)| {
                entry.origin.as_ref().is_some_and(|it| state.resolve(&it.source()).exists())
            };
            fits && !self.ledger.above(path.parent().unwrap_or(path)).entries(path).any(has_source)
        };
        let walk = WalkDir::new(&root.output).min_depth(1).into_iter();
        let files = walk.filter_entry(|entry| !is_hidden(entry.path())).flatten();
        files.filter_map(move |file| {
            let (path, relative) = (file.path(), file.relative_path());
            Container::from_path(path)?;
            is_unrecorded(path, relative).then(|| relative.to_owned())
        })
    }
}

impl Orphan {
    /// Returns `None` unless there is a plain, writable file of a kind that we write within the output folder.
    fn at(root: &Arc<Root>, relative: &Path, is_adopted: bool) -> Option<Self> {
        let is_of_model =
            ModelKind::from_path(relative).is_some() || relative.extension()? == "bin";
        (is_of_model || Container::from_path(relative).is_some()).then_some(())?;
        let relative: PathBuf = relative
            .components()
            .map(|part| matches!(part, Component::Normal(_)).then_some(part))
            .collect::<Option<_>>()?;
        let path = root.output.join(&relative);
        let metadata = path.symlink_metadata().ok();
        let metadata = metadata.filter(|it| it.is_file() && !it.permissions().readonly())?;
        let stamp = Stamp::new(&path, &metadata);
        Some(Self { root: Arc::clone(root), relative, stamp, is_adopted })
    }

    pub fn path(&self) -> PathBuf {
        self.root.output.join(&self.relative)
    }

    /// The entry that records its adoption, with its name in the state.
    pub fn adoption(&self) -> Option<(u64, Entry)> {
        let input = self.root.origin.as_ref().filter(|_| self.is_adopted)?;
        // The source's name is not known. Without the extension, it is at least no texture's.
        let origin = Origin::new(&self.relative, input, &self.relative.with_extension(""));
        let output = Fingerprint::read(&[self.path()], &self.stamp).ok()?;
        Some((hash_path(&self.relative), Entry::claim(output, origin)))
    }

    /// Removes the file, and the folders of the mirror that this leaves empty.
    pub fn remove(&self) -> io::Result<()> {
        let path = self.path();
        if Stamp::of(&path)?.version != self.stamp.version {
            return Err(io::Error::other("it has changed since the run began"));
        }
        fs::remove_file(&path)?;
        let folders = self.relative.ancestors().skip(1);
        let mut mirror = folders.filter(|it| !it.as_os_str().is_empty() && !self.root.in_place);
        // This stops at the first folder that still holds anything.
        _ = mirror.try_for_each(|folder| fs::remove_dir(self.root.output.join(folder)));
        Ok(())
    }
}
