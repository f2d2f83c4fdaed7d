//! One pass of a build: skips the targets that are up to date, and encodes the others.

use std::collections::HashSet;
use std::sync::Once;
use std::time::Instant;

use super::build::Build;
use super::delivery::{Context, Delivery};
use super::event::{Event, Summary};
use super::orphans::Orphan;
use super::plan::Plan;
use super::record::{Built, Outcome, Subject};
use super::remake::GpuOutputs;
use super::reporter::{Listener, Reporter};
use super::stamp::{STAMPS_ARE_PROOF, version};
use super::state::{Entry, Origin};
use super::target::Target;
use super::warning::Warning;
use super::work;
use crate::codec::{Backend, Codec};
use crate::container::atomic;
use crate::error::Result;
use crate::sync::parallel_map;

impl Build {
    /// Builds the outputs that are out of date, on the current rayon pool.
    ///
    /// A source that fails does not stop the others, and is not an error of this call. It is
    /// reported as an [`Event::File`], and counted in [`Summary::failed`].
    ///
    /// # Errors
    /// [`InvalidRequest`](crate::Error::InvalidRequest),
    /// [`InvalidRules`](crate::Error::InvalidRules) or
    /// [`OutputConflict`](crate::Error::OutputConflict), before anything is written. Or
    /// [`NoAdapter`](crate::Error::NoAdapter), if the backend is the GPU and none opens.
    pub fn run(&self, on_event: impl Fn(Event<'_>) + Sync) -> Result<Summary> {
        let started = Instant::now();
        let mut plan = Plan::new(self)?;
        plan.check_rules(&mut HashSet::new());
        Ok(Runner::new(self, &on_event).pass(&plan, self.force, started)?.summary)
    }
}

/// Runs passes, and keeps what a watch needs from one pass to the next.
pub(super) struct Runner<'a> {
    build: &'a Build,
    listener: Listener<'a>,
    /// Created when there is first something to encode, so that one device serves a whole watch.
    codec: Option<Codec>,
    gpu_warning: Once,
    gpu_outputs: GpuOutputs,
}

pub(super) struct PassResult {
    pub summary: Summary,
    /// For each target, the version of its output's stamp as the pass found or left it.
    pub output_versions: Vec<u64>,
}

impl<'a> Runner<'a> {
    pub fn new(build: &'a Build, listener: Listener<'a>) -> Self {
        Self {
            build,
            listener,
            codec: None,
            gpu_warning: Once::new(),
            gpu_outputs: GpuOutputs::default(),
        }
    }

    /// Carries out a plan whose making began at `started`.
    pub fn pass(&mut self, plan: &Plan, force: bool, started: Instant) -> Result<PassResult> {
        let reporter = &Reporter::new(self.listener);
        plan.findings.warnings.iter().for_each(|warning| reporter.warn(warning));
        for (folder, error) in &plan.findings.unreadable {
            reporter.file(Subject::Folder(folder), Outcome::Failed(error));
        }
        let stale = self.find_stale(plan, force, reporter);

        let context = Context { build: self.build, ledger: &plan.ledger, reporter };
        let mut jobs = Vec::with_capacity(stale.iter().filter(|&&stale| stale).count());
        let targets = plan.targets.iter().zip(&stale).filter(|&(_, &stale)| stale);
        jobs.extend(targets.map(|(target, _)| Delivery::new(target, &context)));
        let mut cancelled = 0;
        if self.build.dry_run {
            jobs.iter().for_each(Delivery::report_dry_run);
        } else if !jobs.is_empty() {
            cancelled = self.encode(&mut jobs, &context)?;
        }

        self.settle_orphans(plan, &jobs, reporter);

        let summary = Summary {
            cancelled,
            passed_over: plan.findings.passed_over,
            rule_files: plan.rules.iter().filter_map(|rules| rules.path.clone()).collect(),
            work: self.codec.as_ref().map(Codec::work_report),
            elapsed: started.elapsed(),
            ..reporter.counts()
        };
        reporter.send(Event::Finished(&summary));

        let mut jobs = jobs.iter();
        let versions = plan.targets.iter().zip(stale).map(|(target, stale)| {
            let written =
                if stale { jobs.next().and_then(Delivery::written_version) } else { None };
            written.unwrap_or(version(target.output_stamp))
        });
        Ok(PassResult { summary, output_versions: versions.collect() })
    }

