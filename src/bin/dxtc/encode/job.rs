//! One stale output, as a job of the library's batch.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use dxtc::{Backend, BatchJob, Texture, TextureOptions};
use rayon::prelude::*;

use super::Args;
use super::plan::Item;
use super::report::{Outcome, Report};
use super::request::Stack;
use super::state::{Contents, Record, Seen};
use crate::atomic;
use crate::failure::{Failure, Result};
use crate::stamp::{HashingWriter, Stamp};

/// What the jobs of a run share.
pub struct Context<'a> {
    pub args: &'a Args,
    pub stack: Option<&'a (Stack, Vec<PathBuf>)>,
    pub report: &'a Report<'a>,
}

impl Context<'_> {
    /// An output is good without its record, so failing to keep one is only a warning.
    pub fn record(&self, item: &Item, record: Record) {
        if let Some(state) = &item.root.state
            && let Err(error) = state.append(item.name, record)
        {
            self.report.warn_of_state(state.path(), &error);
        }
    }
}

pub struct Job<'a> {
    item: &'a Item,
    context: &'a Context<'a>,
    /// The source as it was loaded.
    source: Seen,
    /// What was written, its length, and its stamp's version.
    written: Option<(Contents, u64, u64)>,
}

impl<'a> Job<'a> {
    pub fn new(item: &'a Item, context: &'a Context<'a>) -> Self {
        Self { item, context, source: Seen::default(), written: None }
    }

    pub fn written_version(&self) -> Option<u64> {
        self.written.map(|(.., version)| version)
    }

    pub fn report(&self, error: Option<&Failure>, backend: Backend) {
        let outcome = match (error, self.written) {
            (Some(error), _) => Outcome::Failed(error),
            (None, Some((contents, len, _))) => Outcome::Encoded(contents, len, backend),
            (None, None) => Outcome::WouldEncode,
        };
        self.context.report.file(self.item, self.parts(), outcome);
    }

    /// Reports the job as far as its sources' headers foretell it.
    pub fn rehearse(&self) {
        let fault = self.sources().iter().find_map(|source| Texture::probe(source).err());
        self.report(fault.map(Failure::from).as_ref(), Backend::Cpu);
    }

    fn parts(&self) -> Option<&[PathBuf]> {
        self.context.stack.map(|(_, parts)| &parts[..])
    }

    fn sources(&self) -> Vec<PathBuf> {
        self.parts().map_or_else(|| vec![self.item.source()], <[_]>::to_vec)
    }

    /// A decoder that panics on a strange file costs that file alone.
    fn open(&self, path: &Path) -> Result<Texture> {
        catch_unwind(AssertUnwindSafe(|| self.context.args.common.open(path)))
            .unwrap_or_else(|_| Err(Failure::at(path, "the image's decoder crashed")))
    }

    fn open_stack(&self, stack: Stack, paths: &[PathBuf]) -> Result<Texture> {
        let (texels, limit) = (self.texels(), self.context.args.common.max_texels);
        if texels > limit {
            let cause = format!("its {texels} texels are above the limit of {limit}");
            return Err(Failure::at(&self.item.output(), cause + " (--max-texels raises it)"));
        }
        let parts: Vec<_> = paths.par_iter().map(|path| self.open(path)).collect();
        stack.join(parts.into_iter().collect::<Result<_>>()?).map_err(|error| match error {
            dxtc::Error::PartMismatch { index, .. } => Failure::at(&paths[index], error),
            _ => Failure::at(&self.item.output(), error),
        })
    }
}

impl BatchJob for Job<'_> {
    type Error = Failure;

    fn texels(&self) -> u64 {
        let probe = |path: &PathBuf| catch_unwind(|| Texture::probe(path).ok()?).ok()?;
        let texels = |path| probe(path).map_or(0, |info| info.shape.texels());
        self.sources().iter().map(texels).fold(0, u64::saturating_add)
    }

    fn options(&self) -> &TextureOptions {
        &self.item.recipe.options
    }

    fn load(&mut self) -> Result<Texture> {
        if let Some((stack, paths)) = self.context.stack {
            return self.open_stack(*stack, paths);
        }
        let path = self.item.source();
        if self.item.root.state.is_none() || !path.is_file() {
            return self.open(&path);
        }
        // The file is read twice rather than held in memory beside its image.
        let before = Stamp::of(&path).map_err(|error| Failure::at(&path, error))?;
        let seen = Seen::read(&path, &before).map_err(|error| Failure::at(&path, error))?;
        let texture = self.open(&path)?;
        // If it changed meanwhile, the hash may not be that of the image: the next run rebuilds.
        if Stamp::of(&path).is_ok_and(|after| after == before) {
            self.source = seen;
        }
        Ok(texture)
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        let Item { root, recipe, .. } = self.item;
        // Were the run killed before the real record, the next would take the output for a source.
        if root.in_place && root.state.as_ref().is_some_and(|it| it.get(self.item.name).is_none()) {
            self.context.record(self.item, Record::CLAIM);
        }
        let (mut hash, mut len) = (0, 0);
        let stamp = atomic::replace(&self.item.output(), |file| {
            let mut file = HashingWriter::new(file);
            texture.write(&mut file, &recipe.write_options)?;
            (hash, len) = file.hash_and_len();
            Ok(())
        })?;
        let (shape, format) = (texture.shape(), texture.format().expect("it was compressed"));
        let contents =
            Contents { format, width: shape.width, height: shape.height, levels: shape.levels };
        let output = Seen { hash, version: stamp.version };
        let record = Record { recipe: recipe.key, source: self.source, output, contents };
        self.context.record(self.item, record);
        self.written = Some((contents, len, stamp.version));
        Ok(())
    }
}
