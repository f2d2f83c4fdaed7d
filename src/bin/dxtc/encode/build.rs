//! Carries out a plan: passes over the outputs that are up to date, and builds the others.

use std::sync::atomic::{AtomicBool, Ordering};

use dxtc::{BatchOptions, Codec};
use rayon::prelude::*;

use super::Args;
use super::job::{Context, Job};
use super::plan::{Item, Plan};
use super::report::{Outcome, Report};
use super::state::{Contents, Record};
use crate::atomic;
use crate::failure::Result;
use crate::stamp::{STAMPS_ARE_PROOF, version};

pub struct Builder<'a> {
    args: &'a Args,
    /// Made when there is first work for it, and kept, so that one device serves a whole watch.
    codec: Option<Codec>,
    warned_of_gpu: AtomicBool,
}

impl<'a> Builder<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, codec: None, warned_of_gpu: false.into() }
    }

    /// Gives the stamp's version of each item's output, as it was found or written.
    pub fn build(&mut self, plan: &Plan, force: bool, report: &Report<'_>) -> Result<Vec<u64>> {
        let context = Context { args: self.args, stack: plan.stack.as_ref(), report };
        for (folder, cause) in &plan.remarks.unreadable {
            report.unreadable_folder(folder, cause);
        }
        let tidy = || {
            if !self.args.dry_run {
                plan.output_folders().par_iter().for_each(|it| atomic::clear_leftovers(it));
            }
        };
        if !self.args.dry_run {
            plan.states.iter().for_each(|state| state.compact());
        }
        let is_stale = |item: &Item| {
            let kept = if force { None } else { up_to_date(item, &context) };
            kept.inspect(|&(contents, len)| {
                report.file(item, None, Outcome::Unchanged(contents, len))
            })
            .is_none()
        };
        let find_stale = || plan.items.par_iter().map(is_stale).collect::<Vec<_>>();
        let ((), stale) = rayon::join(tidy, find_stale);

        let mut jobs = Vec::with_capacity(stale.iter().filter(|&&stale| stale).count());
        let items = plan.items.iter().zip(&stale).filter(|&(_, &stale)| stale);
        jobs.extend(items.map(|(item, _)| Job::new(item, &context)));
        if self.args.dry_run {
            jobs.iter().for_each(Job::rehearse);
        } else if !jobs.is_empty() {
            self.encode(&mut jobs, report)?;
        }
        report.summarize(plan);

        let mut jobs = jobs.iter();
        let versions = plan.items.iter().zip(stale).map(|(item, stale)| {
            let written = if stale { jobs.next().and_then(Job::written_version) } else { None };
            written.unwrap_or(version(item.output_stamp))
        });
        Ok(versions.collect())
    }

    fn encode(&mut self, jobs: &mut [Job<'_>], report: &Report<'_>) -> Result<()> {
        let codec = match &mut self.codec {
            Some(codec) => codec,
            none => none.insert(self.args.common.codec()?),
        };
        let options = BatchOptions::new().memory_budget(self.args.memory.saturating_mul(1 << 20));
        report.start(jobs.len());
        // Each job is reported as it ends, which leaves nothing to learn from the batch's report.
        let _ = codec.encode_batch(jobs, &options, |progress| {
            if let Some(failure) = codec.gpu_failure()
                && !self.warned_of_gpu.swap(true, Ordering::Relaxed)
            {
                report.warn(format_args!("{failure}; going on with the CPU, for the same bytes"));
            }
            report.advance(progress.done, progress.texels_done, progress.texels_total);
            progress.job.report(progress.error, progress.backend);
        });
        Ok(())
    }
}

/// What an output holds and its length, if building it again would change nothing.
fn up_to_date(item: &Item, context: &Context<'_>) -> Option<(Contents, u64)> {
    let state = item.root.state.as_ref()?;
    let old = *state.get(item.name).filter(|record| record.recipe == item.recipe.key)?;
    let (source_stamp, output_stamp) = (item.source_stamp?, item.output_stamp?);
    if !(state.vouches_for(old.source, &source_stamp)
        && state.vouches_for(old.output, &output_stamp))
    {
        let source = state.confirm(old.source, &source_stamp, &item.source())?;
        let output = state.confirm(old.output, &output_stamp, &item.output())?;
        // With the new stamps, the next run need not read the files.
        if STAMPS_ARE_PROOF && !context.args.dry_run {
            context.record(item, Record { source, output, ..old });
        }
    }
    Some((old.contents, output_stamp.len))
}
