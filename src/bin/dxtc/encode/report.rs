//! Prints the events of a build: a progress bar or plain lines, JSON lines, warnings and a summary.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Display, Write};
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dxtc::Backend;
use dxtc::pipeline::{Event, Record, Status, Summary, Warning};
use indicatif::{HumanBytes, ProgressBar, ProgressState, ProgressStyle};

use super::args::Args;
use super::json;
use crate::console::{self, counted};
use crate::failure::describe;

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
    formats: BTreeMap<&'static str, usize>,
    backends: BTreeSet<&'static str>,
    bytes: u64,
    /// The outputs that were encoded with RDO, and the size that they pack to.
    packed: (usize, u64),
    bar: Option<ProgressBar>,
}

impl<'a> Report<'a> {
    pub fn new(args: &'a Args) -> Self {
        Self { args, pass: Mutex::default() }
    }

    pub fn event(&self, event: Event<'_>) {
        let pass = &mut *self.pass.lock().unwrap_or_else(PoisonError::into_inner);
        match event {
            Event::Warning(_) if self.args.quiet => {}
            Event::Warning(warning @ Warning::NotBlockAligned { .. }) => {
                pass.note(format_args!("warning: {warning}; --pad or --resize fixes that"));
            }
            Event::Warning(warning @ Warning::SrgbTagLost { .. }) => pass.note(format_args!(
                "warning: {warning}; --color-space srgb multiplies in linear light and keeps it"
            )),
            Event::Warning(warning @ Warning::Clipped { clipping, .. }) => {
                pass.note(format_args!("warning: {warning}; {}", json::clipping_advice(clipping)));
            }
            Event::Warning(warning @ Warning::AlphaLost { .. }) => {
                pass.note(format_args!("warning: {warning}; -f rgba16f keeps it"));
            }
            Event::Warning(warning) => pass.note(format_args!("warning: {warning}")),
            Event::Blocked(error) => pass.note(format_args!("error: {}", describe(error))),
            Event::Started { outputs, .. } => pass.start(outputs, self.args),
            Event::Progress { done, texels_done, texels_total, .. } => {
                pass.advance(done, texels_done, texels_total);
            }
            Event::File(record) => pass.file(record, self.args),
            Event::Finished(summary) => pass.finish(summary, self.args),
            _ => {}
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
            return;
        }
        self.ended += 1;
        if let Some(error) = record.error() {
            return self.note(format_args!("error: {}", describe(error)));
        }
        if let Some(format) = record.format_name() {
            *self.formats.entry(format).or_default() += 1;
        }
        self.backends.extend(record.backend().map(Backend::name));
        self.bytes += record.output_bytes().unwrap_or(0);
        if let Some(bytes) = record.packed_bytes() {
            self.packed = (self.packed.0 + 1, self.packed.1 + bytes);
        }
        if !args.quiet && !args.json && self.bar.is_none() {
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
                let what = format_args!("{format}, {width}x{height}, {levels}{place}");
                console::note(format_args!("[{ended}/{outputs}] {files} ({what})"));
            }
            // In a dry run nothing was built, and the list of files is the result.
            _ => console::print(files),
        }
    }

    fn finish(&mut self, summary: &Summary, args: &Args) {
        let mut pass = std::mem::replace(self, Self { is_repeat: true, ..Self::default() });
        if let Some(bar) = &pass.bar {
            bar.finish_and_clear();
        }
        if args.quiet || (pass.is_repeat && summary.encoded + summary.failed == 0) {
            return;
        }
        if let Some(work) = &summary.work {
            // A file that the GPU only helped with counts as the GPU's.
            pass.backends
                .extend((work.cpu_blocks > 0 && !pass.is_repeat).then_some(Backend::Cpu.name()));
            if args.verbose {
                console::note(work);
            }
        }
        let text = pass.summarize(summary, args.dry_run);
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

    fn summarize(&self, summary: &Summary, dry_run: bool) -> String {
        let mut text =
            format!("{} {}", summary.encoded, if dry_run { "to encode" } else { "encoded" });
        if !self.formats.is_empty() {
            let formats: Vec<_> =
                self.formats.iter().map(|(name, n)| format!("{n} {name}")).collect();
            let backends: Vec<_> = self.backends.iter().copied().collect();
            let (formats, backends) = (formats.join(", "), backends.join(" and "));
            let _ = write!(text, " ({formats}; {}, on the {backends})", HumanBytes(self.bytes));
        }
        if !self.is_repeat {
            let _ = write!(text, ", {} unchanged", summary.unchanged);
        }
        let _ = write!(text, ", {} failed", summary.failed);
        if summary.passed_over > 0 && !self.is_repeat {
            let _ = write!(text, ", {} passed over", counted(summary.passed_over, "file"));
        }
        let _ = write!(text, " in {:.2} s", summary.elapsed.as_secs_f64());
        if let (files @ 1.., bytes) = self.packed {
            let _ =
                write!(text, "; {} with RDO, {} packed", counted(files, "file"), HumanBytes(bytes));
        }
        for file in &summary.rule_files {
            let _ = write!(text, "; rules from {}", file.display());
        }
        text
    }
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
