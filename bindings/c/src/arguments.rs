//! Reads strings, paths, settings and growable structs from C's pointers.

use std::ffi::{CStr, c_char};
use std::path::Path;

use dxtc::pipeline::Settings;

use crate::status::{Failure, Result};

pub(crate) fn null(name: &str) -> Failure {
    Failure::argument(format!("`{name}` is NULL"))
}

/// # Safety
/// `pointer` is null, or a string that outlives `'a`.
unsafe fn bytes<'a>(pointer: *const c_char, name: &str) -> Result<&'a [u8]> {
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: It is not null, and so is a string.
    Ok(unsafe { CStr::from_ptr(pointer) }.to_bytes())
}

/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    // SAFETY: The caller's promise is the same.
    let bytes = unsafe { bytes(pointer, name) }?;
    str::from_utf8(bytes).map_err(|_| Failure::argument(format!("`{name}` is not UTF-8")))
}

/// A path is any bytes on Unix, and UTF-8 elsewhere.
///
/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn path<'a>(pointer: *const c_char, name: &str) -> Result<&'a Path> {
    // SAFETY: The caller's promise is the same.
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(unsafe {
        bytes(pointer, name)
    }?);
    // SAFETY: The caller's promise is the same.
    #[cfg(not(unix))]
    let path = unsafe { text(pointer, name) }?;
    Ok(Path::new(path))
}

/// Parses words such as `quality=fast`. A word with no value turns a switch on.
///
/// # Safety
/// As for [`bytes`].
pub(crate) unsafe fn settings(pointer: *const c_char) -> Result<Settings> {
    let mut settings = Settings::default();
    if !pointer.is_null() {
        // SAFETY: The caller's promise is the same.
        for word in unsafe { text(pointer, "settings") }?.split_whitespace() {
            let (key, value) = word.split_once('=').unwrap_or((word, "true"));
            settings.set(key, value)?;
        }
    }
    Ok(settings)
}

/// A struct that starts with its own size, so that later releases can add fields to it.
///
/// # Safety
/// It is `repr(C)`, its first field is a `usize`, and any bytes are a valid value of it.
pub(crate) unsafe trait Growable: Sized {
    const NAME: &str;
    /// Its size in the first release that had it.
    const FIRST_SIZE: usize;
}

/// Copies a struct from a caller whose header may be older or newer than the library. Fields that
/// the caller lacks become 0, and those that the library lacks must be 0.
///
/// # Safety
/// `pointer` is null, or leads to as many bytes as its first field says.
pub(crate) unsafe fn growable<T: Growable>(pointer: *const T) -> Result<T> {
    /// A size above this comes from a field that was never set.
    const LARGEST: usize = 1024;
    let name = T::NAME;
    if pointer.is_null() {
        return Err(null(name));
    }
    // SAFETY: The struct starts with a `usize`.
    let size = unsafe { pointer.cast::<usize>().read_unaligned() };
    if !(T::FIRST_SIZE..=LARGEST).contains(&size) {
        return Err(Failure::argument(format!("struct_size is {size}: set it to sizeof({name})")));
    }
    // SAFETY: The caller has that many bytes.
    let bytes = unsafe { std::slice::from_raw_parts(pointer.cast::<u8>(), size) };
    let (known, unknown) = bytes.split_at(size.min(size_of::<T>()));
    if unknown.iter().any(|&byte| byte != 0) {
        return Err(Failure::argument(format!("{name} sets a field of a later release of dxtc")));
    }
    let mut copy = std::mem::MaybeUninit::<T>::zeroed();
    // SAFETY: `known` is no longer than `T`, and any bytes are a valid `T`.
    unsafe {
        copy.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(known.as_ptr(), known.len());
        Ok(copy.assume_init())
    }
}
