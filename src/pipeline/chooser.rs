//! Chooses each source's settings, by laying the build's own settings over the rules that match it.
//! They depend on where the file lies, and not on which input led to it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::build::{Build, RulesSource};
use super::paths::{absolute, folder_bytes, real};
use super::rules::{FILE_NAME, PackRule, RuleInfo, Rules};
use super::settings::{ResolvedSettings, Settings};
use crate::container::Container;
use crate::error::{Error, Result};
use crate::texture::Texture;

pub(super) struct SettingsChooser<'a> {
    rules_source: &'a RulesSource,
    overrides: Settings,
    /// Each file of rules that has been read, after one that stands for having none.
    files: Vec<Rules>,
    /// The nearest file of rules to each absolute folder that has been asked about.
    nearest: HashMap<PathBuf, Option<PathBuf>>,
    /// Sources that match the same rules of the same file share their settings, unless their own
    /// format calls for another container.
    cache: HashMap<ChoiceKey, Arc<Choice>>,
}

/// The number of a file of rules, the numbers of those that match, and that other container.
type ChoiceKey = (usize, Vec<usize>, Option<Container>);

/// The settings of a source, and where they came from.
pub(super) struct Choice {
    pub resolved: ResolvedSettings,
    pub given: Settings,
    pub rules: Vec<RuleInfo>,
}

impl Choice {
    pub fn new(given: Settings, rules: Vec<RuleInfo>) -> Result<Arc<Self>> {
        Ok(Arc::new(Self { resolved: given.resolve()?, given, rules }))
    }

    /// The final settings of a source that has been loaded, if they depend on it.
    pub fn for_source(&self, source: &Texture) -> Result<Option<ResolvedSettings>> {
        // The output has its name by now.
        let own = || {
            let mut given = self.given.clone();
            given.container = Some(self.resolved.container);
            given.for_source(source)?.resolve()
        };
        self.given.depends_on_source().then(own).transpose()
    }
}

/// The rules that hold in each folder of one input.
pub(super) struct InputRules {
    input: PathBuf,
    /// They go by their paths from the input.
    folders: HashMap<Box<[u8]>, FolderRules>,
}

impl InputRules {
    /// The container that a source needs under these settings, if that is not the usual one.
    fn other_container(&self, settings: &Settings, source: &Path) -> Option<Container> {
        let path = || self.input.join(source);
        let probe = || Some(Texture::probe(path()).ok()??.storage());
        settings.other_container(|| Texture::name_of(&path()), probe)
    }
}

struct FolderRules {
    file: usize,
    /// The folder's [`Rules::paths_to`].
    paths: Vec<PathBuf>,
}

impl<'a> SettingsChooser<'a> {
    pub fn new(build: &'a Build) -> Result<Self> {
        let (rules_source, overrides) = (&build.rules, build.overrides()?);
        let (nearest, cache) = Default::default();
        Ok(Self { rules_source, overrides, files: vec![Rules::default()], nearest, cache })
    }

