//! A texture that is out of date, as a job of a batch.

use std::path::PathBuf;

use super::delivery::Delivery;
use super::loss::Loss;
use super::settings::ResolvedSettings;
use super::state::Contents;
use super::tags::SourceTags;
use crate::batch::{BatchJob, measure_source};
use crate::error::{Error, Result};
use crate::process::TextureOptions;
use crate::sync::parallel_map;
use crate::texture::{Shape, Texture};

pub(super) struct TextureJob<'a, 'b> {
    pub delivery: &'b mut Delivery<'a>,
    /// Its settings once it is loaded, if those depend on its source.
    own: Option<Box<ResolvedSettings>>,
    tags: SourceTags,
}

impl<'a, 'b> TextureJob<'a, 'b> {
    pub fn new(delivery: &'b mut Delivery<'a>) -> Self {
        Self { delivery, own: None, tags: SourceTags::default() }
    }

    fn settings(&self) -> &ResolvedSettings {
        self.own.as_deref().unwrap_or(self.delivery.target.settings())
    }

    /// `decode` writes one image of a cube, an array or a volume, and that must not come back in
    /// place of them all.
    fn check_round_trip(&self, texture: &Texture) -> Result<()> {
        if self.delivery.target.choice.given.likeness.is_none() {
            return Ok(());
        }
        let path = self.delivery.target.output();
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
}

/// Opens all sources, and stacks or packs them.
fn open_all(delivery: &mut Delivery<'_>, paths: &[PathBuf]) -> Result<Texture> {
    let (target, limits) = (delivery.target, &delivery.context.build.limits);
    let (options, in_output) =
        (&target.settings().options, |it: Error| it.in_file(target.output()));
    if target.stack().is_some() {
        limits.check_texels(measure(paths, options).0).map_err(in_output)?;
    }
    let keeps_profile = options.applies_profiles();
    let open = |path| {
        Texture::open_with(path, limits)
            .map(|it| if keeps_profile { it } else { it.without_profile() })
    };
    let mut parts = parallel_map(paths, open).into_iter().collect::<Result<Vec<_>>>()?;
    let missing = parts.iter().map(Texture::missing_levels).enumerate().filter(|it| it.1 > 0);
    delivery.losses.extend(missing.map(|(part, missing)| Loss::Levels { part, missing }));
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

fn measure(paths: &[PathBuf], options: &TextureOptions) -> (u64, u64) {
    let add = |a: (u64, u64), b: (u64, u64)| (a.0.saturating_add(b.0), a.1.saturating_add(b.1));
    paths.iter().map(|path| measure_source(path, options)).fold((0, 0), add)
}

impl BatchJob for TextureJob<'_, '_> {
    type Error = Error;

    fn texels(&self) -> u64 {
        self.texels_and_memory().0
    }

    fn texels_and_memory(&self) -> (u64, u64) {
        measure(&self.delivery.target.sources(), self.options())
    }

    fn store_memory(&self, texels: u64) -> u64 {
        // Under RDO, an output without Zstandard is packed too, to measure it.
        let options = self.settings().write_options;
        let options = if self.options().asks_for_rdo() { options.zstd(true) } else { options };
        options.packing_memory(texels, self.options())
    }

    fn options(&self) -> &TextureOptions {
        &self.settings().options
    }

    fn load(&mut self) -> Result<Texture> {
        let (target, texture) = (self.delivery.target, self.delivery.read_sources(open_all)?);
        self.delivery.check_place()?;
        let own = target.choice.for_source(&texture).map_err(|it| self.encode_error(it))?;
        self.own = own.map(Box::new);
        let holds = self.settings().container.check_source(&texture, self.options());
        holds.map_err(|cause| Error::CannotWrite { path: target.output(), cause: cause.into() })?;
        let fits = self.options().check_size(texture.shape, &self.delivery.context.build.limits);
        fits.map_err(|error| self.encode_error(error))?;
        self.tags = SourceTags::of(&texture);
        Ok(texture)
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        let target = self.delivery.target;
        let settings = self.own.as_deref().unwrap_or(target.settings());
        let texture = settings.finish(texture);
        self.check_round_trip(&texture)?;
        let write_options = settings.write_options_for(self.tags.needs_dx10(&texture));
        // This is measured first, so that a failure leaves the old output as it was.
        let is_optimised = settings.options.optimizes(texture.format());
        let measured = (is_optimised && !write_options.packs(texture.format))
            .then(|| texture.packed_len(&write_options).map_err(|it| it.in_file(target.output())))
            .transpose()?;
        let storage = texture.written_storage(&write_options);
        let storage =
            storage.map_err(|it| Error::CannotWrite { path: target.output(), cause: it.into() })?;
        // `premultiply` may have led to another format than the one that was named.
        let loads = target.choice.given.check_loads(storage, texture.shape, settings.container);
        loads.map_err(|error| self.encode_error(error))?;
        self.delivery.losses.extend(self.tags.losses(&texture, (&settings.options, write_options)));
        self.delivery.reason = texture.findings.reason;
        let Shape { width, height, levels, .. } = texture.shape();
        let describe = |len| Contents {
            storage,
            role: texture.role(),
            width,
            height,
            levels,
            packed_len: is_optimised.then(|| measured.map_or(len, |it| it as u64)),
            rdo: texture.rdo_strength(),
            ..Contents::NONE
        };
        self.delivery.write(|file| texture.write(file, &write_options), describe)
    }

    fn encode_error(&self, error: Error) -> Error {
        error.in_file(self.delivery.target.source())
    }
}
