//! Asks the table what an engine's loader would make of a file.

use super::table::{Flip, Profile, Recipe};
use crate::container::{Container, FileKind};
use crate::error::{Error, Result};
use crate::format::{Family, Format, Role};
use crate::process::Need;
use crate::texture::{Shape, Storage};

fn is_in(list: &str, storage: Storage) -> bool {
    let is_astc = storage.format().is_some_and(Format::is_astc);
    // Texels in a layout with no name of its own are called by their type.
    let has_name = storage.format().is_some() || storage.plain_format().is_some();
    has_name && list.split(' ').any(|name| name == storage.name() || name == "astc*" && is_astc)
}

fn name_of(container: Container) -> &'static str {
    FileKind::Container(container).name()
}

impl Profile {
    pub fn takes(&self, storage: Storage, container: Container) -> bool {
        self.formats.iter().any(|&(own, list)| own == container && is_in(list, storage))
    }

    pub fn flips(&self, storage: Storage) -> bool {
        let is_turned =
            storage.format().is_none_or(|it| matches!(it.info().family, Family::Dxt(_)));
        self.flip == Flip::Always || self.flip == Flip::UnlessDxt && !is_turned
    }

    fn refuse(&self, what: impl std::fmt::Display) -> Result<()> {
        Err(Error::invalid_request(format!("{} cannot load {what}", self.name)))
    }

    pub fn check_container(&self, container: Container) -> Result<()> {
        if self.formats.iter().any(|it| it.0 == container) {
            return Ok(());
        }
        let own: Vec<_> = self.formats.iter().map(|it| name_of(it.0)).collect();
        self.refuse(format_args!("{} files: it takes {}", name_of(container), own.join(" and ")))
    }

    /// `dx10` says that the header was asked for.
    pub fn check_format(&self, storage: Storage, container: Container, dx10: bool) -> Result<()> {
        self.check_container(container)?;
        let (name, file) = (storage.name(), name_of(container));
        if self.takes(storage, container) {
            return match self.dx10_formats {
                Some(list) if dx10 && !is_in(list, storage) => {
                    self.refuse(format_args!("{name} under the DX10 header"))
                }
                _ => Ok(()),
            };
        }
        match self.formats.iter().find(|it| is_in(it.1, storage)) {
            Some(&(other, _)) => {
                self.refuse(format_args!("{name} from {file}, but only from {}", name_of(other)))
            }
            None => {
                let list = self.formats.iter().find(|it| it.0 == container).map_or("", |it| it.1);
                let list = list.replace(' ', ", ").replace("astc*", "any ASTC");
                self.refuse(format_args!("{name}: in {file} it takes {list}"))
            }
        }
    }

    pub fn check_shape(&self, storage: Storage, shape: Shape) -> Result<()> {
        let Shape { width, height, depth, layers, faces, levels } = shape;
        let (name, footprint) = (storage.name(), storage.unit().footprint());
        let kinds = [(faces, "a cube"), (layers, "an array"), (depth, "a volume")];
        for ((count, kind), list) in kinds.into_iter().zip(self.shapes) {
            match list.filter(|list| count > 1 && !is_in(list, storage)) {
                Some("") => return self.refuse(kind),
                Some(list) => {
                    let list = list.replace(' ', ", ");
                    return self.refuse(format_args!("{kind} in {name}, but only in {list}"));
                }
                None => {}
            }
        }
        if !footprint.divides((width, height)) {
            self.refuse(format_args!("{name} at {width}x{height}, which is not whole blocks"))
        } else if self.whole_chains && levels > 1 && levels < shape.full_levels() {
            self.refuse(format_args!("{levels} mip levels: it takes one, or all of them"))
        } else {
            Ok(())
        }
    }
}

impl Recipe {
    /// The format of most outputs in this container, for estimates that cannot wait for a source.
    pub fn likely_format(self, container: Container) -> Option<Format> {
        let all = self.candidates(Role::Data, Need::Channels { is_opaque: false }, false);
        let own = all.into_iter().find(|&it| self.profile.takes(it, container));
        own.and_then(Storage::format).or((container == Container::Astc).then_some(Format::Astc4x4))
    }

    /// The container that takes this format: the platform's own, if that will do.
    pub fn container_for(self, storage: Storage) -> Container {
        let all = std::iter::once(self.container).chain(self.profile.formats.iter().map(|it| it.0));
        all.into_iter().find(|&it| self.profile.takes(storage, it)).unwrap_or(self.container)
    }
}