    /// Says for each target whether it must be built, and reports those that need not be. It also
    /// tidies up after earlier runs meanwhile.
    fn find_stale(&self, plan: &Plan, force: bool, reporter: &Reporter<'_>) -> Vec<bool> {
        let dry_run = self.build.dry_run;
        if !dry_run {
            plan.states.iter().for_each(|state| state.compact());
        }
        let clear_leftovers = || {
            if !dry_run {
                parallel_map(&plan.output_folders(), |it| atomic::clear_leftovers(it));
            }
        };
        let is_stale = |target: &Target| {
            let built = if force { None } else { up_to_date(target, dry_run, reporter) };
            if let Some(built) = built {
                reporter.file(Subject::Target(target), Outcome::Unchanged(built));
            }
            built.is_none()
        };
        rayon::join(clear_leftovers, || parallel_map(&plan.targets, is_stale)).1
    }

    /// Prunes the orphans, if that is asked for. One stays while the output that succeeds it, in
    /// the other container, could not be written. All stay while a model could not be, since its
    /// old file may refer to them.
    fn settle_orphans(&self, plan: &Plan, jobs: &[Delivery<'_>], reporter: &Reporter<'_>) {
        let undone =
            jobs.iter().filter(|job| !self.build.dry_run && job.written_version().is_none());
        let may_prune = self.build.prune && !undone.clone().any(|it| it.target.model().is_some());
        let undone: HashSet<_> = undone.map(|job| job.target.output().with_extension("")).collect();
        for orphan in &plan.orphans {
            let prunes = may_prune && !undone.contains(&orphan.path().with_extension(""));
            self.settle(orphan, prunes, reporter);
        }
    }

    /// Removes an orphan, or else makes sure that the next run knows it for one.
    fn settle(&self, orphan: &Orphan, prunes: bool, reporter: &Reporter<'_>) {
        let (path, dry_run) = (orphan.path(), self.build.dry_run);
        let warn = |error: &std::io::Error| {
            reporter.warn(&Warning::NotPruned { path: path.clone(), reason: error.to_string() });
        };
        let pruned = prunes && (dry_run || orphan.remove().inspect_err(warn).is_ok());
        if !(pruned || dry_run)
            && let Some((name, entry)) = orphan.adoption()
        {
            reporter.append_to_state(&orphan.root, name, &entry);
        }
        reporter.orphan(&path, pruned);
    }

    /// Runs the jobs, and returns how many were cancelled.
    fn encode(&mut self, jobs: &mut [Delivery<'_>], context: &Context<'_>) -> Result<usize> {
        let reporter = context.reporter;
        let codec = match &mut self.codec {
            Some(codec) => codec,
            none => {
                let codec = Codec::with_backend(self.build.backend)?;
                none.insert(if self.build.full_check { codec.with_full_check() } else { codec })
            }
        };
        reporter.send(Event::Started { outputs: jobs.len() });
        let distrust = Once::new();
        let warn_of_failure = || {
            // With the backend `gpu`, each file reports the failure as its own error.
            if let Some(failure) =
                codec.gpu_failure().filter(|_| self.build.backend != Backend::Gpu)
            {
                let warn = || reporter.warn(&Warning::GpuFailed { reason: failure.to_string() });
                self.gpu_warning.call_once(warn);
            }
        };
        let cancelled = work::run(codec, jobs, self.build, &|progress| {
            warn_of_failure();
            self.gpu_outputs.note(progress.delivery, progress.backend);
            if codec.has_mismatch() {
                distrust.call_once(|| self.gpu_outputs.distrust(reporter));
            }
            reporter.send(Event::Progress {
                done: progress.done,
                texels_done: progress.texels_done,
                texels_total: progress.texels_total,
            });
            progress.delivery.report(progress.error, progress.backend);
        });
        warn_of_failure();
        if codec.has_mismatch() {
            self.gpu_outputs.remake(context);
        }
        Ok(cancelled)
    }
}

/// Describes the target's output if building it again would change nothing.
fn up_to_date<'t>(target: &'t Target, dry_run: bool, reporter: &Reporter<'_>) -> Option<Built<'t>> {
    let Target { root, name, .. } = target;
    let state = root.state.as_ref()?;
    let old = state.get(*name).filter(|entry| entry.settings == target.key())?;
    let (source_stamp, output_stamp) = (target.source_stamp?, target.output_stamp?);
    let is_vouched_for = state.vouches_for(old.source, &source_stamp)
        && state.vouches_for(old.output, &output_stamp);
    let has_moved =
        old.origin.as_ref().map(Origin::input).is_some_and(|it| Some(it) != root.origin.as_deref());
    if !is_vouched_for || has_moved {
        let source = state.confirm(old.source, &source_stamp, &target.sources())?;
        let output = state.confirm(old.output, &output_stamp, &[target.output()])?;
        // Recording the new stamps saves the next run from hashing the files again.
        if (STAMPS_ARE_PROOF || has_moved) && !dry_run {
            let entry = Entry { source, output, origin: target.origin(), ..old.clone() };
            reporter.append_to_state(root, *name, &entry);
        }
    }
    Some(Built { contents: old.contents, len: output_stamp.len, losses: &old.losses, reason: None })
}
