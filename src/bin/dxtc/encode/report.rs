//! What a run says: a progress bar or plain lines, JSON lines, warnings, and a summary.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use dxtc::Backend;
use indicatif::{HumanBytes, ProgressBar, ProgressState, ProgressStyle};

use super::plan::{Item, Plan};
use super::state::Contents;
use super::{Args, json};
use crate::console::{self, counted};
use crate::failure::Failure;

/// What became of one file. The number is its output's length.
#[derive(Clone, Copy)]
pub enum Outcome<'a> {
    Encoded(Contents, u64, Backend),
    Unchanged(Contents, u64),
    Failed(&'a Failure),
    WouldEncode,
}

#[derive(Default)]
struct Tally {
    /// The jobs of the batch, and those that have been reported.
    jobs: usize,
    ended: usize,
    encoded: usize,
    unchanged: usize,
    failed: usize,
    formats: BTreeMap<&'static str, usize>,
    backends: BTreeMap<&'static str, usize>,
    bytes: u64,
}

pub struct Report<'a> {
    args: &'a Args,
    started: Instant,
    tally: Mutex<Tally>,
    bar: OnceLock<ProgressBar>,
    state_warning: Once,
    /// A later pass of a watch speaks only of what it builds.
    only_news: bool,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self {
            args,
            started: Instant::now(),
            tally: Mutex::default(),
            bar: OnceLock::new(),
            state_warning: Once::new(),
            only_news: false,
        }
    }

    pub fn only_news(self, only_news: bool) -> Self {
        Self { only_news, ..self }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn has_failures(&self) -> bool {
        self.tally().failed > 0
    }

    fn above_bar(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn warn(&self, warning: impl Display) {
        if !self.args.quiet {
            self.above_bar(|| console::note(format_args!("warning: {warning}")));
        }
    }

    pub fn warn_of_state(&self, path: &Path, error: &io::Error) {
        self.state_warning.call_once(|| {
            let path = path.display();
            self.warn(format_args!("cannot write {path}, so the next run may do more: {error}"));
        });
    }

    /// Announces a batch. A bar would say nothing of a single file.
    pub fn start(&self, jobs: usize) {
        self.tally().jobs = jobs;
        if jobs > 1 && !self.args.quiet && io::stderr().is_terminal() {
            let bar = progress_bar().with_message(format!("0/{jobs}"));
            // A dumb terminal gets the plain lines.
            if !bar.is_hidden() {
                self.bar.get_or_init(|| bar).enable_steady_tick(Duration::from_millis(100));
            }
        }
    }

    pub fn advance(&self, done: usize, texels_done: u64, texels_total: u64) {
        if let Some(bar) = self.bar.get() {
            let jobs = self.tally().jobs;
            bar.update(|state| {
                state.set_len(texels_total);
                state.set_pos(texels_done.max(state.pos()));
            });
            bar.set_message(format!("{done}/{jobs}"));
        }
    }

    pub fn unreadable_folder(&self, folder: &Path, cause: &str) {
        let failure = Failure::at(folder, cause);
        self.tally().failed += 1;
        console::note(format_args!("error: {failure}"));
        let outcome = Outcome::Failed(&failure);
        self.json(json::Line {
            input: folder,
            parts: None,
            input_bytes: None,
            output: None,
            outcome,
        });
    }

    /// `parts` are the sources of a cube, an array or a volume.
    pub fn file(&self, item: &Item, parts: Option<&[PathBuf]>, outcome: Outcome<'_>) {
        let (ended, jobs) = self.count(outcome);
        let is_news = !matches!(outcome, Outcome::Unchanged(..));
        if !is_news && (self.only_news || !self.args.json) {
            return;
        }
        let (source, output) = (item.source(), item.output());
        let input_bytes = item.source_stamp.map(|stamp| stamp.len);
        self.json(json::Line {
            input: &source,
            parts,
            input_bytes,
            output: Some(&output),
            outcome,
        });
        let more = parts.map_or(String::new(), |parts| format!(" and {} more", parts.len() - 1));
        let way = format_args!("{}{more} -> {}", source.display(), output.display());
        let is_plain = !self.args.quiet && !self.args.json && self.bar.get().is_none();
        match outcome {
            Outcome::Failed(failure) => {
                let failure = failure.naming(&source);
                self.above_bar(|| console::note(format_args!("error: {failure}")));
            }
            Outcome::WouldEncode if is_plain => console::print(way),
            Outcome::Encoded(Contents { format, width, height, levels }, ..) => {
                if is_plain {
                    let levels = counted(levels, "level");
                    let what = format_args!("{format}, {width}x{height}, {levels}");
                    console::note(format_args!("[{ended}/{jobs}] {way} ({what})"));
                }
                if !dxtc::Shape::new(width, height).is_block_aligned() {
                    self.warn(format_args!(
                        "{}: {width}x{height} is not a multiple of 4, so wgpu and Direct3D 11 \
                         refuse it; --pad or --resize fixes that",
                        source.display()
                    ));
                }
            }
            _ => {}
        }
    }

    fn count(&self, outcome: Outcome<'_>) -> (usize, usize) {
        let tally = &mut *self.tally();
        match outcome {
            Outcome::Unchanged(..) => tally.unchanged += 1,
            Outcome::Failed(_) => tally.failed += 1,
            Outcome::WouldEncode => tally.encoded += 1,
            Outcome::Encoded(contents, len, backend) => {
                tally.encoded += 1;
                tally.bytes += len;
                *tally.formats.entry(contents.format.name()).or_default() += 1;
                *tally.backends.entry(backend.name()).or_default() += 1;
            }
        }
        tally.ended += usize::from(!matches!(outcome, Outcome::Unchanged(..)));
        (tally.ended, tally.jobs)
    }

    fn json(&self, line: json::Line<'_>) {
        if self.args.json {
            let print = || console::print(line.render(self.args.dry_run));
            if self.bar.get().is_some() && io::stdout().is_terminal() {
                self.above_bar(print)
            } else {
                print()
            }
        }
    }

    pub fn summarize(&self, plan: &Plan) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
        let Tally { encoded, unchanged, failed, formats, backends, bytes, .. } = &*self.tally();
        if self.args.quiet || (self.only_news && encoded + failed == 0) {
            return;
        }
        let mut text =
            format!("{encoded} {}", if self.args.dry_run { "to encode" } else { "encoded" });
        if !formats.is_empty() {
            let formats: Vec<_> = formats.iter().map(|(name, n)| format!("{n} {name}")).collect();
            let backends: Vec<_> = backends.keys().copied().collect();
            let (formats, backends) = (formats.join(", "), backends.join(" and "));
            let _ = write!(text, " ({formats}; {}, on the {backends})", HumanBytes(*bytes));
        }
        if !self.only_news {
            let _ = write!(text, ", {unchanged} unchanged");
        }
        let _ = write!(text, ", {failed} failed");
        if plan.remarks.passed_over > 0 && !self.only_news {
            let _ = write!(text, ", {} passed over", counted(plan.remarks.passed_over, "file"));
        }
        let _ = write!(text, " in {:.2} s", self.started.elapsed().as_secs_f64());
        for file in &plan.rule_files {
            let _ = write!(text, "; rules from {}", file.display());
        }
        // Standard output holds JSON alone when it holds any.
        if self.args.json { console::note(text) } else { console::print(text) }
    }
}

/// A bar over texels, which tell the time left better than files of unlike sizes do.
fn progress_bar() -> ProgressBar {
    let rate = |state: &ProgressState, text: &mut dyn Write| {
        let _ = write!(text, "{:.1} Mpx/s", state.per_sec() / 1e6);
    };
    let style = ProgressStyle::with_template("{msg} files [{wide_bar}] {rate}, {eta} left")
        .expect("the template is valid")
        .with_key("rate", rate)
        .progress_chars("=> ");
    ProgressBar::no_length().with_style(style)
}
