//! The flags of `dxtc encode`, and the build that they describe.

use std::path::{Path, PathBuf, is_separator};

use dxtc::pipeline::{Build, ModelKind, Stack};
use dxtc::{BatchOptions, Container, Error};

use super::settings::SettingFlags;
use crate::cli::failure::{Failure, Result, describe, refuse};
use crate::cli::flags::Common;
use crate::cli::values::positive;

const JOIN: &str = "join them with --cube, --array, --volume or --pack";

#[derive(clap::Args)]
#[command(
    after_help = "Each flag under Engine, Blocks, Source, Mips and File is also a key of dxtc.toml. \
                        Flags override rules; write --flip=false to turn a rule's switch off."
)]
pub struct Args {
    /// Images, DDS, KTX2 or .astc files, glTF models, or folders to walk
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// FILE.dds, .ktx2, .astc, .glb or .gltf, or a folder, in which only what has changed is built
    /// again [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Make one cube of six faces (+X, -X, +Y, -Y, +Z, -Z, unless a folder or a wildcard lists
    /// them), or of one cross or strip
    #[arg(long, group = "shape")]
    cube: bool,
    /// Make one array of the inputs, in the order given
    #[arg(long, group = "shape")]
    array: bool,
    /// Make one volume of the inputs, front slice first, or of one strip
    #[arg(long, group = "shape")]
    volume: bool,
    #[command(flatten)]
    settings: SettingFlags,

    /// A file of rules [default: the nearest dxtc.toml in each source's folder or above it]
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    config: Option<PathBuf>,
    /// Read no dxtc.toml
    #[arg(long, conflicts_with = "config", help_heading = "Run")]
    no_config: bool,
    /// Build every output, changed or not
    #[arg(long, help_heading = "Run")]
    force: bool,
    /// Also replace files that dxtc did not write, or that were edited since
    #[arg(long, help_heading = "Run")]
    overwrite: bool,
    /// Remove dxtc's own outputs that no source makes any more
    #[arg(long, help_heading = "Run")]
    prune: bool,
    /// Keep building as files change, until interrupted
    #[arg(long, help_heading = "Run")]
    pub watch: bool,
    /// Say what would be built, with each file's rules and settings, and write nothing
    #[arg(short = 'n', long, conflicts_with = "watch", help_heading = "Run")]
    pub dry_run: bool,
    /// Print a line of JSON for each file
    #[arg(long, help_heading = "Run")]
    pub json: bool,
    /// Print no progress, warning or summary
    #[arg(long, help_heading = "Run")]
    pub quiet: bool,
    /// Say why each file has its role and where it ran, list orphaned outputs, and repeat the warnings
    /// of unchanged ones
    #[arg(short, long, conflicts_with = "quiet", help_heading = "Run")]
    pub verbose: bool,
    /// Use at most this many cores [default: all]
    #[arg(short, long, value_name = "N", value_parser = positive::<usize>, help_heading = "Run")]
    pub jobs: Option<usize>,
    /// The MiB that files in work may take together; a larger file runs alone
    #[arg(long, value_name = "MIB", value_parser = positive::<u64>, help_heading = "Run")]
    #[arg(default_value_t = BatchOptions::DEFAULT_MEMORY_BUDGET >> 20)]
    memory: u64,
    #[command(flatten, next_help_heading = "Run")]
    common: Common,
}

impl Args {
    pub fn to_build(&self) -> Result<Build> {
        let build = Build::new(&self.inputs)
            .settings(self.settings.0.clone())
            .force(self.force)
            .overwrite(self.overwrite)
            .prune(self.prune)
            .dry_run(self.dry_run)
            .backend(self.common.backend)
            .full_check(self.common.full_check)
            .limits(self.common.limits())
            .batch_options(BatchOptions::new().memory_budget(self.memory.saturating_mul(1 << 20)));
        let build = match &self.config {
            Some(file) => build.rules_file(file),
            None if self.no_config => build.no_rules(),
            None => build,
        };

        let stacks =
            [(self.cube, Stack::Cube), (self.array, Stack::Array), (self.volume, Stack::Volume)];
        let stack = stacks.into_iter().find_map(|(on, stack)| on.then_some(stack));
        let one_file = matches!(&self.inputs[..], [one] if !one.is_dir());
        let one_texture = one_file
            || stack.is_some()
            || self.settings.0.pack.is_some_and(|packing| packing.parts() > 1);
        let has_container = self.settings.0.container.is_some() || self.settings.0.like.is_some();
        let is_file = |path: &Path| names_a_file(path, one_texture, has_container);
        Ok(match (&self.output, stack) {
            (Some(path), Some(stack)) if is_file(path)? => build.output_stack(stack, path),
            (Some(path), Some(stack)) if one_file => build.output_folder(path).stack(stack),
            (None, Some(stack)) if one_file => build.stack(stack),
            (_, Some(_)) => {
                refuse!("--cube, --array and --volume make one file: name it with -o FILE.dds")
            }
            (Some(path), None) if self.may_be_packed_by_rules(path) => build.output_file(path),
            (Some(path), None) if is_file(path)? => build.output_file(path),
            (Some(path), None) => build.output_folder(path),
            (None, None) => build,
        })
    }

    /// Several files go into one texture if the rules pack them, which only the build finds out.
    fn may_be_packed_by_rules(&self, output: &Path) -> bool {
        self.inputs.len() > 1
            && !self.inputs.iter().any(|input| input.is_dir())
            && Container::from_path(output).is_some()
            && !output.is_dir()
            && !output.to_string_lossy().ends_with(is_separator)
    }

    /// Adds a hint to a conflict between several inputs that turned out not to be packed.
    pub fn explain(&self, error: Error) -> Failure {
        let is_named = self.output.as_ref().is_some_and(|path| self.may_be_packed_by_rules(path));
        match error {
            Error::OutputConflict { .. } if is_named => Failure::Usage(format!(
                "{}\nSeveral inputs need a folder, unless you {JOIN}.",
                describe(&error)
            )),
            error => error.into(),
        }
    }
}

/// Decides whether `-o` names a file or a folder, and refuses a path that could be either.
fn names_a_file(path: &Path, one_texture: bool, has_container: bool) -> Result<bool> {
    let shown = path.display();
    if path.is_dir() {
        return Ok(false);
    }
    let has_slash = path.to_string_lossy().ends_with(is_separator);
    // This drops a final slash, which would hide an existing file of that name.
    let exists = path.components().as_path().exists();
    let is_model = !has_slash && ModelKind::from_path(path).is_some();
    let is_texture = is_model || !has_slash && Container::from_path(path).is_some();
    let is_device = exists && !has_slash && !path.is_file();
    let may_be_file = one_texture && !has_slash && (exists || path.extension().is_some());
    if is_model && !one_texture {
        refuse!("{shown} is one model, but the input is a folder or several files: name a folder");
    } else if is_texture && !one_texture {
        refuse!(
            "{shown} is one file, but the input is a folder or several files: name a folder, or \
             {JOIN}"
        );
    } else if is_texture || (may_be_file && (has_container || is_device)) {
        Ok(true)
    } else if may_be_file {
        refuse!(
            "cannot tell what to write as {shown}: end it in .dds, .ktx2 or .glb, give --container, or \
             end it in / for a folder"
        );
    } else if exists {
        refuse!("{shown} is not a folder");
    } else {
        Ok(false)
    }
}
