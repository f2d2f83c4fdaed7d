//! A target that is out of date, as a job of a batch.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::event::Warning;
use super::output::replace_output;
use super::record::{Built, Outcome, Subject};
use super::reporter::Reporter;
use super::stamp::{HashingWriter, Stamp};
use super::state::{Contents, Entry, Fingerprint};
use super::tags::SourceTags;
use super::target::Target;
use crate::batch::{BatchJob, measure_source};
use crate::codec::Backend;
use crate::error::{Error, Result};
use crate::process::TextureOptions;
use crate::texture::{Limits, Shape, Texture};

/// What the jobs of a pass share.
pub(super) struct Context<'a> {
    pub limits: Limits,
    pub reporter: &'a Reporter<'a>,
}

pub(super) struct TargetJob<'a> {
    target: &'a Target,
    context: &'a Context<'a>,
    /// The source as it was when it was loaded.
    source: Fingerprint,
    tags: SourceTags,
    /// The output once it is written, with the version of its stamp.
    written: Option<(Built, u64)>,
}

impl<'a> TargetJob<'a> {
    pub fn new(target: &'a Target, context: &'a Context<'a>) -> Self {
        Self {
            target,
            context,
            source: Fingerprint::default(),
            tags: SourceTags::default(),
            written: None,
        }
    }

    pub fn written_version(&self) -> Option<u64> {
        self.written.map(|(_, version)| version)
    }

    pub fn report(&self, error: Option<&Error>, backend: Backend) {
        let outcome = match (error, self.written) {
            (Some(error), _) => Outcome::Failed(error),
            (None, Some((built, _))) => Outcome::Encoded(built, backend),
            (None, None) => Outcome::WouldEncode,
        };
        self.context.reporter.file(Subject::Target(self.target), outcome);
    }

    /// Reports the job without running it. It fails only if the header of a source is bad.
    pub fn report_dry_run(&self) {
        let error = self.target.sources().iter().find_map(|source| Texture::probe(source).err());
        self.report(error.as_ref(), Backend::Cpu);
    }

    fn uses_rdo(&self) -> bool {
        self.options().blocks.rdo > 0
    }

    fn open(&self, path: &Path) -> Result<Texture> {
        let texture = Texture::open_with(path, &self.context.limits)?;
        if let Some(warning) = Warning::for_missing_levels(path, texture.missing_levels()) {
            self.context.reporter.warn(&warning);
        }
        Ok(texture)
    }

    /// Opens all sources, and stacks or packs them.
    fn open_all(&self, paths: &[PathBuf]) -> Result<Texture> {
        let stack = self.target.parts.as_ref().and_then(|parts| parts.stack);
        let in_output = |error: Error| error.in_file(self.target.output());
        let open_parts = || {
            let parts: Vec<_> = paths.par_iter().map(|path| self.open(path)).collect();
            parts.into_iter().collect::<Result<Vec<_>>>()
        };
        let joined = match (stack, self.target.settings.pack) {
            (Some(stack), _) => {
                self.context.limits.check_texels(self.texels()).map_err(in_output)?;
                stack.join(open_parts()?)
            }
            (None, Some(packing)) => Texture::pack(packing, open_parts()?),
            (None, None) => self.open(&paths[0]),
        };
        joined.map_err(|error| match error {
            Error::PartMismatch { index, .. } => error.in_file(&paths[index]),
            _ => in_output(error),
        })
    }
}

impl BatchJob for TargetJob<'_> {
    type Error = Error;

    fn texels(&self) -> u64 {
        self.texels_and_memory().0
    }

    fn texels_and_memory(&self) -> (u64, u64) {
        let options = self.options();
        let measure = |path: &PathBuf| measure_source(path, options);
        let add = |a: (u64, u64), b: (u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
        self.target.sources().iter().map(measure).fold((0, 0), add)
    }

    fn store_memory(&self, texels: u64) -> u64 {
        // Under RDO, an output without Zstandard is packed too, to measure it.
        let options = self.target.settings.write_options;
        options.zstd(options.is_zstd() || self.uses_rdo()).packing_memory(texels, self.options())
    }

    fn options(&self) -> &TextureOptions {
        &self.target.settings.options
    }

    fn load(&mut self) -> Result<Texture> {
        // The files are read twice, to hash and to decode, rather than kept in memory beside their
        // images. One that cannot be hashed gives its error when it is opened.
        let paths = self.target.sources();
        let is_recorded = self.target.root.state.is_some() && paths.iter().all(|it| it.is_file());
        let before = is_recorded.then(|| Stamp::of_all(&paths)).flatten();
        let fingerprint = before.and_then(|stamp| Fingerprint::read(&paths, &stamp).ok());
        let texture = self.open_all(&paths)?;
        let fits = self.options().check_size(texture.shape, &self.context.limits);
        fits.map_err(|error| self.encode_error(error))?;
        // If a file changed between the two reads, the hash may not match the image. It is then
        // not recorded, and the next run builds the output again.
        self.source = fingerprint.filter(|_| Stamp::of_all(&paths) == before).unwrap_or_default();
        self.tags =
            SourceTags::of(&texture, self.options()).map_err(|error| self.encode_error(error))?;
        Ok(texture)
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        let (target @ Target { root, settings, .. }, reporter) =
            (self.target, self.context.reporter);
        // A new output among the sources is claimed before it is written. If the process is killed
        // just after writing it, the next run then does not mistake it for a source.
        if root.in_place && root.state.as_ref().is_some_and(|it| it.get(target.name).is_none()) {
            reporter.append_to_state(target, Entry::CLAIM);
        }
        let write_options = settings.write_options_for(self.tags.needs_dx10(&texture));
        // This is measured first, so that a failure leaves the old output as it was.
        let is_optimised = settings.options.optimizes(texture.format());
        let measured = (is_optimised && !write_options.is_zstd())
            .then(|| texture.packed_len(&write_options).map_err(|it| it.in_file(target.output())))
            .transpose()?;
        let (mut hash, mut len) = (0, 0);
        let stamp = replace_output(&target.output(), |file| {
            let mut file = HashingWriter::new(file);
            texture.write(&mut file, &write_options)?;
            (hash, len) = file.hash_and_len();
            Ok(())
        })?;
        let source = target.source();
        let losses = self.tags.losses(&source, &texture, (&settings.options, write_options));
        losses.for_each(|warning| reporter.warn(&warning));
        if self.uses_rdo() && !is_optimised {
            reporter.warn_once(&Warning::RdoUnused { format: texture.unit().name() });
        }
        let packed_len = is_optimised.then(|| measured.map_or(len, |it| it as u64));
        let Shape { width, height, levels, .. } = texture.shape();
        let contents = Contents { unit: texture.unit(), width, height, levels, packed_len };
        let output = Fingerprint { hash, version: stamp.version };
        let entry = Entry { settings: settings.key, source: self.source, output, contents };
        reporter.append_to_state(target, entry);
        self.written = Some((Built { contents, len, clipping: self.tags.clipping }, stamp.version));
        Ok(())
    }

    fn encode_error(&self, error: Error) -> Error {
        error.in_file(self.target.source())
    }
}
