//! A codec with threads of its own.
//!
//! Rayon's global pool cannot be used: a child of `fork` inherits it without its threads, and has
//! no way to replace it. The package makes new runners in a child instead.

use std::sync::Arc;

use dxtc::Codec;
use dxtc_bindings_common::Threads;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::{Result, guard};

#[pyclass(frozen, module = "dxtc._native")]
pub struct Runner {
    process: u32,
    /// Each piece of spawned work holds a clone.
    busy: Arc<()>,
    /// This is `None` only while the runner is dropped.
    parts: Option<Parts>,
}

struct Parts {
    codec: Codec,
    threads: Threads,
}

#[pymethods]
impl Runner {
    #[new]
    fn new(py: Python<'_>, backend: &str, full_check: bool, jobs: usize) -> Result<Self> {
        let backend = backend.parse()?;
        let codec = py.detach(|| guard(|| Ok(Codec::with_backend(backend)?)))?;
        let codec = if full_check { codec.with_full_check() } else { codec };
        let threads = Threads::start(jobs).map_err(PyRuntimeError::new_err)?;
        let parts = Some(Parts { codec, threads });
        Ok(Self { process: std::process::id(), busy: Arc::default(), parts })
    }
}

impl Runner {
    fn parts(&self) -> &Parts {
        self.parts.as_ref().expect("the runner is not being dropped")
    }

    /// Does work on the runner's threads, while other Python threads go on.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Codec) -> Result<T> + Send,
    ) -> Result<T> {
        let Parts { codec, threads } = self.parts();
        py.detach(|| threads.pool.install(|| guard(|| work(codec))))
    }

    /// Starts work on the runner's threads, and passes its result to `done`.
    pub fn spawn(
        &self,
        work: impl FnOnce() -> Result<()> + Send + 'static,
        done: impl FnOnce(Result<()>) + Send + 'static,
    ) {
        let busy = Arc::clone(&self.busy);
        self.parts().threads.pool.spawn(move || {
            let result = guard(work);
            drop(busy);
            done(result);
        });
    }

    /// Whether this is a copy in a child of `fork`, where its threads do not exist.
    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        let Some(Parts { codec, threads }) = self.parts.take() else { return };
        if self.is_inherited() {
            // Their locks may be held for good, and their device is the parent's.
            return std::mem::forget((codec, threads));
        }
        #[allow(clippy::drop_non_drop, reason = "with the `gpu` feature, this closes the device")]
        drop(codec);
        // A thread that has used a GPU waits for its driver as it ends, which makes exiting safe.
        // Work is left only if a second Ctrl-C has given up waiting for it.
        if Arc::strong_count(&self.busy) == 1 {
            threads.join();
        }
    }
}
