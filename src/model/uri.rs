//! The URIs of a model. Only data and relative paths are followed.

use std::path::{Component, Path, PathBuf};

use base64::Engine as _;
use base64::engine::general_purpose::{STANDARD, STANDARD_PAD_INDIFFERENT};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::kind::corrupt;
use crate::error::{Error, Result};

/// All but these are escaped in a name.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

pub(super) fn is_data(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

/// The path, from the model's folder, of a URI that is no data. `owner` is what has the URI.
pub(super) fn to_path(uri: &str, owner: &str) -> Result<PathBuf> {
    let text = percent_decode_str(uri).decode_utf8();
    // Exporters on Windows write backslashes, and browsers follow them.
    let text =
        text.map_err(|_| corrupt(format!("the URI of {owner} is not UTF-8")))?.replace('\\', "/");
    let has_scheme = text.split('/').next().is_some_and(|first| first.contains(':'));
    let is_rooted = |part| matches!(part, Component::Prefix(_) | Component::RootDir);
    if has_scheme || Path::new(&text).components().any(is_rooted) {
        let shown = uri.chars().take(200).flat_map(char::escape_debug).collect::<String>();
        return Err(Error::unsupported(format!("the absolute URI `{shown}` of {owner}")).advise(
            "dxtc reads nothing from the network or from outside the input's folders, so copy the \
             file beside the model and give a relative path",
        ));
    } else if text.is_empty() || text.contains(char::is_control) {
        return Err(corrupt(format!("the URI of {owner} is no file's name")));
    }
    Ok(text.split('/').collect())
}

pub(super) fn from_path(path: &Path) -> String {
    let escape = |part: Component<'_>| {
        percent_encode(part.as_os_str().as_encoded_bytes(), ESCAPED).to_string()
    };
    path.components().map(escape).collect::<Vec<_>>().join("/")
}

pub(super) fn to_data(uri: &str, owner: &str) -> Result<Vec<u8>> {
    let fault =
        |reason: &dyn std::fmt::Display| corrupt(format!("the data URI of {owner} {reason}"));
    let (_, text) = uri.split_once(";base64,").ok_or_else(|| fault(&"is not in base64"))?;
    STANDARD_PAD_INDIFFERENT.decode(text).map_err(|it| fault(&format_args!("is broken: {it}")))
}

pub(super) fn from_data(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", STANDARD.encode(bytes))
}
