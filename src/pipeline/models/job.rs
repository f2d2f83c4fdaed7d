//! Makes the models that are out of date. Several are in memory at once, so that their images share
//! a batch.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use xxhash_rust::xxh3::xxh3_64;

use super::images::{Loaded, Work};
use super::survey::open;
use crate::codec::{Backend, Codec};
use crate::error::{Error, Result};
use crate::model::{Chunks, Document};
use crate::pipeline::delivery::Delivery;
use crate::pipeline::state::Contents;
use crate::pipeline::target::Outline;
use crate::sync::{lock, parallel_map};

/// The most models that are in memory at once, and the share of the budget that their files may fill.
const MOST_MODELS: usize = 64;
const SHARE_OF_BUDGET: u64 = 16;

type Listener<'a> = &'a (dyn Fn(&Delivery<'_>, Option<&Error>, Backend) + Sync);

/// Those of one model's outputs that are out of date, with its own file last.
struct Job<'a, 'b> {
    outputs: Vec<&'b mut Delivery<'a>>,
    outline: &'a Outline,
}

/// `failed` has the textures that could not be written, which no model may then refer to.
pub(in crate::pipeline) fn build(
    codec: &Codec,
    deliveries: Vec<&mut Delivery<'_>>,
    failed: &HashSet<PathBuf>,
    on_end: Listener<'_>,
) {
    let Some(options) = deliveries.first().map(|it| &it.context.build.batch_options) else {
        return;
    };
    let (mut rest, mut jobs, mut bytes) = (deliveries.into_iter().peekable(), Vec::new(), 0);
    while let Some(first) = rest.next().filter(|_| !options.is_cancelled()) {
        let Some(model) = first.target.model() else { continue };
        bytes += first.target.source_stamp.map_or(0, |it| it.len);
        let is_its =
            |it: &&mut Delivery<'_>| it.target.model().is_some_and(|it| Arc::ptr_eq(it, model));
        let outputs =
            [first].into_iter().chain(std::iter::from_fn(|| rest.next_if(is_its))).collect();
        match &**model {
            Ok(outline) => jobs.push(Job { outputs, outline }),
            Err(error) => {
                outputs.iter().for_each(|it: &&mut _| on_end(it, Some(error), Backend::Cpu))
            }
        }
        let is_full = jobs.len() == MOST_MODELS || bytes > options.memory_budget / SHARE_OF_BUDGET;
        if is_full || rest.peek().is_none() {
            build_together(codec, std::mem::take(&mut jobs), failed, on_end);
            bytes = 0;
        }
    }
}

fn build_together(
    codec: &Codec,
    mut jobs: Vec<Job<'_, '_>>,
    failed: &HashSet<PathBuf>,
    on_end: Listener<'_>,
) {
    let Some(build) = jobs.first().map(|it| it.outputs[0].context.build) else { return };
    let mut files = vec![Vec::new(); jobs.len()];
    let mut loaded: Vec<_> = jobs.iter().map(|_| None).collect();
    let places = jobs.iter_mut().zip(files.iter_mut().zip(&mut loaded));
    let mut works = parallel_map(places, |(job, (file, loaded))| {
        Work::new(loaded.insert(job.load(file, failed)?), &job.path(), build.limits)
    });

    let all =
        works.iter_mut().enumerate().filter_map(|(number, it)| Some((number, it.as_mut().ok()?)));
    let (owners, mut images): (Vec<_>, Vec<_>) =
        all.flat_map(|(number, work)| work.jobs.iter_mut().map(move |it| (number, it))).unzip();
    let on_gpu = Mutex::new(HashSet::new());
    let report = codec.encode_batch(&mut images, &build.batch_options, |progress| {
        lock(&on_gpu).extend((progress.backend == Backend::Gpu).then_some(owners[progress.index]));
    });
    if report.cancelled > 0 {
        return;
    }
    report.failed.into_iter().rev().for_each(|(index, error)| works[owners[index]] = Err(error));

    parallel_map(jobs.into_iter().zip(works).enumerate(), |(number, (mut job, work))| {
        let backend = if lock(&on_gpu).contains(&number) { Backend::Gpu } else { Backend::Cpu };
        let error = work.and_then(|it| job.write(&it)).err().map(|it| it.in_file(job.path()));
        // The fault is reported once, with the last output. Any other that it stopped says so.
        let stopped = |it: &Delivery<'_>| Error::CannotWrite {
            path: it.target.output(),
            cause: Error::invalid_request("its model failed").into(),
        };
        let last = job.outputs.len() - 1;
        for (place, output) in job.outputs.iter().enumerate() {
            let own = (place < last && output.entry().is_none()).then(|| stopped(output));
            on_end(output, if place < last { own.as_ref() } else { error.as_ref() }, backend);
        }
    });
}

fn read(path: &Path, most: u64) -> Result<Vec<u8>> {
    let read = || {
        let ((file, len), mut bytes) = (open(path)?, Vec::new());
        bytes.try_reserve_exact(usize::try_from(len.min(most)).unwrap_or(usize::MAX))?;
        file.take(most).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error: io::Error| Error::from(error).in_file(path))
}

impl<'a> Job<'a, '_> {
    fn path(&self) -> PathBuf {
        self.outputs[0].target.source()
    }

    /// `file` is filled with the model's own bytes.
    fn load<'f>(&mut self, file: &'f mut Vec<u8>, failed: &HashSet<PathBuf>) -> Result<Loaded<'f>>
    where
        'a: 'f,
    {
        let Outline { hash, files, images, .. } = self.outline;
        let mut own_files = images.iter().filter_map(|it| it.file.as_ref());
        if let Some((_, output)) = own_files.find(|it| failed.contains(&it.1)) {
            return Err(Error::invalid_request(format!("its image {} failed", output.display())));
        }
        self.outputs.iter().try_for_each(|it| it.check_place())?;
        let loaded = self.outputs[0].read_sources(|_, paths| {
            *file = read(&paths[0], u32::MAX.into())?;
            let chunks = Chunks::of(file)?;
            if xxh3_64(chunks.json) != *hash {
                return Err(io::Error::other("it changed while it was being read").into());
            }
            let document = Document::parse(chunks.json)?;
            // An image that has an output of its own is read by that one's job.
            let wanted = document.wanted()?;
            let apart: HashSet<_> = wanted
                .iter()
                .zip(images)
                .filter(|it| it.1.file.is_some())
                .map(|it| it.0.image)
                .collect();
            let contents = document
                .load(chunks, &|name, most| read(&files[name], most), |it| !apart.contains(&it))?;
            Ok(Loaded { document, contents, images })
        })?;
        let source = self.outputs[0].source;
        self.outputs.iter_mut().for_each(|it| it.source = source);
        Ok(loaded)
    }

    fn write(&mut self, work: &Work<'_>) -> Result<()> {
        let rewritten = work.finish(&self.outline.layout)?;
        self.outputs.iter().try_for_each(|it| it.check_place())?;
        self.outputs.iter_mut().try_for_each(|output| {
            let (bytes, contents) = match output.target.buffer() {
                Some(buffer) => (&rewritten.buffers[buffer], Contents::NONE),
                None => (&rewritten.model, Contents::of_model(work.roles())),
            };
            output.write(|file| Ok(file.write_all(bytes)?), |_| contents)
        })
    }
}
