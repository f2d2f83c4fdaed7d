//! Absolute and relative forms of paths, so that it does not matter how a file was named.

use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::container::path::or_current;

/// An absolute path with no `.` or `..`. It keeps the links that it passes through, unless `..`
/// follows them.
pub(super) fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(or_current(path)).unwrap_or_else(|_| path.to_owned());
    let mut plain = PathBuf::new();
    for component in whole.components() {
        if component != Component::ParentDir {
            plain.push(component);
            continue;
        }
        if plain.is_symlink() {
            plain = plain.canonicalize().unwrap_or(plain);
        }
        plain.pop();
    }
    plain
}

/// An absolute path with no links, of a file or folder that need not exist yet.
pub(super) fn real(path: &Path) -> PathBuf {
    let whole = absolute(path);
    let resolve = |known: &Path| {
        let rest = whole.strip_prefix(known).ok()?;
        Some(follow(&known.canonicalize().ok()?, rest))
    };
    whole.ancestors().find_map(resolve).unwrap_or_else(|| whole.clone())
}

/// The way from one absolute path to another. It is `to` itself if they are on different drives.
pub(super) fn between(from: &Path, to: &Path) -> PathBuf {
    let mut ways = from.ancestors().enumerate().filter_map(|(up, common)| {
        let down = to.strip_prefix(common).ok()?.components();
        Some(std::iter::repeat_n(Component::ParentDir, up).chain(down).collect())
    });
    ways.next().unwrap_or_else(|| to.to_owned())
}

/// The reverse of [`between`].
pub(super) fn follow(from: &Path, way: &Path) -> PathBuf {
    let mut to = from.to_owned();
    for component in way.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = to.pop(),
            other => to.push(other),
        }
    }
    to
}

/// A path as one line of text that means the same on every platform, if it can be one.
pub(super) fn to_portable(path: &Path) -> Option<String> {
    let text = path.to_str().filter(|text| !text.contains(char::is_control))?;
    Some(if path.is_absolute() { text.to_owned() } else { text.replace(MAIN_SEPARATOR, "/") })
}

/// The bytes of the folder of a relative path. `Path::parent` would take 5% of a run with no
/// changes.
pub(super) fn folder_bytes(path: &Path) -> &[u8] {
    let bytes = path.as_os_str().as_encoded_bytes();
    &bytes[..bytes.iter().rposition(|&byte| char::from(byte) == MAIN_SEPARATOR).unwrap_or(0)]
}
