//! The lines that end a pass of a build.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use dxtc::Backend;
use dxtc::pipeline::{Record, Summary};
use indicatif::HumanBytes;

use crate::cli::console::counted;

/// What the outputs of a pass add up to, beyond the library's own summary.
#[derive(Default)]
pub struct Totals {
    formats: BTreeMap<&'static str, usize>,
    pub backends: BTreeSet<&'static str>,
    bytes: u64,
    /// The outputs that were encoded with RDO, and the size that they pack to.
    packed: (usize, u64),
    /// Whether an unchanged output has warnings that were not printed.
    pub has_old_warnings: bool,
}

impl Totals {
    /// Counts an output that was encoded.
    pub fn add(&mut self, record: &Record<'_>) {
        if let Some(format) = record.format_name() {
            *self.formats.entry(format).or_default() += 1;
        }
        self.backends.extend(record.backend().map(Backend::name));
        self.bytes += record.output_bytes().unwrap_or(0);
        if let Some(bytes) = record.packed_bytes() {
            self.packed = (self.packed.0 + 1, self.packed.1 + bytes);
        }
    }

    /// `is_repeat` is for a later pass of a watch, which mentions only what it builds.
    pub fn summarize(&self, summary: &Summary, dry_run: bool, is_repeat: bool) -> String {
        let mut text =
            format!("{} {}", summary.encoded, if dry_run { "to encode" } else { "encoded" });
        if !self.formats.is_empty() {
            let formats: Vec<_> =
                self.formats.iter().map(|(name, n)| format!("{n} {name}")).collect();
            let backends: Vec<_> = self.backends.iter().copied().collect();
            let (formats, backends) = (formats.join(", "), backends.join(" and "));
            let _ = write!(text, " ({formats}; {}, on the {backends})", HumanBytes(self.bytes));
        }
        if !is_repeat {
            let _ = write!(text, ", {} unchanged", summary.unchanged);
        }
        let _ = write!(text, ", {} failed", summary.failed);
        if summary.passed_over > 0 && !is_repeat {
            let _ = write!(text, ", {} passed over", counted(summary.passed_over, "file"));
        }
        let _ = write!(text, " in {:.2} s", summary.elapsed.as_secs_f64());
        if !summary.roles.is_empty() && !is_repeat {
            let roles: Vec<_> =
                summary.roles.iter().map(|(role, n)| format!("{n} {role}")).collect();
            let _ = write!(text, "; roles: {}", roles.join(", "));
        }
        if let (files @ 1.., bytes) = self.packed {
            let _ =
                write!(text, "; {} with RDO, {} packed", counted(files, "file"), HumanBytes(bytes));
        }
        for file in &summary.rule_files {
            let _ = write!(text, "; rules from {}", file.display());
        }
        if summary.pruned > 0 {
            let fate = if dry_run { "to prune" } else { "pruned" };
            let _ = write!(text, "\n{} {fate}", counted(summary.pruned, "orphaned output"));
        }
        if summary.orphans > 0 {
            let orphans = counted(summary.orphans, "orphaned output");
            let _ = write!(
                text,
                "\n{orphans} that no source makes any more; --prune removes such files"
            );
        }
        if !summary.warnings.is_empty() {
            let kinds: Vec<_> =
                summary.warnings.iter().map(|(kind, n)| format!("{n} {kind}")).collect();
            let total = counted(summary.warnings.values().sum::<usize>(), "warning");
            let _ = write!(text, "\n{total}: {}", kinds.join(", "));
            if self.has_old_warnings {
                text.push_str("; --verbose repeats those of unchanged files");
            }
        }
        text
    }
}
