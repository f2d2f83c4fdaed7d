//! A target that is out of date, as a job of a batch.

use std::path::{Path, PathBuf};

use super::build::Build;
use super::loss::Loss;
use super::output::replace_output;
use super::record::{Built, Outcome, Subject};
use super::reporter::Reporter;
use super::stamp::{HashingWriter, Stamp, version};
use super::state::{Contents, Entry, Fingerprint, Ledger};
use super::tags::SourceTags;
use super::target::Target;
use crate::batch::{BatchJob, measure_source};
use crate::codec::Backend;
use crate::container::ownership::check_replaceable;
use crate::error::{Error, Result};
use crate::process::TextureOptions;
use crate::sync::parallel_map;
use crate::texture::{Shape, Texture};

/// What the jobs of a pass share.
pub(super) struct Context<'a> {
    pub build: &'a Build,
    pub ledger: &'a Ledger,
    pub reporter: &'a Reporter<'a>,
}

pub(super) struct TargetJob<'a> {
    pub target: &'a Target,
    context: &'a Context<'a>,
    /// The source as it was when it was loaded.
    source: Fingerprint,
    tags: SourceTags,
    losses: Vec<Loss>,
    reason: Option<&'static str>,
    /// The output's entry in the state once it is written, and its length.
    written: Option<Box<(Entry, u64)>>,
}

impl<'a> TargetJob<'a> {
    pub fn new(target: &'a Target, context: &'a Context<'a>) -> Self {
        let (source, tags) = Default::default();
        Self { target, context, source, tags, losses: Vec::new(), reason: None, written: None }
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

    /// Reports the job without running it. It fails only if its output's place is taken, or the
    /// header of a source is bad.
    pub fn report_dry_run(&self) {
        let bad_source = self.target.sources().iter().find_map(|it| Texture::probe(it).err());
        self.report(bad_source.or_else(|| self.check_place().err()).as_ref(), Backend::Cpu);
    }

    /// Checks that the output would replace no file of the user's, unless the user said it may.
    fn check_place(&self) -> Result<()> {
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

    /// `decode` writes one image of a cube, an array or a volume, and that must not come back in
    /// place of them all.
    fn check_round_trip(&self, texture: &Texture) -> Result<()> {
        if self.target.choice.given.likeness.is_none() {
            return Ok(());
        }
        let path = self.target.output();
        let old = Texture::probe(&path).ok().flatten().map_or(1, |info| info.shape.images(0));
        if old == 1 || texture.shape().images(0) > 1 {
            return Ok(());
        }
        let cause = Error::invalid_request(format!(
            "it holds {old} images, and the source only one: join them all as a cube, an array or \
             a volume"
        ));
        Err(Error::CannotWrite { path, cause: cause.into() })
    }

    /// Opens all sources, and stacks or packs them.
    fn open_all(&mut self, paths: &[PathBuf]) -> Result<Texture> {
        let (target, limits) = (self.target, &self.context.build.limits);
        let in_output = |error: Error| error.in_file(target.output());
        if target.stack().is_some() {
            limits.check_texels(self.texels()).map_err(in_output)?;
        }
        let keeps_profile = self.options().applies_profiles();
        let open = |path| {
            Texture::open_with(path, limits)
                .map(|it| if keeps_profile { it } else { it.without_profile() })
        };
        let mut parts = parallel_map(paths, open).into_iter().collect::<Result<Vec<_>>>()?;
        let missing = parts.iter().map(Texture::missing_levels).enumerate().filter(|it| it.1 > 0);
        self.losses.extend(missing.map(|(part, missing)| Loss::Levels { part, missing }));
        let joined = match (target.stack(), target.settings().pack) {
            (Some(stack), _) => stack.join(parts),
            (None, Some(packing)) => Texture::pack(packing, parts),
            (None, None) => Ok(parts.remove(0)),
        };
        joined.map_err(|error| match error {
            Error::PartMismatch { index, .. } => error.in_file(&paths[index]),
            _ if paths.len() == 1 => error.in_file(&paths[0]),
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
        let options = self.target.settings().write_options;
        let options = if self.options().asks_for_rdo() { options.zstd(true) } else { options };
        options.packing_memory(texels, self.options())
    }

    fn options(&self) -> &TextureOptions {
        &self.target.settings().options
    }

    fn load(&mut self) -> Result<Texture> {
        // The files are read twice, to hash and to decode, rather than kept in memory beside their
        // images. One that cannot be hashed gives its error when it is opened.
        let target = self.target;
        let paths = target.sources();
        let is_recorded = self.target.root.state.is_some() && paths.iter().all(|it| it.is_file());
        let before = is_recorded.then(|| Stamp::of_all(&paths)).flatten();
        let fingerprint = before.and_then(|stamp| Fingerprint::read(&paths, &stamp).ok());
        let texture = self.open_all(&paths)?;
        self.check_place()?;
        let holds = target.settings().container.check_source(&texture, self.options());
        holds.map_err(|cause| Error::CannotWrite { path: target.output(), cause: cause.into() })?;
        let fits = self.options().check_size(texture.shape, &self.context.build.limits);
        fits.map_err(|error| self.encode_error(error))?;
        // If a file changed between the two reads, the hash may not match the image. It is then
        // not recorded, and the next run builds the output again.
        self.source = fingerprint.filter(|_| Stamp::of_all(&paths) == before).unwrap_or_default();
        self.tags = SourceTags::of(&texture);
        Ok(texture)
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        let (target, settings) = (self.target, self.target.settings());
        self.check_round_trip(&texture)?;
        let write_options = settings.write_options_for(self.tags.needs_dx10(&texture));
        // This is measured first, so that a failure leaves the old output as it was.
        let is_optimised = settings.options.optimizes(texture.format());
        let measured = (is_optimised && !write_options.packs(texture.format))
            .then(|| texture.packed_len(&write_options).map_err(|it| it.in_file(target.output())))
            .transpose()?;
        let (mut hash, mut len) = (0, 0);
        let stamp = replace_output(&target.output(), |file| {
            let mut file = HashingWriter::new(file);
            texture.write(&mut file, &write_options)?;
            (hash, len) = file.hash_and_len();
            // Encoding can take long enough for somebody to save a file there.
            let is_as_planned =
                version(Stamp::of(&target.output()).ok()) == version(target.output_stamp);
            if is_as_planned { Ok(()) } else { self.check_place().map_err(Error::into_cause) }
        })?;
        self.losses.extend(self.tags.losses(&texture, (&settings.options, write_options)));
        let packed_len = is_optimised.then(|| measured.map_or(len, |it| it as u64));
        let Shape { width, height, levels, .. } = texture.shape();
        let (storage, role) = (texture.written_storage(&write_options)?, texture.role());
        self.reason = texture.findings.reason;
        let rdo = texture.rdo_strength();
        let contents = Contents { storage, role, width, height, levels, packed_len, rdo };
        let output = Fingerprint { hash, version: stamp.version };
        let (source, losses, origin) = (self.source, self.losses[..].into(), target.origin());
        let entry = Entry { settings: target.key(), source, output, contents, losses, origin };
        self.context.reporter.append_to_state(&target.root, target.name, &entry);
        self.written = Some(Box::new((entry, len)));
        Ok(())
    }

    fn encode_error(&self, error: Error) -> Error {
        error.in_file(self.target.source())
    }
}
