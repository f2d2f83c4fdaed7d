//! Limits how many calls use a device at once, which bounds the memory for any number of threads.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use crate::sync::lock;

thread_local! {
    /// Whether this thread is doing other jobs of its pool while a call on it waits for a turn.
    static IS_FILLING_IN: Cell<bool> = const { Cell::new(false) };
}

pub(super) struct Turns {
    turns: Vec<Mutex<()>>,
    next: AtomicUsize,
}

impl Turns {
    pub fn new(count: usize) -> Self {
        Self { turns: std::iter::repeat_with(Mutex::default).take(count).collect(), next: 0.into() }
    }

    /// Waits for a turn. A pool's thread meanwhile helps the calls that have one. If that makes it
    /// start another call, the new one just waits, so that its stack stays small.
    pub fn take(&self) -> MutexGuard<'_, ()> {
        let may_fill_in = rayon::current_thread_index().is_some() && !IS_FILLING_IN.get();
        loop {
            let free = self.turns.iter().find_map(|turn| turn.try_lock().ok());
            if let Some(turn) = free {
                return turn;
            } else if !may_fill_in || self.turns.iter().any(Mutex::is_poisoned) {
                return lock(&self.turns[self.next.fetch_add(1, Relaxed) % self.turns.len()]);
            }
            IS_FILLING_IN.set(true);
            if rayon::yield_now() != Some(rayon::Yield::Executed) {
                std::thread::sleep(Duration::from_micros(200));
            }
            IS_FILLING_IN.set(false);
        }
    }
}
