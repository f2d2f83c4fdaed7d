//! Remembers the outputs that a GPU had a part in, and makes them again if it proves faulty.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Mutex;

use super::delivery::{Context, Delivery};
use super::reporter::Reporter;
use super::state::Entry;
use super::target::Target;
use super::work;
use crate::codec::{Backend, Codec};
use crate::sync::lock;

/// They are kept through all passes of a watch, since one device serves them all.
#[derive(Default)]
pub(super) struct GpuOutputs(Mutex<HashMap<PathBuf, Made>>);

struct Made {
    target: Target,
    /// Its entry in the state, while that still says that it is up to date.
    entry: Option<Entry>,
}

impl GpuOutputs {
    /// Notes where a job's output was made, if it was written.
    pub fn note(&self, job: &Delivery<'_>, backend: Backend) {
        let (Some(entry), mut outputs) = (job.entry(), lock(&self.0)) else { return };
        if backend == Backend::Gpu {
            let made = Made { target: job.target.clone(), entry: Some(entry.clone()) };
            outputs.insert(job.target.output(), made);
        } else if !outputs.is_empty() {
            outputs.remove(&job.target.output());
        }
    }

    /// Marks them as out of date, so that the next run makes them if this one is cut short.
    pub fn distrust(&self, reporter: &Reporter<'_>) {
        for Made { target, entry } in lock(&self.0).values_mut() {
            if let Some(entry) = entry.take() {
                let stale = Entry { settings: !entry.settings, ..entry };
                reporter.append_to_state(&target.root, target.name, &stale);
            }
        }
    }

    /// Makes them again on the CPU. Each has been reported already, so only a failure is.
    pub fn remake(&self, context: &Context<'_>) {
        self.distrust(context.reporter);
        let outputs = std::mem::take(&mut *lock(&self.0));
        let outputs = outputs.iter().filter(|(path, _)| path.exists());
        let mut jobs: Vec<_> = outputs.map(|(_, it)| Delivery::new(&it.target, context)).collect();
        work::run(&Codec::cpu(), &mut jobs, context.build, &|progress| {
            if progress.error.is_some() {
                progress.delivery.report(progress.error, progress.backend);
            }
        });
    }
}
