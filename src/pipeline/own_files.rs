//! Sets aside the files of an input that dxtc itself made from that input, so that an output is
//! never taken for a source by accident. dxtc's textures that were made from anything else are
//! sources like any other.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use xxhash_rust::xxh3::xxh3_64;

use super::paths::{folder_bytes, real};
use super::stamp::{Stamp, is_same_file};
use super::state::Ledger;
use super::target::Root;
use crate::container::{Container, FileKind};
use crate::model::ModelKind;
use crate::sync::parallel_map;
use crate::texture::Texture;

pub(super) struct OwnFiles<'a> {
    pub root: &'a Root,
    pub ledger: &'a Ledger,
    /// The real paths of all inputs of the build.
    pub inputs: &'a HashSet<PathBuf>,
    /// Gives the path of a file's output within the output folder, unless the rules skip it.
    pub output_of: &'a dyn Fn(&Path) -> Option<PathBuf>,
    /// Whether a rule packs files, so that an output may have another name than its sources.
    pub has_packs: bool,
}

/// What a state says of a file that is still as it was written.
#[derive(Clone, Copy, PartialEq)]
enum Made {
    Unknown,
    FromInputs,
    Elsewhere,
}

struct File<'a> {
    relative: &'a Path,
    made: Made,
    is_own: OnceCell<bool>,
    is_source: bool,
    is_guess: bool,
}

