//! What the C and Python bindings share: threads of their own, and the words for a panic.
#![forbid(unsafe_code)]

use std::any::Any;
use std::thread::JoinHandle;

use rayon::{ThreadPool, ThreadPoolBuilder};

/// A rayon pool whose threads can be waited for. Dropping it tells them to end, but does not wait.
pub struct Threads {
    pub pool: ThreadPool,
    handles: Vec<JoinHandle<()>>,
}

impl Threads {
    /// Starts a thread for each core, but no more than `most` unless that is 0.
    pub fn start(most: usize) -> Result<Self, String> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut handles = Vec::new();
        let pool = ThreadPoolBuilder::new()
            .num_threads(most.min(cores))
            .spawn_handler(|thread| {
                let builder = std::thread::Builder::new().name("dxtc".to_owned());
                builder.spawn(|| thread.run()).map(|handle| handles.push(handle))
            })
            .build()
            .map_err(|error| format!("cannot start threads: {error}"))?;
        Ok(Self { pool, handles })
    }

    /// Ends the threads, and waits for them.
    pub fn join(self) {
        drop(self.pool);
        self.handles.into_iter().for_each(|handle| _ = handle.join());
    }
}

/// The message that a caller gets for a panic.
pub fn describe_panic(panic: Box<dyn Any + Send>) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
    format!("a bug in dxtc: {text}")
}
