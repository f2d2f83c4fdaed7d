//! Runs the jobs of a batch on the rayon pool.

use std::collections::HashSet;
use std::sync::Mutex;

use super::job::BatchJob;
use super::options::BatchOptions;
use super::queue::{Entry, Group, JobQueue};
use super::task::CancelToken;
use crate::codec::{Backend, Codec};
use crate::error::Error;
use crate::sync::{lock, parallel_map};
use crate::texture::Texture;

/// A job that has just ended, and how far its batch has come.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress<'a, J: BatchJob> {
    /// The job.
    pub job: &'a J,
    /// Its place among the jobs given.
    pub index: usize,
    /// Why it failed, if it did.
    pub error: Option<&'a J::Error>,
    /// Where it was compressed.
    pub backend: Backend,
    /// The jobs that have ended, this one included.
    pub done: usize,
    /// All jobs.
    pub total: usize,
    /// The texels of the jobs that have ended, which tell the time left better than their number.
    pub texels_done: u64,
    /// The texels of all jobs.
    pub texels_total: u64,
}

/// What became of a batch's jobs. Each is counted once.
#[derive(Debug)]
#[non_exhaustive]
#[must_use = "jobs may have failed"]
pub struct BatchReport<E = Error> {
    /// The jobs whose textures were stored.
    pub encoded: usize,
    /// The index and the error of each job that failed, in order.
    pub failed: Vec<(usize, E)>,
    /// The jobs that were left undone because the batch was cancelled.
    pub cancelled: usize,
}

pub(super) fn encode_batch<J: BatchJob>(
    codec: &Codec,
    jobs: &mut [J],
    options: &BatchOptions,
    progress: impl Fn(Progress<'_, J>) + Sync,
) -> BatchReport<J::Error> {
    let on_gpu = Mutex::new(HashSet::new());
    let note = |it: Progress<'_, J>| {
        if it.error.is_none() && it.backend == Backend::Gpu {
            lock(&on_gpu).insert(it.index);
        }
        progress(it);
    };
    let mut report = run_jobs(codec, jobs.iter_mut().enumerate().collect(), options, &note);
    if codec.has_mismatch() {
        // What that GPU made before it was caught is made again, even in a cancelled batch.
        let on_gpu = std::mem::take(&mut *lock(&on_gpu));
        let again = jobs.iter_mut().enumerate().filter(|(index, _)| on_gpu.contains(index));
        let options = BatchOptions { cancel: None, ..options.clone() };
        let failed = run_jobs(&Codec::cpu(), again.collect(), &options, &|_| ()).failed;
        report.encoded -= failed.len();
        report.failed.extend(failed);
        report.failed.sort_by_key(|&(index, _)| index);
    }
    report
}

/// Runs each job once. Each comes with its index.
pub(crate) fn run_jobs<J: BatchJob>(
    codec: &Codec,
    jobs: Vec<(usize, &mut J)>,
    options: &BatchOptions,
    progress: &(dyn Fn(Progress<'_, J>) + Sync),
) -> BatchReport<J::Error> {
    let total = jobs.len();
    let cancel = options.cancel.clone().unwrap_or_default();
    let queue = JobQueue::new(jobs, options, &cancel);
    codec.router.expect(queue.work());
    let run = Run {
        codec,
        total,
        texels_total: queue.texels(),
        queue: Mutex::new(queue),
        cancel,
        progress,
        done: Mutex::default(),
        failed: Mutex::new(Vec::new()),
    };
    rayon::scope(|scope| run.work(scope));
    let done = lock(&run.done).jobs;
    let mut failed = std::mem::take(&mut *lock(&run.failed));
    failed.sort_by_key(|&(index, _)| index);
    BatchReport { encoded: done - failed.len(), failed, cancelled: total - done }
}

/// The jobs that have ended.
#[derive(Clone, Copy, Default)]
struct Done {
    jobs: usize,
    texels: u64,
}

struct Run<'a, J: BatchJob> {
    codec: &'a Codec,
    queue: Mutex<JobQueue<'a, J>>,
    cancel: CancelToken,
    progress: &'a (dyn Fn(Progress<'_, J>) + Sync),
    total: usize,
    texels_total: u64,
    done: Mutex<Done>,
    failed: Mutex<Vec<(usize, J::Error)>>,
}

