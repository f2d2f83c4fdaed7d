//! Refuses a plan in which an output would overwrite another output or a source.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::stamp::Stamp;
use super::target::Target;
use crate::container::path::{hash_path, or_current};
use crate::error::{Error, Result};

/// Refuses two sources with one output. One source that is given twice is kept once.
pub(super) fn refuse_collisions(targets: &mut Vec<Target>) -> Result<()> {
    let mut outputs: Vec<_> = output_names(targets).into_iter().zip(0..).collect();
    outputs.sort_unstable();
    let (mut clashes, mut repeats) = (Vec::new(), BTreeSet::<usize>::new());
    for same in outputs.chunk_by(|a, b| a.0 == b.0) {
        let first = &targets[same[0].1];
        for &(_, index) in &same[1..] {
            let other: &Target = &targets[index];
            let origin =
                |target: &Target| (target.source_stamp.map(|it| it.identity), target.key());
            if origin(first) == origin(other) {
                repeats.insert(index);
            } else {
                clashes.push(clash(&first.source(), &other.source(), &first.output()));
            }
        }
    }
    refuse_all(clashes, "rename or remove one of them, or name another output")?;
    let mut indices = 0..;
    targets.retain(|_| indices.next().is_some_and(|index| !repeats.contains(&index)));
    Ok(())
}

pub(super) fn clash(first: &Path, other: &Path, output: &Path) -> String {
    let [first, other, output] = [first, other, output].map(Path::display);
    format!("{first} and {other} would both be written to {output}")
}

pub(super) fn overwrites_source(output: &Path) -> String {
    format!("{} is a source, and an output would overwrite it", output.display())
}

/// A hash of each target's output, which does not depend on how its folder is spelled.
fn output_names(targets: &[Target]) -> Vec<u64> {
    if targets.windows(2).all(|two| two[0].root.output.as_os_str() == two[1].root.output) {
        return targets.iter().map(|target| target.name).collect();
    }
    let mut folders: HashMap<&PathBuf, PathBuf> = HashMap::new();
    let names = targets.iter().map(|target| {
        let folder = folders.entry(&target.root.output).or_insert_with_key(|&folder| {
            or_current(folder).canonicalize().unwrap_or_else(|_| folder.clone())
        });
        hash_path(&folder.join(target.mirrored()))
    });
    names.collect()
}

/// Refuses an output that is a source, by any path or link.
pub(super) fn refuse_overwriting(targets: &[Target], other_sources: &[u64]) -> Result<()> {
    let identities = targets.iter().filter_map(|target| Some(target.source_stamp?.identity));
    let mut sources: Vec<u64> = identities.chain(other_sources.iter().copied()).collect();
    sources.sort_unstable();
    let is_source = |stamp: Stamp| sources.binary_search(&stamp.identity).is_ok();
    let harmful = targets.iter().filter(|target| target.output_stamp.is_some_and(is_source));
    refuse_all(
        harmful.map(|target| overwrites_source(&target.output())).collect(),
        "name another output",
    )
}

pub(super) fn refuse_all(mut conflicts: Vec<String>, advice: &'static str) -> Result<()> {
    const SHOWN: usize = 20;
    if conflicts.is_empty() {
        return Ok(());
    }
    conflicts.sort();
    conflicts.dedup();
    if conflicts.len() > SHOWN {
        let rest = conflicts.split_off(SHOWN).len();
        conflicts.push(format!("and {rest} more"));
    }
    Err(Error::OutputConflict { conflicts, advice })
}
