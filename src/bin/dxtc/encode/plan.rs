//! Every source of a run with its output and its settings, checked before any work.

use std::collections::{BTreeSet, HashMap};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use dxtc::Container;
use rayon::prelude::*;

use super::conflicts;
use super::recipes::Recipes;
use super::request::{Destination, Request, Stack};
use super::settings::Recipe;
use super::state::State;
use super::walk::{self, Remarks};
use crate::failure::{Result, refuse};
use crate::stamp::{Stamp, hash_path, hash_words, is_same_file};

/// A folder of sources, and where their outputs go.
pub struct Root {
    source: PathBuf,
    /// The folder that mirrors it, or the file if one was named.
    pub output: PathBuf,
    is_named: bool,
    /// Outputs lie among the sources, where a later walk will meet them.
    pub in_place: bool,
    pub state: Option<Arc<State>>,
}

impl Root {
    fn output_at(&self, mirrored: &Path) -> PathBuf {
        if self.is_named { self.output.clone() } else { self.output.join(mirrored) }
    }
}

/// One output. It holds little, since a run may have very many.
pub struct Item {
    pub root: Arc<Root>,
    relative: Box<Path>,
    pub recipe: Arc<Recipe>,
    /// What the output goes by in its folder's state.
    pub name: u64,
    /// `None` for a file that is not there.
    pub source_stamp: Option<Stamp>,
    pub output_stamp: Option<Stamp>,
}

impl Item {
    pub fn source(&self) -> PathBuf {
        self.root.source.join(&self.relative)
    }

    pub fn output(&self) -> PathBuf {
        self.root.output_at(&self.mirrored())
    }

    /// The output's path within its folder.
    pub fn mirrored(&self) -> PathBuf {
        self.relative.with_extension(self.recipe.container.name())
    }

    /// Whether a walk found this among the sources only because an earlier run wrote it there.
    fn is_own_output(&self) -> bool {
        let is_known = |state: &Arc<State>| state.get(hash_path(&self.relative)).is_some();
        self.root.in_place
            && Container::from_path(&self.relative).is_some()
            && self.root.state.as_ref().is_some_and(is_known)
    }
}

#[derive(Default)]
pub struct Plan {
    pub items: Vec<Item>,
    /// The sources of a cube, an array or a volume. The one item then stands for them all.
    pub stack: Option<(Stack, Vec<PathBuf>)>,
    pub states: Vec<Arc<State>>,
    pub rule_files: Vec<PathBuf>,
    pub remarks: Remarks,
    /// The identities of the images that rules skip, which no output may overwrite either.
    skipped: Vec<u64>,
}

impl Plan {
    pub fn new(request: &Request<'_>) -> Result<Self> {
        let mut plan = Self::default();
        let mut recipes = Recipes::new(request);
        let mut states = HashMap::new();
        for input in &request.args.inputs {
            plan.add(input, request, &mut recipes, &mut states)?;
        }
        plan.states = states.into_values().collect();
        plan.rule_files = recipes.into_files();
        plan.items.par_iter_mut().for_each(|item| {
            let mirrored = item.mirrored();
            item.name = hash_path(&mirrored);
            item.source_stamp = Stamp::of(&item.source()).ok();
            item.output_stamp = Stamp::of(&item.root.output_at(&mirrored)).ok();
        });
        if request.stack.is_none() {
            conflicts::refuse_collisions(&mut plan.items)?;
        }
        conflicts::refuse_overwriting(&plan.items, &plan.skipped)?;
        if let Some(stack) = request.stack {
            plan.join(stack)?;
        }
        Ok(plan)
    }

    fn add(
        &mut self,
        input: &Path,
        request: &Request<'_>,
        recipes: &mut Recipes<'_>,
        states: &mut HashMap<PathBuf, Arc<State>>,
    ) -> Result<()> {
        let is_folder = input.is_dir();
        let (source, name) = match (input.parent(), input.file_name()) {
            _ if is_folder => (input, Path::new("")),
            (Some(parent), Some(name)) => (parent, Path::new(name)),
            _ => (Path::new(""), input),
        };
        let (output, is_named, keeps_state) = match request.destination {
            Destination::BesideInputs => (source, false, is_folder),
            Destination::Folder(folder) => (folder, false, true),
            Destination::File(file) => (file, true, false),
        };
        let rules = recipes.for_folder(source)?;
        let in_place = is_folder && is_same_file(source, output);
        let mut find = || match is_folder {
            true => walk::images(source, output, &mut self.remarks),
            false => vec![name.into()],
        };
        let mut load = || {
            let state = keeps_state.then(|| states.entry(output.into()))?;
            Some(Arc::clone(state.or_insert_with(|| State::load(output).into())))
        };
        // In place, the state must be read last, to know all that another run left for the walk.
        let (found, state) =
            if in_place || !is_folder { (find(), load()) } else { rayon::join(find, load) };
        let (source, output) = (source.to_owned(), output.to_owned());
        let root = Arc::new(Root { source, output, is_named, in_place, state });

        self.items.reserve(found.len());
        for relative in found {
            let (recipe, is_skipped) = recipes.choose(&rules, &relative)?;
            let root = Arc::clone(&root);
            let item =
                Item { root, relative, recipe, name: 0, source_stamp: None, output_stamp: None };
            if item.is_own_output() {
                continue;
            }
            // No rule skips a file whose output the user has named.
            if is_skipped && (is_folder || !is_named) {
                self.remarks.passed_over += 1;
                self.skipped.extend(Stamp::of(&item.source()).map(|stamp| stamp.identity));
            } else {
                self.items.push(item);
            }
        }
        Ok(())
    }

    fn join(&mut self, stack: Stack) -> Result<()> {
        match self.items.len() {
            0 => refuse!("there are no images to join"),
            count if stack == Stack::Cube && count != 6 => {
                refuse!("a cube takes 6 images (+X, -X, +Y, -Y, +Z, -Z), not {count}")
            }
            _ => {}
        }
        self.stack = Some((stack, self.items.iter().map(Item::source).collect()));
        // The first stamp changes with any part, so that a watch sees them all.
        let stamps: Vec<_> = self.items.iter().filter_map(|item| item.source_stamp).collect();
        let versions: Vec<_> = stamps.iter().map(|stamp| stamp.version).collect();
        self.items.truncate(1);
        if let Some(whole) = &mut self.items[0].source_stamp {
            whole.version = hash_words(&versions);
            whole.len = stamps.iter().map(|stamp| stamp.len).sum();
            whole.changed = stamps.iter().map(|stamp| stamp.changed).fold(0, u64::max);
        }
        Ok(())
    }

    /// The folders that hold outputs or state.
    pub fn output_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<_> = self.states.iter().map(|it| it.folder().into()).collect();
        // `Path::parent` would take a twentieth of a run in which nothing has changed.
        fn within(item: &Item) -> (*const Root, &[u8]) {
            let path = item.relative.as_os_str().as_encoded_bytes();
            let end = path.iter().rposition(|&byte| char::from(byte) == MAIN_SEPARATOR);
            (Arc::as_ptr(&item.root), &path[..end.unwrap_or(0)])
        }
        for neighbours in self.items.chunk_by(|a, b| within(a) == within(b)) {
            // A named output's own leftover goes when it is written, and its folder may be vast.
            if neighbours[0].root.state.is_some() {
                folders.extend(neighbours[0].output().parent().map(Path::to_owned));
            }
        }
        folders
    }
}
