//! The limits within which a batch runs.

use super::task::CancelToken;
use crate::setters::setters;

/// How much of the machine a batch may use, and how to stop it.
///
/// ```
/// let stop = dxtc::CancelToken::new();
/// let modest = dxtc::BatchOptions::new().jobs(2).memory_budget(256 << 20).cancel_token(&stop);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct BatchOptions {
    pub(super) jobs: usize,
    pub(crate) memory_budget: u64,
    pub(crate) cancel: Option<CancelToken>,
}

impl BatchOptions {
    /// The default bound on memory: 2 GiB.
    pub const DEFAULT_MEMORY_BUDGET: u64 = 2 << 30;

    /// A job for each thread of the current rayon pool, within the default budget.
    pub const fn new() -> Self {
        Self { jobs: 0, memory_budget: Self::DEFAULT_MEMORY_BUDGET, cancel: None }
    }

    setters! {
        /// Sets the most jobs, or groups of small ones, that run at once; 0 is one for each thread.
        /// A job still spreads its own work over the whole pool.
        fn jobs(jobs: usize) => jobs = jobs;
        /// Sets the bytes that running jobs may hold together, estimated at 10 for each 8-bit texel
        /// and about 50 for a float one, plus Zstandard's tables. A job that needs more runs alone.
        fn memory_budget(bytes: u64) => memory_budget = bytes;
    }

    /// Stops the batch when the token is cancelled. Jobs that are being compressed finish, and
    /// no other is started.
    pub fn cancel_token(mut self, token: &CancelToken) -> Self {
        self.cancel = Some(token.clone());
        self
    }

    #[cfg(feature = "pipeline")]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(CancelToken::is_cancelled)
    }
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self::new()
    }
}
