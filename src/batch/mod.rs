//! Many textures in one call, and calls that don't block the caller's thread.

mod calls;
mod job;
mod options;
mod queue;
mod run;
mod task;

#[cfg(feature = "pipeline")]
pub(crate) use job::measure_source;
pub use job::{BatchJob, FileJob};
pub use options::BatchOptions;
#[cfg(feature = "pipeline")]
pub(crate) use run::run_jobs;
pub use run::{BatchReport, Progress};
pub use task::{CancelToken, Task};
