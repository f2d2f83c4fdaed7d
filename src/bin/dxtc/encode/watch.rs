//! `--watch`: plans again and again, and builds what differs from the last time.
//!
//! It polls, since a plan costs little more than two `stat` calls a file. Unlike change
//! notifications, that misses nothing on network shares, in containers or behind links.

use std::collections::HashSet;
use std::convert::Infallible;
use std::time::{Duration, Instant};

use super::build::Builder;
use super::plan::{Item, Plan};
use super::report::Report;
use super::request::Request;
use crate::console;
use crate::failure::Result;
use crate::stamp::{hash_path, hash_words, version};

const SHORTEST_PAUSE: Duration = Duration::from_millis(250);
/// A source that changed more lately than this may still be being written.
const QUIET_TIME: Duration = Duration::from_millis(150);

/// Ends only if the first plan is refused, or the backend cannot be opened.
pub fn run(request: &Request<'_>, builder: &mut Builder<'_>) -> Result<Infallible> {
    let args = request.args;
    let mut memory = Memory::default();
    let mut is_first = true;
    loop {
        let started = Instant::now();
        let report = Report::new(args).only_news(!is_first);
        let planned = Plan::new(request);
        // However large the tree, looking at it takes a tenth of the time at most.
        let pause = SHORTEST_PAUSE.max(9 * started.elapsed());
        match planned {
            Ok(mut plan) => {
                memory.keep_news(&mut plan, is_first);
                plan.remarks.warnings.iter().for_each(|warning| report.warn(warning));
                if is_first || !plan.items.is_empty() || !plan.remarks.unreadable.is_empty() {
                    let outputs = builder.build(&plan, args.force && is_first, &report)?;
                    memory.remember(&plan.items, outputs);
                }
            }
            Err(failure) if is_first => return Err(failure),
            Err(failure) => {
                if memory.said.insert(failure.to_string()) {
                    console::note(format_args!("error: {failure}"));
                }
            }
        }
        if std::mem::take(&mut is_first) && !args.quiet {
            console::note("Watching for changes; Ctrl-C ends it.");
        }
        std::thread::sleep(pause);
    }
}

/// What has been dealt with, so that a bad file is reported once and not at every pass.
#[derive(Default)]
struct Memory {
    /// The [`situation`] of each item.
    handled: HashSet<u64>,
    said: HashSet<String>,
}

impl Memory {
    /// Leaves in the plan only what is new, and forgets what is gone.
    fn keep_news(&mut self, plan: &mut Plan, is_first: bool) {
        let (handled, said) = (std::mem::take(&mut self.handled), std::mem::take(&mut self.said));
        plan.items.retain(|item| {
            let now = situation(item, version(item.output_stamp));
            if handled.contains(&now) {
                self.handled.insert(now);
                return false;
            }
            is_first || item.source_stamp.is_none_or(|stamp| stamp.is_older_than(QUIET_TIME))
        });
        let mut is_new = |remark: String| !said.contains(&remark) & self.said.insert(remark);
        plan.remarks.warnings.retain(|warning| is_new(warning.clone()));
        plan.remarks.unreadable.retain(|folder| is_new(format!("{folder:?}")));
    }

    /// Takes the outputs as the build left them: a fresh look would miss a change since then.
    fn remember(&mut self, items: &[Item], outputs: Vec<u64>) {
        self.handled
            .extend(items.iter().zip(outputs).map(|(item, output)| situation(item, output)));
    }
}

/// Changes when an item's source, recipe or output does.
fn situation(item: &Item, output_version: u64) -> u64 {
    let name = hash_path(&item.output());
    hash_words(&[name, item.recipe.key, version(item.source_stamp), output_version])
}
