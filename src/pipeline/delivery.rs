//! An output on its way to its file: whose file is in its place, writing it, and reporting on it.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::build::Build;
use super::loss::Loss;
use super::output::replace_output;
use super::record::{Built, Outcome, Subject};
use super::reporter::Reporter;
use super::stamp::{HashingWriter, Stamp, version};
use super::state::{Contents, Entry, Fingerprint, Ledger};
use super::target::Target;
use crate::codec::Backend;
use crate::container::ownership::check_replaceable;
use crate::error::{Error, Result};
use crate::texture::Texture;

/// What the outputs of a pass share.
pub(super) struct Context<'a> {
    pub build: &'a Build,
    pub ledger: &'a Ledger,
    pub reporter: &'a Reporter<'a>,
}

pub(super) struct Delivery<'a> {
    pub target: &'a Target,
    pub context: &'a Context<'a>,
    /// The sources as they were when they were read.
    pub source: Fingerprint,
    pub losses: Vec<Loss>,
    /// Why it has its role.
    pub reason: Option<&'static str>,
    /// The output's entry in the state once it is written, and its length.
    written: Option<Box<(Entry, u64)>>,
}

impl<'a> Delivery<'a> {
    pub fn new(target: &'a Target, context: &'a Context<'a>) -> Self {
        let (source, losses) = Default::default();
        Self { target, context, source, losses, reason: None, written: None }
    }

    pub fn written_version(&self) -> Option<u64> {
        self.entry().map(|entry| entry.output.version)
    }

    pub fn entry(&self) -> Option<&Entry> {
        self.written.as_deref().map(|(entry, _)| entry)
    }

    pub fn report(&self, error: Option<&Error>, backend: Backend) {
        let outcome = match (error, self.written.as_deref()) {
            (Some(error), _) => Outcome::Failed(error),
            (None, Some(&(Entry { contents, .. }, len))) => Outcome::Encoded(
                Built { contents, len, losses: &self.losses, reason: self.reason },
                backend,
            ),
            (None, None) => Outcome::WouldEncode,
        };
        self.context.reporter.file(Subject::Target(self.target), outcome);
    }

    /// Reports the output without making it. It fails only if its place is taken, or the header of
    /// a source is bad.
    pub fn report_dry_run(&self) {
        let model = self.target.model();
        let images = if model.is_some() { Vec::new().into() } else { self.target.sources() };
        let error = images.iter().find_map(|it| Texture::probe(it).err());
        let error = error.or_else(|| self.check_place().err());
        self.report(
            model.and_then(|it| it.as_ref().as_ref().err()).or(error.as_ref()),
            Backend::Cpu,
        );
    }

    /// Checks that the output would replace no file of the user's, unless the user said it may.
    pub fn check_place(&self) -> Result<()> {
        let Target { root, name, .. } = self.target;
        if root.is_named || self.context.build.overwrite {
            return Ok(());
        }
        let is_vouched_for = |path: &Path| {
            let (state, stamp) = (root.state.as_ref()?, Stamp::of(path).ok()?);
            Some(state.vouches_for(state.get(*name)?.output, &stamp))
        };
        let is_own = |it: &Path| is_vouched_for(it) == Some(true) || self.context.ledger.is_own(it);
        check_replaceable(&self.target.output(), is_own)
    }

    /// Lets `read` open the sources, and notes what they were.
    pub fn read_sources<T>(
        &mut self,
        read: impl FnOnce(&mut Self, &[PathBuf]) -> Result<T>,
    ) -> Result<T> {
        // The files are read twice, to hash and to decode, rather than kept in memory beside their
        // images. One that cannot be hashed gives its error when it is opened.
        let paths = self.target.sources();
        let is_recorded = self.target.root.state.is_some() && paths.iter().all(|it| it.is_file());
        let before = is_recorded.then(|| Stamp::of_all(&paths)).flatten();
        let fingerprint = before.and_then(|stamp| Fingerprint::read(&paths, &stamp).ok());
        let read = read(self, &paths)?;
        // If a file changed between the two reads, the hash may not match the image. It is then
        // not recorded, and the next run builds the output again.
        self.source = fingerprint.filter(|_| Stamp::of_all(&paths) == before).unwrap_or_default();
        Ok(read)
    }

    /// Replaces the output with what `fill` writes, and appends it to the state. `describe` is
    /// given its length.
    pub fn write(
        &mut self,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
        describe: impl FnOnce(u64) -> Contents,
    ) -> Result<()> {
        let (target, mut hash, mut len) = (self.target, 0, 0);
        let stamp = replace_output(&target.output(), |file| {
            let mut file = HashingWriter::new(file);
            fill(&mut file)?;
            (hash, len) = file.hash_and_len();
            // Encoding can take long enough for somebody to save a file there.
            let is_as_planned =
                version(Stamp::of(&target.output()).ok()) == version(target.output_stamp);
            if is_as_planned { Ok(()) } else { self.check_place().map_err(Error::into_cause) }
        })?;
        let (contents, output) = (describe(len), Fingerprint { hash, version: stamp.version });
        let (source, losses, origin) = (self.source, self.losses[..].into(), target.origin());
        let entry = Entry { settings: target.key(), source, output, contents, losses, origin };
        self.context.reporter.append_to_state(&target.root, target.name, &entry);
        self.written = Some(Box::new((entry, len)));
        Ok(())
    }
}
