//! Prints the events of a build: a progress bar or plain lines, JSON lines, warnings and a summary.

use std::fmt::{Display, Write};
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dxtc::Backend;
use dxtc::pipeline::{Event, Record, Status, Summary, Warning};
use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use super::advice::with_advice;
use super::args::Args;
use super::json;
use super::summary::Totals;
use crate::cli::console::{self, counted};
use crate::cli::failure::describe;

pub struct Report<'a> {
    args: &'a Args,
    pass: Mutex<Pass>,
}

/// What has happened in the current pass.
#[derive(Default)]
struct Pass {
    /// Whether this is a later pass of a watch, which mentions only what it builds.
    is_repeat: bool,
    /// The outputs that are to be encoded, and those of them that have ended.
    outputs: usize,
    ended: usize,
    totals: Totals,
    bar: Option<ProgressBar>,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, pass: Mutex::default() }
    }

    pub fn event(&self, event: Event<'_>) {
        let pass = &mut *self.pass.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Warning(_) | Event::Orphan { .. } if self.args.quiet => {}
            Event::Warning(warning) => pass.warn(warning),
            Event::Orphan { path, pruned, .. } => pass.orphan(path, pruned, self.args),
            Event::Blocked(error) => pass.note(format_args!("error: {}", describe(error))),
            Event::Started { outputs, .. } => pass.start(outputs, self.args),
            Event::Progress { done, texels_done, texels_total, .. } => {
                pass.advance(done, texels_done, texels_total);
            }
            Event::File(record) => pass.file(record, self.args),
            Event::Finished(summary) => pass.finish(summary, self.args),
        }
    }
}

