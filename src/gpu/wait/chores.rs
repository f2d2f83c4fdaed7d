//! A [`Crew`] of whichever threads have time to help.
//!
//! A parallel loop of rayon's would not do. A thread that waits in one steals other calls, and those
//! could wait in turn for the buffers that it holds. Here a thread waits only for pieces that others
//! have begun.

use std::ops::Range;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::gpu::crew::{Crew, Job};
use crate::sync::lock;

#[derive(Default)]
pub(crate) struct Chores<'w> {
    /// A place is reused once its job has ended.
    jobs: Mutex<Vec<Option<Posted<'w>>>>,
    piece_ended: Condvar,
}

struct Posted<'w> {
    job: Job<'w>,
    waiting: Range<usize>,
    running: usize,
}

/// A piece that has begun. It ends when this is dropped, even by a panic.
struct Running<'c, 'w> {
    chores: &'c Chores<'w>,
    place: usize,
}

/// The chores, and a function that asks another thread to [`help`](Chores::help) with them.
pub(crate) struct Calling<'c, 'w> {
    pub chores: &'c Chores<'w>,
    pub helpers: usize,
    pub call: &'c (dyn Fn() + Sync),
}

impl<'w> Chores<'w> {
    /// Does pieces of any job until none is waiting.
    pub fn help(&self) {
        while self.do_piece(None) {}
    }

    /// Does a piece of the job in this place, or of any, and says whether there was one.
    fn do_piece(&self, only: Option<usize>) -> bool {
        let mut jobs = lock(&self.jobs);
        let taken = jobs.iter_mut().enumerate().find_map(|(place, posted)| {
            let posted = posted.as_mut().filter(|_| only.is_none_or(|it| it == place))?;
            let piece = posted.waiting.next()?;
            posted.running += 1;
            Some((place, piece, posted.job.clone()))
        });
        drop(jobs);
        let Some((place, piece, job)) = taken else { return false };
        let running = Running { chores: self, place };
        job(piece);
        // The job holds buffers, so it is let go first. Its owner then has the last handle.
        drop((job, running));
        true
    }

    fn run(&self, count: usize, job: Job<'w>, call_for_help: impl FnOnce()) {
        let mut jobs = lock(&self.jobs);
        let place = jobs.iter().position(Option::is_none).unwrap_or_else(|| {
            jobs.push(None);
            jobs.len() - 1
        });
        jobs[place] = Some(Posted { job, waiting: 0..count, running: 0 });
        drop(jobs);
        call_for_help();
        while self.do_piece(Some(place)) {}
        let jobs = self.piece_ended.wait_while(lock(&self.jobs), |jobs| {
            jobs[place].as_ref().is_some_and(|it| it.running > 0)
        });
        jobs.unwrap_or_else(PoisonError::into_inner)[place] = None;
    }
}

impl Drop for Running<'_, '_> {
    fn drop(&mut self) {
        if let Some(posted) = &mut lock(&self.chores.jobs)[self.place] {
            posted.running -= 1;
            if posted.running == 0 {
                self.chores.piece_ended.notify_all();
            }
        }
    }
}

/// This is for threads that come by to help unasked.
impl<'w> Crew<'w> for Chores<'w> {
    fn each(&self, count: usize, job: Job<'w>) {
        self.run(count, job, || ());
    }
}

impl<'w> Crew<'w> for Calling<'_, 'w> {
    fn each(&self, count: usize, job: Job<'w>) {
        self.chores.run(count, job, || (1..count).take(self.helpers).for_each(|_| (self.call)()));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Barrier};

    use super::*;

    #[test]
    fn pieces_run_on_all_threads_at_once_and_each_only_once() {
        let (done, together) = (&Mutex::new(Vec::new()), &Barrier::new(4));
        let chores = &Chores::default();
        std::thread::scope(|scope| {
            let crew = Calling { chores, helpers: 3, call: &|| _ = scope.spawn(|| chores.help()) };
            let job = move |piece| {
                if piece < 4 {
                    together.wait();
                }
                lock(done).push(piece);
            };
            crew.each(100, Arc::new(job));
            lock(done).sort_unstable();
            assert!(lock(done).iter().copied().eq(0..100));
        });
    }
}
