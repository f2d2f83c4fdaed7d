//! Many textures in one call, and calls that don't block the caller's thread.

mod job;
mod queue;
mod spawn;
mod task;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use job::{BatchJob, FileJob};
pub use task::{CancelToken, Task};

use self::queue::{Entry, Group, Queue};
use crate::{Backend, Codec, Error, Texture};

/// How much of the machine a batch may use, and how to stop it.
///
/// ```
/// let stop = dxtc::CancelToken::new();
/// let modest = dxtc::BatchOptions::new().jobs(2).memory_budget(256 << 20).cancel_token(&stop);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct BatchOptions {
    jobs: usize,
    memory_budget: u64,
    cancel: Option<CancelToken>,
}

impl BatchOptions {
    /// The default bound on memory: 2 GiB.
    pub const DEFAULT_MEMORY_BUDGET: u64 = 2 << 30;

    /// A job for each thread of the current rayon pool, within the default budget.
    pub const fn new() -> Self {
        Self { jobs: 0, memory_budget: Self::DEFAULT_MEMORY_BUDGET, cancel: None }
    }

    /// Sets the most jobs, or groups of small ones, that run at once; 0 is one for each thread.
    /// A job still spreads its own work over the whole pool.
    pub const fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = jobs;
        self
    }

    /// Sets the bytes that running jobs may hold together, reckoned at 10 a texel. A job that
    /// needs more than that runs alone.
    pub const fn memory_budget(mut self, bytes: u64) -> Self {
        self.memory_budget = bytes;
        self
    }

    /// Stops the batch when the token is cancelled. Jobs that are being compressed finish, and
    /// no other is started.
    pub fn cancel_token(mut self, token: &CancelToken) -> Self {
        self.cancel = Some(token.clone());
        self
    }
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self::new()
    }
}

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

impl Codec {
    /// Loads, compresses and stores many textures on the current rayon pool.
    ///
    /// The largest go first, and small ones with equal options share dispatches. A job that fails
    /// stops no other. `progress` is called as each job ends, on that job's thread.
    ///
    /// ```
    /// use dxtc::{BatchOptions, Codec, FileJob, Format};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = |name: &str| folder.path().join(name);
    /// # dxtc::image::RgbaImage::new(16, 16).save(path("oak.png"))?;
    /// let mut jobs = [
    ///     FileJob::new(path("oak.png"), path("oak.dds"), Format::Dxt5),
    ///     FileJob::new(path("missing.png"), path("missing.ktx2"), Format::Dxt1),
    /// ];
    /// let report = Codec::new().encode_batch(&mut jobs, &BatchOptions::new(), |progress| {
    ///     println!("{} of {}", progress.done, progress.total);
    /// });
    /// assert_eq!((report.encoded, report.failed[0].0), (1, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn encode_batch<J: BatchJob>(
        &self,
        jobs: &mut [J],
        options: &BatchOptions,
        progress: impl Fn(Progress<'_, J>) + Sync,
    ) -> BatchReport<J::Error> {
        let total = jobs.len();
        let cancel = options.cancel.clone().unwrap_or_default();
        let queue = Queue::new(jobs, options, &cancel);
        let run = Run {
            codec: self,
            total,
            texels_total: queue.texels(),
            queue: Mutex::new(queue),
            cancel,
            progress: &progress,
            done: Mutex::new((0, 0)),
            failed: Mutex::new(Vec::new()),
        };
        rayon::scope(|scope| run.work(scope));
        let done = lock(&run.done).0;
        let mut failed = std::mem::take(&mut *lock(&run.failed));
        failed.sort_by_key(|&(index, _)| index);
        BatchReport { encoded: done - failed.len(), failed, cancelled: total - done }
    }
}

struct Run<'a, J: BatchJob> {
    codec: &'a Codec,
    queue: Mutex<Queue<'a, J>>,
    cancel: CancelToken,
    progress: &'a (dyn Fn(Progress<'_, J>) + Sync),
    total: usize,
    texels_total: u64,
    /// Jobs and their texels.
    done: Mutex<(usize, u64)>,
    failed: Mutex<Vec<(usize, J::Error)>>,
}

impl<'a, J: BatchJob> Run<'a, J> {
    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        if let Some(first) = self.admit() {
            self.work_from(first, scope);
        }
    }

    /// No thread waits for memory or for a turn, since it may be holding up a job that it left
    /// for this one. Whoever finishes a group starts all that then fit.
    fn work_from<'s>(&'s self, first: Group<'a, J>, scope: &rayon::Scope<'s>) {
        let mut next = Some(first);
        while let Some(Group { entries, bytes }) = next {
            while let Some(other) = self.admit() {
                scope.spawn(move |scope| self.work_from(other, scope));
            }
            self.encode(entries);
            lock(&self.queue).release(bytes);
            next = self.admit();
        }
    }

    fn admit(&self) -> Option<Group<'a, J>> {
        if self.cancel.is_cancelled() {
            return None;
        }
        let on_gpu = self.codec.adapter().is_some();
        lock(&self.queue).admit(on_gpu)
    }

    fn encode(&self, entries: Vec<Entry<'a, J>>) {
        let (mut loaded, mut sources) = (Vec::new(), Vec::new());
        for entry in entries.into_iter().take_while(|_| !self.cancel.is_cancelled()) {
            match entry.job.load() {
                Ok(source) => {
                    sources.push(source);
                    loaded.push(entry);
                }
                Err(error) => self.finish(entry, Err(error), Backend::Cpu),
            }
        }
        let Some(first) = loaded.first().filter(|_| !self.cancel.is_cancelled()) else { return };
        let (codec, options) = (self.codec.clone(), first.job.options());
        let textures: Vec<Result<Texture, Error>> = match codec.encode_textures(&sources, options) {
            Ok(textures) => textures.into_iter().map(Ok).collect(),
            Err(error) if sources.len() == 1 => vec![Err(error)],
            // One at a time, the fault falls on the job that has it.
            Err(_) => sources.iter().map(|source| codec.encode_texture(source, options)).collect(),
        };
        drop(sources);
        for (entry, texture) in loaded.into_iter().zip(textures) {
            let stored = texture.map_err(Into::into).and_then(|texture| entry.job.store(texture));
            self.finish(entry, stored, codec.backend_used());
        }
    }

    fn finish(&self, entry: Entry<'a, J>, result: Result<(), J::Error>, backend: Backend) {
        let (done, texels_done) = {
            let mut done = lock(&self.done);
            *done = (done.0 + 1, done.1.saturating_add(entry.texels));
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

/// No guarded value is left half changed by a panic, so poison means nothing here.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
