//! Keeps a build up to date, by planning it again and again and building what has changed.
//!
//! It polls, since a plan costs little more than two `stat` calls for each file. Unlike change
//! notifications, polling misses nothing on network shares, in containers or behind links.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::build::Build;
use super::event::Event;
use super::pass::Runner;
use super::plan::Plan;
use super::stamp::{hash_words, version};
use super::target::Target;
use crate::container::path::hash_path;
use crate::error::Result;

const SHORTEST_PAUSE: Duration = Duration::from_millis(250);
/// A source that changed more recently than this may still be open for writing, so it waits.
const QUIET_TIME: Duration = Duration::from_millis(150);

impl Build {
    /// Builds as [`run`](Self::run) does, and then keeps building as sources, outputs and rules
    /// change. It returns once the token in the [`batch_options`](Self::batch_options) is
    /// cancelled.
    ///
    /// Later passes report only on files that have changed. A source that failed is tried again
    /// when it or its settings change.
    ///
    /// # Errors
    /// As for [`run`](Self::run), except that after the first pass a mistake in the rules or a
    /// conflict between outputs is reported as [`Event::Blocked`].
    pub fn watch(&self, on_event: impl Fn(Event<'_>) + Sync) -> Result<()> {
        let cancel = self.batch_options.cancel.clone().unwrap_or_default();
        let mut runner = Runner::new(self, &on_event);
        let (mut history, mut checked_rules) = (History::default(), HashSet::new());
        let mut is_first = true;
        while !cancel.is_cancelled() {
            let started = Instant::now();
            let planned = Plan::new(self);
            // However large the tree, planning takes at most a tenth of the time.
            let pause = SHORTEST_PAUSE.max(9 * started.elapsed());
            match planned {
                Ok(mut plan) => {
                    plan.check_rules(&mut checked_rules);
                    history.keep_only_new(&mut plan, is_first);
                    let Plan { targets, orphans, findings, .. } = &plan;
                    if is_first || targets.len() + orphans.len() + findings.unreadable.len() > 0 {
                        let result = runner.pass(&plan, self.force && is_first, started)?;
                        history.remember(&plan.targets, result.output_versions);
                    } else {
                        plan.findings.warnings.iter().for_each(|it| on_event(Event::Warning(it)));
                    }
                }
                Err(error) if is_first => return Err(error),
                Err(error) => {
                    if history.reported.insert(error.to_string()) {
                        on_event(Event::Blocked(&error));
                    }
                }
            }
            is_first = false;
            let end = Instant::now() + pause;
            while !cancel.is_cancelled() && Instant::now() < end {
                std::thread::sleep(SHORTEST_PAUSE.min(end - Instant::now()));
            }
        }
        Ok(())
    }
}

/// What earlier passes have dealt with, so that a bad file is reported once and not in every pass.
#[derive(Default)]
struct History {
    /// The [`situation`] of each target, and the version of each orphan.
    handled: HashSet<u64>,
    /// The warnings and errors that are not about a target.
    reported: HashSet<String>,
}

impl History {
    /// Removes from the plan all that was dealt with before, and forgets what the plan no longer
    /// has.
    fn keep_only_new(&mut self, plan: &mut Plan, is_first: bool) {
        let Self { handled, reported } = std::mem::take(self);
        plan.targets.retain(|target| {
            let now = situation(target, version(target.output_stamp));
            if handled.contains(&now) {
                self.handled.insert(now);
                return false;
            }
            is_first || target.source_stamp.is_none_or(|stamp| stamp.is_older_than(QUIET_TIME))
        });
        plan.orphans.retain(|orphan| {
            !handled.contains(&orphan.stamp.version) & self.handled.insert(orphan.stamp.version)
        });
        let mut is_new = |text: String| !reported.contains(&text) & self.reported.insert(text);
        plan.findings.warnings.retain(|warning| is_new(warning.to_string()));
        plan.findings.unreadable.retain(|(_, error)| is_new(error.to_string()));
    }

    /// Records the outputs as the pass left them. Reading their stamps again here would hide any
    /// change that was made since then.
    fn remember(&mut self, targets: &[Target], output_versions: Vec<u64>) {
        let situations = targets.iter().zip(output_versions);
        self.handled.extend(situations.map(|(target, output)| situation(target, output)));
    }
}

/// A hash that changes whenever a target's source, settings or output does.
fn situation(target: &Target, output_version: u64) -> u64 {
    let name = hash_path(&target.output());
    hash_words(&[name, target.key(), version(target.source_stamp), output_version])
}