    /// Reads the rules for these files, which are paths from the folder `input`.
    pub fn for_input<'p>(
        &mut self,
        input: &Path,
        files: impl Iterator<Item = &'p Path>,
    ) -> Result<InputRules> {
        let mut folders = HashMap::from([(Box::default(), self.for_folder(input)?)]);
        for file in files {
            if !folders.contains_key(folder_bytes(file)) {
                let rules = self.for_folder(&input.join(file.parent().unwrap_or(file)))?;
                folders.insert(folder_bytes(file).into(), rules);
            }
        }
        Ok(InputRules { input: input.to_owned(), folders })
    }

    fn for_folder(&mut self, folder: &Path) -> Result<FolderRules> {
        let path = match self.rules_source {
            RulesSource::Nearest => {
                self.find_nearest(&absolute(folder)).or_else(|| self.find_nearest(&real(folder)))
            }
            RulesSource::File(path) => Some(path.clone()),
            RulesSource::None => None,
        };
        let known = self.files.iter().position(|rules| rules.path == path);
        if let (None, Some(path)) = (known, &path) {
            self.files.push(Rules::load(path)?);
        }
        let file = known.unwrap_or(self.files.len() - 1);
        Ok(FolderRules { file, paths: self.files[file].paths_to(folder) })
    }

    fn find_nearest(&mut self, folder: &Path) -> Option<PathBuf> {
        if let Some(known) = self.nearest.get(folder) {
            return known.clone();
        }
        let own = Some(folder.join(FILE_NAME)).filter(|file| file.is_file());
        let nearest = own.or_else(|| self.find_nearest(folder.parent()?));
        self.nearest.insert(folder.to_owned(), nearest.clone());
        nearest
    }

    /// The number of a source's file of rules, and the numbers of those that match it.
    fn matching(&self, input: &InputRules, source: &Path) -> (usize, Vec<usize>) {
        // A file input may be a path that has no name, such as `..`. It fails later.
        let folder =
            input.folders.get(folder_bytes(source)).unwrap_or_else(|| &input.folders[&[][..]]);
        (folder.file, self.files[folder.file].matching(&folder.paths, source))
    }

    /// The last rule that makes a file part of a set to pack, with its number.
    pub fn pack_rule(&self, input: &InputRules, source: &Path) -> Option<(usize, &PackRule)> {
        let (file, matching) = self.has_packs().then(|| self.matching(input, source))?;
        self.files[file].pack_rule(&matching)
    }

    pub fn has_packs(&self) -> bool {
        self.files.iter().any(Rules::packs)
    }

    pub fn skips(&self, input: &InputRules, source: &Path) -> bool {
        let (file, matching) = self.matching(input, source);
        self.files[file].skips(&matching)
    }

    /// The container of a source's output, or `None` if the rules skip it.
    pub fn container(&self, input: &InputRules, source: &Path) -> Option<Container> {
        let (file, matching) = self.matching(input, source);
        let rules = Some(&self.files[file]).filter(|rules| !rules.skips(&matching))?;
        let given = self.overrides.over(&rules.settings(&matching));
        Some(input.other_container(&given, source).unwrap_or(given.chosen_container()))
    }

    /// A source's settings, or `None` if the rules skip it and `may_skip` lets them.
    pub fn choose(
        &mut self,
        input: &InputRules,
        source: &Path,
        may_skip: bool,
    ) -> Result<Option<Arc<Choice>>> {
        let (file, matching) = self.matching(input, source);
        let rules = &self.files[file];
        if may_skip && rules.skips(&matching) {
            return Ok(None);
        }
        let usual = self.choice((file, matching, None), source)?;
        match input.other_container(&usual.given, source) {
            None => Ok(Some(usual)),
            other => self.choice((file, self.matching(input, source).1, other), source).map(Some),
        }
    }

    /// The settings of a model, or of one of its images. The rules for an image's own file hold
    /// too, and alone if they are in another file of rules.
    pub fn for_model(
        &mut self,
        input: &InputRules,
        model: &Path,
        image: Option<&Path>,
    ) -> Result<(Settings, Vec<RuleInfo>)> {
        let (mut file, mut matching) = self.matching(input, model);
        if let Some(image) = image {
            let folder = self.for_folder(image.parent().unwrap_or(image))?;
            matching.retain(|_| folder.file == file);
            file = folder.file;
            matching.extend(self.files[file].matching(&folder.paths, image));
            matching.sort_unstable();
            matching.dedup();
        }
        let rules = &self.files[file];
        let infos = matching.iter().map(|&number| rules.info(number)).collect();
        Ok((self.overrides.over(&rules.settings(&matching)), infos))
    }

    /// Checks that the build's own settings apply to a model that the user has named.
    pub fn check_for_model(&self, is_stacked: bool) -> Result<()> {
        if is_stacked {
            let reason = "a model cannot be part of a cube, an array or a volume";
            return Err(Error::invalid_request(reason));
        }
        self.overrides.check_for_model()
    }

    fn choice(&mut self, key: ChoiceKey, source: &Path) -> Result<Arc<Choice>> {
        let rules = &self.files[key.0];
        let choice = match self.cache.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let (_, matching, container) = new.key();
                let mut given = self.overrides.over(&rules.settings(matching));
                given.container = given.container.or(*container);
                let in_source =
                    |error| Error::invalid_request(format!("{}: {error}", source.display()));
                let rules = matching.iter().map(|&number| rules.info(number)).collect();
                new.insert(Choice::new(given, rules).map_err(in_source)?)
            }
        };
        Ok(Arc::clone(choice))
    }

    /// The files of rules that were read.
    pub fn into_files(mut self) -> Vec<Rules> {
        self.files.split_off(1)
    }
}
