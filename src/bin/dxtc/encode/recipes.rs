//! Chooses each source's recipe from the rules and the flags. Like sources share one.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::request::Request;
use super::rules::Rules;
use super::settings::Recipe;
use crate::failure::Result;

pub struct Recipes<'a> {
    request: &'a Request<'a>,
    /// Each file of rules that has been read; `None` stands for no rules.
    files: Vec<(Option<PathBuf>, Rules)>,
    /// By file, and by the rules in it that matched.
    recipes: HashMap<(usize, Vec<usize>), Arc<Recipe>>,
}

/// The rules that hold in one input folder.
pub struct FolderRules {
    file: usize,
    way: Option<PathBuf>,
}

impl<'a> Recipes<'a> {
    pub fn new(request: &'a Request<'a>) -> Self {
        Self { request, files: Vec::new(), recipes: HashMap::new() }
    }

    pub fn for_folder(&mut self, folder: &Path) -> Result<FolderRules> {
        let args = self.request.args;
        let path =
            args.config.clone().or_else(|| (!args.no_config).then(|| Rules::find(folder))?);
        let file = match self.files.iter().position(|(known, _)| *known == path) {
            Some(file) => file,
            None => {
                let rules = path.as_deref().map(Rules::load).transpose()?;
                self.files.push((path, rules.unwrap_or_default()));
                self.files.len() - 1
            }
        };
        Ok(FolderRules { file, way: self.files[file].1.path_to(folder) })
    }

    /// A source's recipe, and whether the rules skip it.
    pub fn choose(&mut self, folder: &FolderRules, source: &Path) -> Result<(Arc<Recipe>, bool)> {
        let rules = &self.files[folder.file].1;
        let matching = rules.matching(folder.way.as_deref(), source);
        let is_skipped = rules.skips(&matching);
        let recipe = match self.recipes.entry((folder.file, matching)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let settings = self.request.flags.over(&rules.settings(&new.key().1));
                new.insert(Arc::new(settings.recipe()?))
            }
        };
        Ok((Arc::clone(recipe), is_skipped))
    }

    /// The files of rules that were read.
    pub fn into_files(self) -> Vec<PathBuf> {
        self.files.into_iter().filter_map(|(path, _)| path).collect()
    }
}