impl Pass {
    fn above_bar(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    fn note(&self, text: impl Display) {
        self.above_bar(|| console::note(text));
    }

    fn warn(&self, warning: &Warning) {
        self.note(format_args!("warning: {}", with_advice(warning)));
    }

    fn orphan(&self, path: &Path, pruned: bool, args: &Args) {
        let fate = match (pruned, args.dry_run) {
            (true, false) => "removed",
            (true, true) => "to be removed",
            (false, dry_run) if dry_run || args.verbose => "orphaned",
            _ => return,
        };
        let line = format_args!("{}: {fate}, since no source makes it any more", path.display());
        // In a dry run, the list of files is the result.
        if args.dry_run && !args.json { console::print(line) } else { self.note(line) }
    }

    /// Shows a bar on a terminal, unless there is only one file to encode or each gets a line.
    fn start(&mut self, outputs: usize, args: &Args) {
        (self.outputs, self.ended) = (outputs, 0);
        if outputs > 1 && !args.quiet && !args.verbose && io::stderr().is_terminal() {
            let bar = progress_bar().with_message(format!("0/{outputs}"));
            // The bar is hidden on a dumb terminal, which gets plain lines instead.
            if !bar.is_hidden() {
                self.bar.insert(bar).enable_steady_tick(Duration::from_millis(100));
            }
        }
    }

    fn advance(&self, done: usize, texels_done: u64, texels_total: u64) {
        if let Some(bar) = &self.bar {
            bar.update(|state| {
                state.set_len(texels_total);
                state.set_pos(texels_done.max(state.pos()));
            });
            bar.set_message(format!("{done}/{}", self.outputs));
        }
    }

    fn file(&mut self, record: &Record<'_>, args: &Args) {
        let is_unchanged = record.status() == Status::Unchanged;
        if args.json && !(is_unchanged && self.is_repeat) {
            let print = || console::print(json::line(record, args.dry_run));
            if self.bar.is_some() && io::stdout().is_terminal() {
                self.above_bar(print)
            } else {
                print()
            }
        }
        if is_unchanged {
            if args.dry_run
                && !args.quiet
                && !args.json
                && let Some(choices) = choices(record)
            {
                console::print(format_args!("{}: unchanged ({choices})", record.input().display()));
            }
            match (record.warnings(), args.verbose) {
                (warnings, true) => warnings.iter().for_each(|warning| self.warn(warning)),
                (warnings, false) => self.totals.has_old_warnings |= !warnings.is_empty(),
            }
            return;
        }
        self.ended += 1;
        if let Some(error) = record.error() {
            return self.note(format_args!("error: {}", describe(error)));
        }
        self.totals.add(record);
        if !args.quiet && (!args.json || args.verbose && !args.dry_run) && self.bar.is_none() {
            self.print_plain_line(record, args.verbose);
        }
    }

    fn print_plain_line(&self, record: &Record<'_>, verbose: bool) {
        let (input, output) = (record.input(), record.output().unwrap_or_default());
        let others = record.inputs().map(|all| all.len() - 1).filter(|&others| others > 0);
        let more = others.map_or(String::new(), |others| format!(" and {others} more"));
        let files = format_args!("{}{more} -> {}", input.display(), output.display());
        match (record.format_name(), record.width(), record.height(), record.levels()) {
            (Some(format), Some(width), Some(height), Some(levels)) => {
                let (ended, outputs, levels) = (self.ended, self.outputs, counted(levels, "level"));
                let place = match record.backend().filter(|_| verbose) {
                    Some(Backend::Cpu) => ", on the CPU",
                    Some(_) => ", with the GPU",
                    None => "",
                };
                let rdo = record.rdo().map_or(String::new(), |it| format!(", RDO {it}"));
                let what = format_args!("{format}, {width}x{height}, {levels}{rdo}{place}");
                let role = record.role().zip(record.role_reason()).filter(|_| verbose);
                let role = role
                    .map_or(String::new(), |(role, reason)| format!(": {role}, since {reason}"));
                console::note(format_args!("[{ended}/{outputs}] {files} ({what}){role}"));
            }
            _ if record.output_bytes().is_some() => {
                let (ended, outputs) = (self.ended, self.outputs);
                console::note(format_args!(
                    "[{ended}/{outputs}] {files} ({})",
                    part_of_model(record)
                ));
            }
            // In a dry run nothing was built, and the list of files is the result.
            _ => match choices(record) {
                Some(choices) => console::print(format_args!("{files} ({choices})")),
                None => console::print(files),
            },
        }
    }

    fn finish(&mut self, summary: &Summary, args: &Args) {
        let mut pass = std::mem::replace(self, Self { is_repeat: true, ..Self::default() });
        if let Some(bar) = &pass.bar {
            bar.finish_and_clear();
        }
        if args.quiet || (pass.is_repeat && summary.encoded + summary.failed + summary.pruned == 0)
        {
            return;
        }
        if let Some(work) = &summary.work {
            // A file that the GPU only helped with counts as the GPU's.
            pass.totals
                .backends
                .extend((work.cpu_blocks > 0 && !pass.is_repeat).then_some(Backend::Cpu.name()));
            if args.verbose {
                console::note(work);
            }
        }
        let text = pass.totals.summarize(summary, args.dry_run, pass.is_repeat);
        // With `--json`, standard output holds nothing but JSON.
        if args.json {
            console::note(text)
        } else {
            console::print(text)
        }
        if args.watch && !pass.is_repeat {
            console::note("Watching for changes; Ctrl-C ends it.");
        }
    }
}

fn part_of_model(record: &Record<'_>) -> String {
    let Some(images) = record.images() else { return "a model's buffer".to_owned() };
    let counts: Vec<_> = images.iter().map(|(role, count)| format!("{count} {role}")).collect();
    if counts.is_empty() {
        "a model".to_owned()
    } else {
        format!("a model; uastc: {}", counts.join(", "))
    }
}

/// A file's rules and settings, unless it has only the defaults.
fn choices(record: &Record<'_>) -> Option<String> {
    let rules =
        record.rules().iter().map(|it| format!("{} on line {}", it.globs.join(" "), it.line));
    let settings = serde_json::to_value(record.settings()).unwrap_or_default();
    let settings = settings.as_object().into_iter().flatten();
    let settings = settings.map(|(key, value)| format!("{key}={value}").replace('"', ""));
    let lists = [("rules", Vec::from_iter(rules)), ("settings", settings.collect())];
    let lists = lists.iter().filter(|(_, list)| !list.is_empty());
    let lists: Vec<_> = lists.map(|(name, list)| format!("{name}: {}", list.join(", "))).collect();
    (!lists.is_empty()).then(|| lists.join("; "))
}

/// The bar counts texels, which predict the time left better than files of different sizes do.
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
