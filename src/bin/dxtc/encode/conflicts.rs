//! Refuses a plan in which one file would take another's place.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::plan::Item;
use crate::atomic::or_current;
use crate::failure::{Result, refuse};
use crate::stamp::{Stamp, hash_path};

/// Refuses two sources with one output. One source that is given twice is kept once.
pub fn refuse_collisions(items: &mut Vec<Item>) -> Result<()> {
    let mut outputs: Vec<_> = output_names(items).into_iter().zip(0..).collect();
    outputs.sort_unstable();
    let (mut clashes, mut repeats) = (Vec::new(), BTreeSet::<usize>::new());
    for same in outputs.chunk_by(|a, b| a.0 == b.0) {
        let first = &items[same[0].1];
        for &(_, index) in &same[1..] {
            let other: &Item = &items[index];
            let making = |item: &Item| (item.source_stamp.map(|it| it.identity), item.recipe.key);
            if making(first) == making(other) {
                repeats.insert(index);
                continue;
            }
            let paths = [first.source(), other.source(), first.output()];
            let [a, b, output] = paths.each_ref().map(|path| path.display());
            clashes.push(format!("{a} and {b} would both be written to {output}"));
        }
    }
    refuse_all(clashes, "rename or remove one of them, or name another output with -o")?;
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(|index| !repeats.contains(&index)));
    Ok(())
}

/// Hashes that are equal for one output, however its folder is spelled.
fn output_names(items: &[Item]) -> Vec<u64> {
    if items.windows(2).all(|two| two[0].root.output.as_os_str() == two[1].root.output) {
        return items.iter().map(|item| item.name).collect();
    }
    let mut folders: HashMap<&PathBuf, PathBuf> = HashMap::new();
    let names = items.iter().map(|item| {
        let folder = folders.entry(&item.root.output).or_insert_with_key(|&folder| {
            or_current(folder).canonicalize().unwrap_or_else(|_| folder.clone())
        });
        hash_path(&folder.join(item.mirrored()))
    });
    names.collect()
}

/// Refuses an output that is a source, by any path or link.
pub fn refuse_overwriting(items: &[Item], other_sources: &[u64]) -> Result<()> {
    let identities = items.iter().filter_map(|item| Some(item.source_stamp?.identity));
    let mut sources: Vec<u64> = identities.chain(other_sources.iter().copied()).collect();
    sources.sort_unstable();
    let is_source = |stamp: Stamp| sources.binary_search(&stamp.identity).is_ok();
    let faults = items.iter().filter(|item| item.output_stamp.is_some_and(is_source)).map(|item| {
        format!("{} is a source, and an output would overwrite it", item.output().display())
    });
    refuse_all(faults.collect(), "name another output with -o")
}

fn refuse_all(mut faults: Vec<String>, advice: &str) -> Result<()> {
    const SHOWN: usize = 20;
    if faults.is_empty() {
        return Ok(());
    }
    faults.sort();
    faults.dedup();
    if faults.len() > SHOWN {
        let rest = faults.split_off(SHOWN).len();
        faults.push(format!("and {rest} more"));
    }
    refuse!("{}\nNothing was written: {advice}.", faults.join("\n       "))
}