impl OwnFiles<'_> {
    /// Takes the outputs out of `found`, which is sorted. Returns each, and whether it is only
    /// guessed to be one.
    pub fn set_aside(&self, found: &mut Vec<Box<Path>>) -> Vec<(Box<Path>, bool)> {
        if !self.has_packs && are_distinct_images(found) {
            return Vec::new();
        }
        let made = self.ask_states(found);
        let file = |(relative, made): (_, Made)| {
            let is_own = if made == Made::Unknown { OnceCell::new() } else { true.into() };
            File { relative, made, is_own, is_source: made != Made::FromInputs, is_guess: false }
        };
        let mut files: Vec<_> = found.iter().map(|it| &**it).zip(made).map(file).collect();
        self.drop_copies(&mut files);
        if self.root.in_place {
            self.drop_occupants(&mut files);
        }
        if self.root.is_named && self.root.is_folder {
            self.drop_joined(&mut files);
        }
        self.drop_twins(&mut files);
        let (are_sources, are_guesses): (Vec<_>, Vec<_>) =
            files.iter().map(|it| (it.is_source, (!it.is_source).then_some(it.is_guess))).unzip();
        let mut are_sources = are_sources.into_iter();
        let outputs = found.extract_if(.., |_| are_sources.next() == Some(false));
        outputs.zip(are_guesses.into_iter().flatten()).collect()
    }

    /// Says for each model whether a state shows that it was made from the inputs.
    pub fn are_made_from_inputs(&self, models: &[Box<Path>]) -> Vec<bool> {
        self.ask_states(models).into_iter().map(|made| made == Made::FromInputs).collect()
    }

    fn is_own(&self, file: &File<'_>) -> bool {
        *file.is_own.get_or_init(|| {
            rank(file.relative).is_some()
                && self.ledger.is_own(&self.root.source.join(file.relative))
        })
    }

    fn ask_states(&self, found: &[Box<Path>]) -> Vec<Made> {
        let Self { root, ledger, inputs, .. } = *self;
        let in_folder = |files: &[Box<Path>]| {
            let states = OnceCell::new();
            let source_of = |relative: &Path| {
                let is_output = is_texture(relative) || ModelKind::from_path(relative).is_some();
                (is_output && root.is_folder).then_some(())?;
                let path = root.source.join(relative);
                let states = states.get_or_init(|| ledger.above(path.parent().unwrap_or(&path)));
                states.entries(relative).find_map(|(state, entry)| {
                    let source = state.resolve(&entry.origin.as_ref()?.source());
                    let stamp = Stamp::of(&path).ok()?;
                    state.confirm(entry.output, &stamp, std::slice::from_ref(&path)).map(|_| source)
                })
            };
            let judge = |source: Option<PathBuf>| match source {
                None => (Made::Unknown, None),
                Some(source) if source.ancestors().any(|it| inputs.contains(it)) => {
                    (Made::FromInputs, Some(source))
                }
                Some(_) => (Made::Elsewhere, None),
            };
            files.iter().map(|file| source_of(file)).map(judge).collect::<Vec<_>>()
        };
        let folders = found.chunk_by(|a, b| folder_bytes(a) == folder_bytes(b));
        let verdicts = parallel_map(folders, |files| Vec::from_iter(in_folder(files)));
        let verdicts: Vec<_> = verdicts.into_iter().flatten().collect();
        // A folder that was built in place, and has since lost all its sources, is one of textures.
        let is_left =
            |(_, source): &(_, Option<PathBuf>)| source.as_ref().is_some_and(|it| !it.exists());
        let is_converted =
            verdicts.iter().all(is_left) && !real(&root.output).starts_with(real(&root.source));
        verdicts
            .into_iter()
            .map(|(made, _)| if is_converted { Made::Elsewhere } else { made })
            .collect()
    }

    /// Drops each of our files that is named after a file of the user's. It lies beside that file
    /// or, where no state tells, in a subfolder that mirrors the input, as `pc/ui/a.dds` does for
    /// `ui/a.png`.
    fn drop_copies(&self, files: &mut [File<'_>]) {
        let sources = || files.iter().filter(|file| file.is_source);
        let packs = sources().filter(|_| self.has_packs).filter_map(|file| {
            (self.output_of)(file.relative).filter(|output| stem(output) != stem(file.relative))
        });
        let packs: Vec<_> = packs.collect();
        let packs: HashSet<_> = packs.iter().map(|output| stem(output)).collect();
        let mut by_stem: Vec<_> = sources().map(|file| (stem(file.relative), file)).collect();
        by_stem.sort_by_key(|&(stem, _)| stem);

        // This gives `Some(0)` for a file that lies beside its source.
        let find_source = |file: &File<'_>| {
            let own_stem = stem(file.relative);
            let folders =
                (1..own_stem.len()).filter(|&at| char::from(own_stem[at - 1]) == MAIN_SEPARATOR);
            let mirrored = folders.filter(|_| file.made == Made::Unknown).map(|at| &own_stem[at..]);
            std::iter::once(own_stem).chain(mirrored).position(|name| {
                let from = by_stem.partition_point(|&(other, _)| other < name);
                let mut others = by_stem[from..].iter().take_while(|&&(other, _)| other == name);
                packs.contains(name) && is_texture(file.relative) && self.is_own(file)
                    || others.any(|(_, other)| {
                        !std::ptr::eq(*other, file) && self.is_own(file) && !self.is_own(other)
                    })
            })
        };
        let places: Vec<_> = files
            .iter()
            .map(|it| Some(it).filter(|it| it.is_source).and_then(find_source))
            .collect();
        for (file, place) in files.iter_mut().zip(places) {
            if let Some(place) = place {
                (file.is_source, file.is_guess) = (false, place > 0);
            }
        }
    }

    /// Among outputs that lie beside their sources, drops the textures that would be their own
    /// output. One of the user's is dropped only if another file has it as its output too, and that
    /// file then fails unless it may overwrite it.
    fn drop_occupants(&self, files: &mut [File<'_>]) {
        if !files.iter().any(|file| file.is_source && is_texture(file.relative)) {
            return;
        }
        let output_of =
            |file: &File<'_>| (self.output_of)(file.relative).filter(|_| file.is_source);
        let outputs: Vec<_> = files.iter().map(output_of).collect();
        let is_itself = |(file, output): (&File<'_>, &Option<PathBuf>)| {
            output.as_ref().is_some_and(|it| stem(it) == stem(file.relative))
                && output.as_ref().and_then(Container::from_path)
                    == Container::from_path(file.relative)
        };
        let are_themselves: Vec<_> = files.iter().zip(&outputs).map(is_itself).collect();
        let others = outputs.iter().zip(&are_themselves).filter(|&(_, is_itself)| !is_itself);
        let taken: HashSet<_> = others.filter_map(|(output, _)| output.as_deref()).collect();
        // With nothing else in the folder, the user meant to convert these, and is told why not.
        let has_others = self.root.is_folder && are_themselves.contains(&false);
        for (file, _) in files.iter_mut().zip(are_themselves).filter(|&(_, is_itself)| is_itself) {
            file.is_source = match taken.contains(file.relative) {
                true => !self.root.is_folder && !self.is_own(file),
                false => !(has_others && self.is_own(file)),
            };
        }
    }

    /// In a folder that is joined into one file, drops what such a join wrote there before.
    fn drop_joined(&self, files: &mut [File<'_>]) {
        let has_images = !files.iter().all(|file| is_texture(file.relative));
        for file in files.iter_mut().filter(|file| is_texture(file.relative)) {
            let path = self.root.source.join(file.relative);
            let (is_output, is_joined) = (is_same_file(&path, &self.root.output), is_stack(&path));
            let is_left_over = is_output && (is_joined || has_images) || is_joined && has_images;
            file.is_source &= !(is_left_over && self.is_own(file));
        }
    }

    /// Of several files of ours with one name, keeps the one that the others are most likely made
    /// from.
    fn drop_twins(&self, files: &mut [File<'_>]) {
        let mut best: HashMap<&[u8], &File<'_>> = HashMap::new();
        for file in files.iter().filter(|it| it.is_source && is_texture(it.relative)) {
            let best = best.entry(stem(file.relative)).or_insert(file);
            if rank(file.relative) < rank(best.relative) {
                *best = file;
            }
        }
        if best.is_empty() {
            return;
        }
        let is_twin = |file: &File<'_>| {
            let best = best.get(stem(file.relative));
            best.is_some_and(|best| rank(best.relative) < rank(file.relative)) && self.is_own(file)
        };
        let twins: Vec<_> = files.iter().map(|file| file.is_source && is_twin(file)).collect();
        files.iter_mut().zip(twins).for_each(|(file, is_twin)| file.is_source &= !is_twin);
    }
}

/// Whether there is no texture, and no two files have one name in any folders. That is the usual
/// case, and rules out every kind of output at little cost.
fn are_distinct_images(found: &[Box<Path>]) -> bool {
    let name = |path: &Path| xxh3_64(path.file_stem().unwrap_or_default().as_encoded_bytes());
    let names = parallel_map(found, |path| (!is_texture(path)).then(|| name(path)));
    names.into_iter().collect::<Option<Vec<_>>>().is_some_and(|mut names| {
        names.sort_unstable();
        names.windows(2).all(|two| two[0] != two[1])
    })
}

fn is_texture(path: &Path) -> bool {
    Container::from_path(path).is_some()
}

/// Whether a file is a cube, an array or a volume.
pub(super) fn is_stack(path: &Path) -> bool {
    let info = Texture::probe(path).ok().flatten();
    info.is_some_and(|info| info.is_array || info.shape.images(0) > 1)
}

/// The order in which we make one kind of file from another, or `None` for a kind that is never
/// known to be ours.
fn rank(path: &Path) -> Option<u8> {
    match FileKind::by_extension(path)? {
        FileKind::Container(Container::Dds) => Some(0),
        FileKind::Container(Container::Ktx2) => Some(1),
        FileKind::Container(Container::Astc) => Some(2),
        FileKind::Image(image::ImageFormat::Png) | FileKind::EXR => Some(3),
        _ => None,
    }
}

/// The bytes of a path without its extension.
fn stem(path: &Path) -> &[u8] {
    let bytes = path.as_os_str().as_encoded_bytes();
    let name = bytes.iter().rev().take(bytes.len() - folder_bytes(path).len());
    &bytes[..bytes.len() - name.copied().position(|byte| byte == b'.').map_or(0, |at| at + 1)]
}
