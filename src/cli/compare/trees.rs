//! Compares two folders, and lists the worst files first.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dxtc::{Comparison, Container, Role};
use rayon::prelude::*;
use serde_json::json;

use super::args::Args;
use super::pair::{Measured, decibels};
use crate::cli::console::{self, counted};
use crate::cli::failure::{Failure, Result};
use crate::cli::folders::Failures;

pub fn run(args: &Args) -> Result<ExitCode> {
    let (codec, failures) = (args.common.codec()?, Failures::default());
    let (pairs, unpaired) = pair_up(args, &failures);
    if pairs.is_empty() {
        return Err(Failure::File(format!(
            "{} and {} have no images of the same names",
            args.a.display(),
            args.b.display()
        )));
    }
    // A bridge hands out one pair at a time, which bounds the files in memory by the threads.
    let measure = |pair: [PathBuf; 2]| (Measured::of(args, &codec, [&pair[0], &pair[1]]), pair);
    let mut results: Vec<_> = pairs.into_iter().par_bridge().map(measure).collect();
    results.sort_by(|a, b| a.1.cmp(&b.1));
    let mut rows = Vec::new();
    for (result, pair) in results {
        match result {
            Ok(measured) => rows.push((measured, pair)),
            Err(failure) => failures.report(failure),
        }
    }
    rows.sort_by(|a, b| a.0.errors.color_psnr().total_cmp(&b.0.errors.color_psnr()));

    if !args.json {
        console::print(format_args!("{:>10}  {:>10}  {:>7}  file", "colour", "alpha", "largest"));
    }
    for (measured @ Measured { errors, .. }, [a, b]) in &rows {
        if args.json {
            let names = vec![("a", json!(a.to_string_lossy())), ("b", json!(b.to_string_lossy()))];
            console::print(console::json_line(&[names, measured.fields()].concat()));
        } else {
            let [color, alpha] = [errors.color_psnr(), errors.alpha_psnr()].map(decibels);
            let largest = errors.max_color_error().max(errors.max_alpha_error());
            console::print(format_args!("{color:>10}  {alpha:>10}  {largest:>7}  {}", b.display()));
        }
    }
    let pooled = decibels(rows.iter().map(|row| row.0.errors).sum::<Comparison>().color_psnr());
    let summary = format!(
        "{} compared, {} failed, {unpaired} unpaired; colour of all: {pooled}",
        counted(rows.len(), "pair"),
        failures.count()
    );
    // With `--json`, standard output holds nothing but JSON.
    if args.json {
        console::note(summary)
    } else {
        console::print(summary)
    }
    Ok(failures.exit_code())
}

/// A model's image has its role in its name, as in `wood.color.ktx2`, if `wood.ktx2` is taken.
fn without_role(name: PathBuf) -> PathBuf {
    let last = name.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let last = last.trim_end_matches(|it: char| it.is_ascii_digit());
    if Role::ALL.iter().any(|it| it.name() == last) { name.with_extension("") } else { name }
}

/// Pairs each file of the second folder with the one of the first that has the same path, whatever
/// their extensions. Also returns the number of files that have no partner.
fn pair_up(args: &Args, failures: &Failures) -> (Vec<[PathBuf; 2]>, usize) {
    let (folders, mut by_name) = ([&args.a, &args.b], BTreeMap::<_, [Vec<PathBuf>; 2]>::new());
    let real = folders.map(|folder| folder.canonicalize().unwrap_or_else(|_| folder.clone()));
    for side in [0, 1] {
        // The outputs may lie in a folder among their sources.
        let is_others = |file: &Path| {
            real[1 - side]
                .strip_prefix(&real[side])
                .is_ok_and(|it| it != "" && file.starts_with(it))
        };
        for file in failures.list(folders[side]).into_iter().filter(|file| !is_others(file)) {
            let name = file.with_extension("");
            let has_source = by_name.get(&name).is_some_and(|it: &[Vec<_>; 2]| !it[0].is_empty());
            let name = if side == 1 && !has_source { without_role(name) } else { name };
            by_name.entry(name).or_default()[side].push(folders[side].join(file));
        }
    }
    let (mut pairs, mut unpaired) = (Vec::new(), 0);
    for [sources, mut judged] in by_name.into_values() {
        // Of several with one name, the source is the picture that a build would have taken.
        let rank = |path: &&PathBuf| {
            (
                Container::from_path(path).is_some(),
                path.extension().is_some_and(|it| it.eq_ignore_ascii_case("psd")),
            )
        };
        let source = sources.iter().min_by_key(rank);
        if real[0] == real[1] && judged.len() > 1 {
            judged.retain(|file| source.is_none_or(|it| it.file_name() != file.file_name()));
        }
        match (source, &judged[..]) {
            (Some(source), [_, ..]) => {
                pairs.extend(judged.into_iter().map(|file| [source.clone(), file]))
            }
            (source, _) => {
                let (lone, other) =
                    source.map_or_else(|| (&judged[0], &args.a), |it| (it, &args.b));
                console::warn(format_args!(
                    "{}: {} has no file of that name",
                    lone.display(),
                    other.display()
                ));
                unpaired += 1;
            }
        }
    }
    (pairs, unpaired)
}
