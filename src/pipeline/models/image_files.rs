//! The images of models that are files. Each may be a source by itself, and a `.gltf` needs an output
//! of it to refer to.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::survey::Survey;
use crate::container::Container;
use crate::container::path::hash_path;
use crate::error::Result;
use crate::format::Role;
use crate::pipeline::chooser::Choice;
use crate::pipeline::paths::absolute;
use crate::pipeline::target::{Parts, Piece, Root, Target};

const KTX2: &str = Container::Ktx2.name();

/// The `.gltf` that an output of an image is wanted for.
pub(super) struct Owner<'a> {
    /// That of the files which go with it.
    pub root: &'a Arc<Root>,
    /// Its source, within the root's source folder.
    pub relative: &'a Path,
    /// What the files that are named after it start with, within the output folder.
    pub stem: PathBuf,
}

pub(super) struct ImageFiles<'a> {
    pub targets: &'a mut Vec<Target>,
    /// The target of each image that is a source by itself, by its absolute path.
    alone: HashMap<PathBuf, usize>,
    /// The hashes of the paths of all outputs and sources so far.
    taken: HashSet<u64>,
    /// The output that an image has under some settings: for the model of this stem, or for all.
    shared: HashMap<(PathBuf, Option<PathBuf>, u64), PathBuf>,
}

impl<'a> ImageFiles<'a> {
    pub fn new(targets: &'a mut Vec<Target>) -> Self {
        let single = targets.iter().enumerate().filter(|(_, it)| it.parts.is_none());
        let alone = single.map(|(number, it)| (absolute(&it.source()), number)).collect();
        let paths = targets.iter().flat_map(|it| [it.source(), it.output()]);
        let taken = paths.map(|path| hash_path(&absolute(&path))).collect();
        Self { targets, alone, taken, shared: HashMap::new() }
    }

    /// Gives each image that stands alone the role that the models have for it. One that they use in
    /// two roles is left to find its own.
    pub fn lend_roles<'s>(&mut self, surveys: impl Iterator<Item = &'s Survey>) -> Result<()> {
        let mut roles = HashMap::<usize, Option<Role>>::new();
        for image in surveys.flat_map(|it| &it.images) {
            let alone = image.file.as_ref().and_then(|it| self.alone.get(&absolute(it)));
            if let Some((&number, role)) = alone.zip(image.wanted.usage.role) {
                roles.entry(number).or_insert(Some(role)).take_if(|known| *known != role);
            }
        }
        for (number, role) in roles {
            let old = &mut self.targets[number].choice;
            if let Some(mut given) = role.and_then(|it| old.given.with_role_from_model(it)) {
                given.container = Some(old.resolved.container);
                *old = Choice::new(given, old.rules.clone())?;
            }
        }
        Ok(())
    }

    /// Finds or adds the target of an image's file, and returns its path within the output folder.
    ///
    /// In a tree it mirrors the image, and so serves every model that uses it alike. Otherwise it
    /// is named after its model, since the images of another run may have the same names.
    pub fn output(&mut self, owner: &Owner<'_>, file: &Path, choice: &Arc<Choice>) -> PathBuf {
        let mirrored = file.strip_prefix(&owner.root.source).ok().filter(|_| owner.root.is_folder);
        let private = mirrored.is_none().then(|| owner.root.output.join(&owner.stem));
        let key = (absolute(file), private, choice.resolved.key);
        if let Some(known) = self.shared.get(&key) {
            return known.clone();
        }
        let own = mirrored.and_then(|_| self.take_over(owner.root, &key.0, choice));
        let output = own.unwrap_or_else(|| self.add(owner, (file, mirrored), choice));
        self.shared.entry(key).or_insert(output).clone()
    }

    /// Makes an image's own output the one that its models use, if it is UASTC that they can.
    fn take_over(
        &mut self,
        root: &Arc<Root>,
        file: &Path,
        choice: &Arc<Choice>,
    ) -> Option<PathBuf> {
        let target = &mut self.targets[*self.alone.get(file)?];
        (Arc::ptr_eq(&target.root, root) && target.choice.given.could_serve_a_model()).then(|| {
            self.alone.remove(file);
            target.choice = Arc::clone(choice);
            target.mirrored()
        })
    }

    fn add(
        &mut self,
        Owner { root, relative, stem }: &Owner<'_>,
        (file, mirrored): (&Path, Option<&Path>),
        choice: &Arc<Choice>,
    ) -> PathBuf {
        let private = || {
            let mut name = stem.clone().into_os_string();
            name.extend(["_".as_ref(), file.file_stem().unwrap_or_default()]);
            PathBuf::from(name)
        };
        let stem = mirrored.map_or_else(private, |it| it.with_extension(""));
        let role = choice.given.role.unwrap_or_default();
        let mut names = (0..).map(|attempt| match attempt {
            0 => stem.with_added_extension(KTX2),
            1 => stem.with_added_extension(format!("{role}.{KTX2}")),
            _ => stem.with_added_extension(format!("{role}{attempt}.{KTX2}")),
        });
        let is_free = |it: &PathBuf| self.taken.insert(hash_path(&absolute(&root.output.join(it))));
        let output = names.find(is_free).unwrap_or_default();
        let parts = Parts {
            sources: vec![file.to_owned()],
            output: Some(output.as_path().into()),
            piece: Piece::ModelImage,
            ..Parts::default()
        };
        let relative = mirrored.unwrap_or(relative).into();
        let target = Target::new(Arc::clone(root), relative, Arc::clone(choice));
        self.targets.push(Target { parts: Some(Box::new(parts)), ..target });
        output
    }
}
