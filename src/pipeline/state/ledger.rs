//! All the states that a run consults. An earlier run may have had any folder above a file as its
//! output folder.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::entry::Entry;
use super::journal::State;
use crate::container::ownership::is_marked;
use crate::container::path::hash_path;
use crate::pipeline::paths::absolute;
use crate::pipeline::stamp::hash_files;
use crate::sync::lock;

/// Each state is read once, when it is first needed.
#[derive(Debug, Default)]
pub(in crate::pipeline) struct Ledger(Mutex<HashMap<PathBuf, Arc<State>>>);

/// The states in one folder and above it, each with that folder's path from its own.
pub(in crate::pipeline) struct StatesAbove(Vec<(Arc<State>, PathBuf)>);

impl Ledger {
    /// The state of an output folder, which may be empty.
    pub fn state_in(&self, folder: &Path) -> Arc<State> {
        let mut states = lock(&self.0);
        Arc::clone(states.entry(absolute(folder)).or_insert_with(|| State::load(folder).into()))
    }

    pub fn above(&self, folder: &Path) -> StatesAbove {
        let folder = absolute(folder);
        let states = folder.ancestors().filter_map(|above| {
            let state = Some(self.state_in(above)).filter(|state| !state.is_empty())?;
            Some((state, folder.strip_prefix(above).ok()?.to_owned()))
        });
        StatesAbove(states.collect())
    }

    /// Whether dxtc wrote a file, and nothing has edited it since. Releases before 0.3 left no
    /// mark, so their files are known only by the hash in a state.
    pub fn is_own(&self, path: &Path) -> bool {
        let is_recorded = || {
            let StatesAbove(states) = self.above(path.parent().unwrap_or(path));
            !states.is_empty()
                && path.is_file()
                && hash_files(&[path.to_owned()])
                    .is_ok_and(|hash| states.iter().any(|(state, _)| state.wrote(hash)))
        };
        is_marked(path) || is_recorded()
    }
}

impl StatesAbove {
    /// What the states say of the file of this name, the nearest first.
    pub fn entries<'a>(&'a self, name: &'a Path) -> impl Iterator<Item = (&'a State, &'a Entry)> {
        let name = name.file_name().unwrap_or_default();
        self.0.iter().filter_map(move |(state, folder)| {
            Some((&**state, state.get(hash_path(&folder.join(name)))?))
        })
    }
}
