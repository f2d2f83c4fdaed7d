//! A target that is out of date, as a job of a batch.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::build::Stack;
use super::output::replace_output;
use super::plan::Plan;
use super::record::{Built, Outcome, Subject};
use super::reporter::Reporter;
use super::stamp::{HashingWriter, Stamp};
use super::state::{Contents, Entry, Fingerprint};
use super::target::Target;
use crate::batch::BatchJob;
use crate::codec::Backend;
use crate::error::{Error, Result};
use crate::process::TextureOptions;
use crate::texture::{Limits, Texture};

/// What the jobs of a pass share.
pub(super) struct Context<'a> {
    pub plan: &'a Plan,
    pub limits: Limits,
    pub reporter: &'a Reporter<'a>,
}

pub(super) struct TargetJob<'a> {
    target: &'a Target,
    context: &'a Context<'a>,
    /// The source as it was when it was loaded.
    source: Fingerprint,
    /// The output once it is written, with the version of its stamp.
    written: Option<(Built, u64)>,
}

impl<'a> TargetJob<'a> {
    pub fn new(target: &'a Target, context: &'a Context<'a>) -> Self {
        Self { target, context, source: Fingerprint::default(), written: None }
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
        self.context
            .reporter
            .file(Subject::Target(self.target, self.context.plan.parts()), outcome);
    }

    /// Reports the job without running it. It fails only if the header of a source is bad.
    pub fn report_dry_run(&self) {
        let error = self.sources().iter().find_map(|source| Texture::probe(source).err());
        self.report(error.as_ref(), Backend::Cpu);
    }

    fn sources(&self) -> Vec<PathBuf> {
        self.context.plan.parts().map_or_else(|| vec![self.target.source()], <[_]>::to_vec)
    }

    /// Opens a source. If its decoder panics, only this job fails.
    fn open(&self, path: &Path) -> Result<Texture> {
        catch_unwind(AssertUnwindSafe(|| Texture::open_with(path, &self.context.limits)))
            .unwrap_or_else(|_| Err(Error::corrupt("image", "its decoder crashed").in_file(path)))
    }

    fn open_stack(&self, stack: Stack, paths: &[PathBuf]) -> Result<Texture> {
        let in_output = |error: Error| error.in_file(self.target.output());
        self.context.limits.check_texels(self.texels()).map_err(in_output)?;
        let parts: Vec<_> = paths.par_iter().map(|path| self.open(path)).collect();
        stack.join(parts.into_iter().collect::<Result<_>>()?).map_err(|error| match error {
            Error::PartMismatch { index, .. } => error.in_file(&paths[index]),
            _ => in_output(error),
        })
    }
}

impl BatchJob for TargetJob<'_> {
    type Error = Error;

    fn texels(&self) -> u64 {
        let probe = |path: &PathBuf| catch_unwind(|| Texture::probe(path).ok()?).ok()?;
        let texels = |path| probe(path).map_or(0, |info| info.shape.texels());
        self.sources().iter().map(texels).fold(0, u64::saturating_add)
    }

    fn options(&self) -> &TextureOptions {
        &self.target.settings.options
    }

    fn load(&mut self) -> Result<Texture> {
        if let Some((stack, paths)) = &self.context.plan.stack {
            return self.open_stack(*stack, paths);
        }
        let path = self.target.source();
        if self.target.root.state.is_none() || !path.is_file() {
            return self.open(&path);
        }
        // The file is read twice, to hash and to decode, rather than kept in memory beside its
        // image.
        let in_source = |error| Error::Io(error).in_file(&path);
        let before = Stamp::of(&path).map_err(in_source)?;
        let fingerprint = Fingerprint::read(&path, &before).map_err(in_source)?;
        let texture = self.open(&path)?;
        // If the file changed between the two reads, the hash may not match the image. It is then
        // not recorded, and the next run builds the output again.
        if Stamp::of(&path).is_ok_and(|after| after == before) {
            self.source = fingerprint;
        }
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
        let (mut hash, mut len) = (0, 0);
        let stamp = replace_output(&target.output(), |file| {
            let mut file = HashingWriter::new(file);
            texture.write(&mut file, &settings.write_options)?;
            (hash, len) = file.hash_and_len();
            Ok(())
        })?;
        let (shape, format) = (texture.shape(), texture.format().expect("it was compressed"));
        let contents =
            Contents { format, width: shape.width, height: shape.height, levels: shape.levels };
        let output = Fingerprint { hash, version: stamp.version };
        let entry = Entry { settings: settings.key, source: self.source, output, contents };
        reporter.append_to_state(target, entry);
        self.written = Some((Built { contents, len }, stamp.version));
        Ok(())
    }

    fn encode_error(&self, error: Error) -> Error {
        error.in_file(self.target.source())
    }
}
