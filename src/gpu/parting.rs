//! Lets a codec be dropped at once, while its thread is still in the driver.
//!
//! On Unix, `exit` runs the drivers' destructors while other threads go on, and a thread that is
//! loading or compiling then crashes the process. So the join is deferred to a thread-local
//! destructor of the thread that drops the codec. For the main thread, that runs just before the
//! drivers' destructors. Windows stops all other threads first.

use std::cell::RefCell;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A driver that takes longer than this is stuck, and waiting would only add a hang.
const PATIENCE: Duration = Duration::from_secs(30);

struct Stragglers(Vec<JoinHandle<()>>);

thread_local! {
    static STRAGGLERS: RefCell<Stragglers> = const { RefCell::new(Stragglers(Vec::new())) };
}

/// Leaves a thread that has been told to stop.
pub(super) fn leave(thread: JoinHandle<()>) {
    if cfg!(windows) {
        return;
    }
    // If this thread is ending already, the closure is dropped unused, and the wait is now.
    let mut new = Stragglers(vec![thread]);
    _ = STRAGGLERS.try_with(move |stragglers| {
        let threads = &mut stragglers.borrow_mut().0;
        threads.extract_if(.., |thread| thread.is_finished()).for_each(|thread| _ = thread.join());
        threads.append(&mut new.0);
        drop(new);
    });
}

impl Drop for Stragglers {
    fn drop(&mut self) {
        let start = Instant::now();
        for thread in self.0.drain(..) {
            while !thread.is_finished() && start.elapsed() < PATIENCE {
                std::thread::sleep(Duration::from_millis(1));
            }
            if thread.is_finished() {
                _ = thread.join();
            }
        }
    }
}
