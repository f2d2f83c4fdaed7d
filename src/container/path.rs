//! Helpers for paths.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

/// Hashes a path. Two spellings hash alike if the platform's usual file system takes them as one.
pub(crate) fn hash_path(path: &Path) -> u64 {
    if cfg!(any(windows, target_os = "macos")) {
        xxh3_64(path.to_string_lossy().to_lowercase().replace('\\', "/").as_bytes())
    } else {
        xxh3_64(path.as_os_str().as_encoded_bytes())
    }
}

/// Returns the folder, or `.` for the empty path that is the parent of a bare file name.
#[cfg(feature = "pipeline")]
pub(crate) fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}
