//! Work on the rayon pool, behind a handle that can be polled, waited on or awaited.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::sync::lock;

/// Asks work to stop, from any thread. Clones share one flag, which is never cleared.
///
/// ```
/// let token = dxtc::CancelToken::new();
/// let for_the_stop_button = token.clone();
/// for_the_stop_button.cancel();
/// assert!(token.is_cancelled());
/// ```
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the work to stop.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether this token or a clone of it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

/// Work that is under way on other threads.
///
/// Poll it with [`is_finished`](Self::is_finished), block on it with [`wait`](Self::wait), or
/// `.await` it under any executor. It runs whether or not it is polled, and dropping the handle
/// lets it run on. A panic in the work resumes in whoever takes the result.
///
/// ```
/// use dxtc::image::RgbaImage;
/// use dxtc::{Codec, Options};
///
/// let task = Codec::cpu().spawn_encode(RgbaImage::new(64, 64), &Options::default());
/// while !task.is_finished() {
///     // Draw a frame.
///     # std::thread::yield_now();
/// }
/// assert_eq!(task.wait()?.len(), 16 * 16 * 16);
/// # Ok::<(), dxtc::Error>(())
/// ```
#[must_use = "the result is lost unless the task is waited on or awaited"]
pub struct Task<T> {
    shared: Arc<Shared<T>>,
    cancel: CancelToken,
}

struct Shared<T> {
    slot: Mutex<Slot<T>>,
    done: Condvar,
}

enum Slot<T> {
    Running(Option<Waker>),
    Finished(std::thread::Result<Result<T>>),
    Taken,
}

impl<T> Slot<T> {
    fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    fn take(&mut self) -> Result<T> {
        match std::mem::replace(self, Self::Taken) {
            Self::Finished(outcome) => outcome.unwrap_or_else(|panic| resume_unwind(panic)),
            _ => panic!("the task's result was taken already"),
        }
    }
}

impl<T: Send + 'static> Task<T> {
    pub(super) fn spawn(
        cancel: CancelToken,
        work: impl FnOnce(&CancelToken) -> Result<T> + Send + 'static,
    ) -> Self {
        let shared =
            Arc::new(Shared { slot: Mutex::new(Slot::Running(None)), done: Condvar::new() });
        let task = Self { shared: Arc::clone(&shared), cancel: cancel.clone() };
        rayon::spawn_fifo(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&cancel)));
            let before = std::mem::replace(&mut *lock(&shared.slot), Slot::Finished(outcome));
            shared.done.notify_all();
            if let Slot::Running(Some(waker)) = before {
                waker.wake();
            }
        });
        task
    }
}

impl<T> Task<T> {
    /// Whether [`wait`](Self::wait) would return at once.
    pub fn is_finished(&self) -> bool {
        !lock(&self.shared.slot).is_running()
    }

    /// Asks the work to stop, and returns at once. The call that made the task documents how soon
    /// it stops.
    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    /// Blocks until the work ends.
    ///
    /// # Errors
    /// Those of the blocking call, or [`Error::Cancelled`].
    pub fn wait(self) -> Result<T> {
        while !self.is_finished() {
            // On a thread of the pool, the task may be queued on this very thread, so run queued
            // work.
            if rayon::yield_now() != Some(rayon::Yield::Executed) {
                let slot = lock(&self.shared.slot);
                let nap = Duration::from_millis(50);
                drop(self.shared.done.wait_timeout_while(slot, nap, |slot| slot.is_running()));
            }
        }
        lock(&self.shared.slot).take()
    }
}

impl<T> Future for Task<T> {
    type Output = Result<T>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<T>> {
        match &mut *lock(&self.shared.slot) {
            Slot::Running(waker) => {
                *waker = Some(context.waker().clone());
                Poll::Pending
            }
            finished => Poll::Ready(finished.take()),
        }
    }
}

impl<T> std::fmt::Debug for Task<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Task").field("finished", &self.is_finished()).finish_non_exhaustive()
    }
}
