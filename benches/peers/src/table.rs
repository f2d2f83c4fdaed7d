//! Markdown tables, and the one that sets results beside the project's targets.

use std::ops::{Bound, RangeBounds};

/// Prints a table whose first column is text and the others figures. No rows, no table.
pub fn print(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    let mut lines = vec![header.iter().map(ToString::to_string).collect::<Vec<_>>()];
    lines.extend(rows);
    if lines.len() == 1 {
        return;
    }
    let widest = |n: usize| lines.iter().map(|line| line[n].chars().count()).fold(3, usize::max);
    let widths: Vec<_> = (0..header.len()).map(widest).collect();
    let rule = widths.iter().enumerate().map(|(n, &width)| match n {
        0 => "-".repeat(width),
        _ => "-".repeat(width - 1) + ":",
    });
    lines.insert(1, rule.collect());
    for line in lines {
        print!("| {:1$} |", line[0], widths[0]);
        for (cell, width) in line.iter().zip(&widths).skip(1) {
            print!(" {cell:>width$} |");
        }
        println!();
    }
    println!();
}

/// Three significant digits, or all the whole ones.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

pub fn decibels(value: f64) -> String {
    format!("{value:.3}")
}

/// Results beside their targets. A result of `None`, where a contender did not run, is left out.
#[derive(Default)]
pub struct Targets(Vec<Vec<String>>);

impl Targets {
    pub fn at_least(&mut self, what: &str, ratio: Option<f64>, floor: f64) {
        if let Some(ratio) = ratio {
            self.add(what, figure(ratio) + "×", format!("≥ {floor}×"), ratio >= floor);
        }
    }

    pub fn at_most(&mut self, what: &str, ratio: Option<f64>, limit: f64) {
        if let Some(ratio) = ratio {
            self.add(what, figure(ratio) + "×", format!("≤ {limit}×"), ratio <= limit);
        }
    }

    /// Our PSNR and a peer's. Both are infinite when neither has any error.
    pub fn no_worse(&mut self, what: &str, psnr: Option<(f64, f64)>) {
        self.within(what, psnr, 0.0);
    }

    /// The same, where ours may be `slack` decibels lower.
    pub fn within(&mut self, what: &str, psnr: Option<(f64, f64)>, slack: f64) {
        if let Some((ours, theirs)) = psnr {
            let gain = if ours == theirs { 0.0 } else { ours - theirs };
            self.add(
                what,
                format!("{gain:+.3} dB"),
                format!("≥ {} dB", 0.0 - slack),
                gain >= -slack,
            );
        }
    }

    /// Our count of something unwanted, and a peer's.
    pub fn no_more(&mut self, what: &str, counts: Option<(u64, u64)>) {
        if let Some((ours, theirs)) = counts {
            self.add(what, ours.to_string(), format!("≤ {theirs}"), ours <= theirs);
        }
    }

    /// A figure that is read off a curve. It misses its target if the curve does not get that far.
    pub fn on_curve(
        &mut self,
        what: &str,
        value: Option<f64>,
        unit: &str,
        aim: impl RangeBounds<f64>,
    ) {
        let target = match (aim.start_bound(), aim.end_bound()) {
            (Bound::Included(floor), _) => format!("≥ {floor}{unit}"),
            (_, Bound::Included(limit)) => format!("≤ {limit}{unit}"),
            _ => String::new(),
        };
        let result = value.map_or("not reached".into(), |value| figure(value) + unit);
        self.add(what, result, target, value.is_some_and(|value| aim.contains(&value)));
    }

    fn add(&mut self, what: &str, result: String, target: String, met: bool) {
        self.0.push(vec![what.into(), result, target, if met { "yes" } else { "NO" }.into()]);
    }

    pub fn print(self) {
        print(&["Comparison", "Result", "Target", "Met"], self.0);
    }
}