impl<'a, J: BatchJob> Run<'a, J> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        if let Some(first) = self.admit() {
            self.work_from(first, scope);
        }
    }

    /// Encodes groups until none is admitted. A thread must never block for memory or for a free
    /// slot, because rayon may have suspended another job on it. Instead, whichever thread finishes
    /// a group starts all the groups that then fit.
    fn work_from<'s>(&'s self, first: Group<'a, J>, scope: &rayon::Scope<'s>) {
        let mut next = Some(first);
        while let Some(Group { entries, bytes, threads }) = next {
            while let Some(other) = self.admit() {
                scope.spawn(move |scope| self.work_from(other, scope));
            }
            self.encode(entries, threads);
            lock(&self.queue).release(bytes);
            next = self.admit();
        }
    }

    fn admit(&self) -> Option<Group<'a, J>> {
        if self.cancel.is_cancelled() {
            return None;
        }
        lock(&self.queue).admit(|options| self.codec.router.filling_texels(options))
    }

    fn encode(&self, entries: Vec<Entry<'a, J>>, threads: usize) {
        let all = Mutex::new(Vec::new());
        for_each(entries, threads, |entry| match self.cancel.is_cancelled() {
            true => {}
            false => match entry.job.load() {
                Ok(source) => lock(&all).push((entry, source)),
                Err(error) => self.finish(entry, Err(error), Backend::Cpu),
            },
        });
        let mut rest = std::mem::take(&mut *lock(&all));
        // Loading may have changed a job's options.
        while let Some((first, _)) = rest.first() {
            let options = first.job.options().clone();
            let alike = rest.extract_if(.., |(entry, _)| *entry.job.options() == options);
            self.encode_loaded(alike.collect(), threads);
        }
    }

    fn encode_loaded(&self, (loaded, sources): (Vec<Entry<'a, J>>, Vec<Texture>), threads: usize) {
        let Some(first) = loaded.first().filter(|_| !self.cancel.is_cancelled()) else { return };
        let options = first.job.options();
        let (textures, backend): (Vec<_>, _) = self.codec.tracking_backend(|codec| {
            match codec.encode_textures(&sources, options) {
                Ok(textures) => textures.into_iter().map(Ok).collect(),
                Err(error) if sources.len() == 1 => vec![Err(error)],
                // Encode them one at a time, so that only the job at fault gets the error.
                Err(_) => {
                    sources.iter().map(|source| codec.encode_texture(source, options)).collect()
                }
            }
        });
        drop(sources);
        for_each(loaded.into_iter().zip(textures).collect(), threads, |(entry, texture)| {
            let stored = match texture {
                Ok(texture) => entry.job.store(texture),
                Err(error) => Err(entry.job.encode_error(error)),
            };
            self.finish(entry, stored, backend);
        });
    }

    fn finish(&self, entry: Entry<'a, J>, result: Result<(), J::Error>, backend: Backend) {
        let Done { jobs: done, texels: texels_done } = {
            let mut done = lock(&self.done);
            *done = Done { jobs: done.jobs + 1, texels: done.texels.saturating_add(entry.texels) };
            *done
        };
        (self.progress)(Progress {
            job: entry.job,
            index: entry.index,
            error: result.as_ref().err(),
            backend,
            done,
            total: self.total,
            texels_done,
            texels_total: self.texels_total,
        });
        if let Err(error) = result {
            lock(&self.failed).push((entry.index, error));
        }
    }
}

/// Does work on each item, on at most this many threads at once.
fn for_each<T: Send>(items: Vec<T>, threads: usize, work: impl Fn(T) + Sync) {
    let items = Mutex::new(items.into_iter());
    let next = || lock(&items).next();
    parallel_map(0..threads, |_| std::iter::from_fn(next).for_each(&work));
}
