//! Natural sort: `s2` comes before `s10`.

use std::path::Path;

/// The ways in which shells sort the matches of a wildcard: by bytes, in any letter case, and as
/// locales do, which either ignore punctuation or put it before digits.
const COLLATIONS: [fn(&str) -> String; 4] = [
    str::to_owned,
    str::to_lowercase,
    |name| name.to_lowercase().replace(|it: char| !it.is_alphanumeric(), ""),
    |name| name.to_lowercase().replace(|it: char| !it.is_alphanumeric(), " "),
];

pub(in crate::pipeline) fn sort_by_numbers(paths: &mut [Box<Path>]) {
    paths.sort_by_cached_key(|path| padded(path));
}

/// Whether a shell may have listed these files. It never lists one twice.
pub(super) fn is_alphabetical<T>(files: &[T], path: &impl Fn(&T) -> &Path) -> bool {
    let is_sorted = |collate: &fn(&str) -> String| {
        files.is_sorted_by_key(|it| collate(&path(it).to_string_lossy()))
            || files.is_sorted_by_key(|it| collate(&padded(path(it))))
    };
    files.windows(2).all(|two| path(&two[0]) != path(&two[1])) && COLLATIONS.iter().any(is_sorted)
}

/// Sorts numbers by value in a list that is alphabetical. A list that is not may still come from
/// several wildcards, so each run of names that differ only in their numbers is treated alike.
pub(super) fn mend_order<T>(files: &mut [T], path: &impl Fn(&T) -> &Path) {
    let mend = |files: &mut [T]| {
        let is_sorted = |collate: &&fn(&str) -> String| {
            files.is_sorted_by_key(|it| collate(&path(it).to_string_lossy()))
        };
        let collation = COLLATIONS.iter().find(is_sorted).filter(|_| is_alphabetical(files, path));
        collation.map(|collate| files.sort_by_cached_key(|it| collate(&padded(path(it))))).is_some()
    };
    if !mend(files) {
        let words = |it: &T| path(it).to_string_lossy().replace(|it: char| it.is_ascii_digit(), "");
        files.chunk_by_mut(|a, b| words(a) == words(b)).for_each(|run| _ = mend(run));
    }
}

/// A name with zeros in front of each number, so that text order is the order of their values.
fn padded(path: &Path) -> String {
    let letters: Vec<_> = path.to_string_lossy().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    let pad = |run: &[char]| {
        let width = if run[0].is_ascii_digit() { 20 } else { 0 };
        format!("{:0>width$}", String::from_iter(run))
    };
    runs.map(pad).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mended(names: &str) -> String {
        let mut names: Vec<_> = names.split(' ').map(|name| format!("{name}.png")).collect();
        mend_order(&mut names, &|name| name.as_ref());
        names.join(" ").replace(".png", "")
    }

    #[test]
    fn what_a_shell_listed_is_sorted_by_value() {
        for (listed, expected) in [
            ("s1 s10 s2", "s1 s2 s10"),
            ("s10 s1 s2", "s1 s2 s10"),
            ("10_Rock 1_grass 2_sand", "1_grass 2_sand 10_Rock"),
            ("a1_x a1_y a10_x a10_y a2_x", "a1_x a1_y a2_x a10_x a10_y"),
            ("top1 top10 top2 end1 end10 end2", "top1 top2 top10 end1 end2 end10"),
        ] {
            assert_eq!(mended(listed), expected);
        }
    }

    #[test]
    fn any_other_order_is_kept() {
        for names in ["s10 s2 s1", "s2 s1 s10", "s1 s2 s10", "Zebra ant", "ant Zebra", "s10 s10 s2"]
        {
            assert_eq!(mended(names), names);
        }
    }
}
