//! The arguments once they are known to agree: where outputs go, and what the flags set.

use std::path::{Path, is_separator};

use dxtc::{Container, Texture};

use super::Args;
use super::settings::Settings;
use crate::failure::{Result, refuse};

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    BesideInputs,
    Folder(&'a Path),
    File(&'a Path),
}

/// One texture from several inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stack {
    Cube,
    Array,
    Volume,
}

impl Stack {
    pub fn join(self, parts: Vec<Texture>) -> dxtc::Result<Texture> {
        match self {
            Self::Cube => Texture::cube(parts),
            Self::Array => Texture::array(parts),
            Self::Volume => Texture::volume(parts),
        }
    }
}

pub struct Request<'a> {
    pub args: &'a Args,
    pub destination: Destination<'a>,
    pub stack: Option<Stack>,
    pub flags: Settings,
}

impl<'a> Request<'a> {
    pub fn new(args: &'a Args) -> Result<Self> {
        let stacks =
            [(args.cube, Stack::Cube), (args.array, Stack::Array), (args.volume, Stack::Volume)];
        let stack = stacks.into_iter().find_map(|(on, stack)| on.then_some(stack));
        let one_texture = stack.is_some() || matches!(&args.inputs[..], [one] if !one.is_dir());
        let destination = match &args.output {
            Some(path) => destination(path, one_texture, args.settings.container.is_some())?,
            None => Destination::BesideInputs,
        };

        let mut flags = args.settings;
        if let Some(rivals) = flags.rivals() {
            refuse!("{rivals}");
        }
        if let Destination::File(path) = destination {
            if let Some(named) = Container::from_path(path)
                && *flags.container.get_or_insert(named) != named
            {
                refuse!("--container differs from the extension of {}", path.display());
            }
        } else if stack.is_some() {
            refuse!("--cube, --array and --volume make one file: name it with -o FILE.dds");
        }
        Ok(Self { args, destination, stack, flags: flags.with_container_decided()? })
    }
}

fn destination(path: &Path, one_texture: bool, has_container: bool) -> Result<Destination<'_>> {
    let shown = path.display();
    if path.is_dir() {
        return Ok(Destination::Folder(path));
    }
    let has_slash = path.to_string_lossy().ends_with(is_separator);
    // Without its slash, which would hide a file of that name.
    let exists = path.components().as_path().exists();
    let is_texture = !has_slash && Container::from_path(path).is_some();
    let is_device = exists && !has_slash && !path.is_file();
    let may_be_file = one_texture && !has_slash && (exists || path.extension().is_some());
    if is_texture && !one_texture {
        refuse!(
            "{shown} is one file, but the input is a folder or several files: name a folder, or \
             join them with --cube, --array or --volume"
        );
    } else if is_texture || (may_be_file && (has_container || is_device)) {
        Ok(Destination::File(path))
    } else if may_be_file {
        refuse!(
            "cannot tell what to write as {shown}: end it in .dds or .ktx2, give --container, or \
             end it in / for a folder"
        );
    } else if exists {
        refuse!("{shown} is not a folder");
    } else {
        Ok(Destination::Folder(path))
    }
}
