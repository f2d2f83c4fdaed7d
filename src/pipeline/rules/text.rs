//! Accepts a file of rules however an editor or a shell has saved it.

/// Decodes UTF-8, or UTF-16 with a byte-order mark as PowerShell writes it, and normalises the line
/// ends. The error is the number of the first line that is not valid text.
pub(super) fn decode(bytes: &[u8]) -> Result<String, usize> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => str::from_utf8(bytes).map_err(|error| line_at(bytes, error.valid_up_to()))?.to_owned(),
    };
    if let Some(zero) = text.find('\0') {
        return Err(line_at(text.as_bytes(), zero));
    }
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// If a word such as `True` or `FALSE` starts at byte `at`, returns the text with it in lower case.
/// TOML rejects those spellings, but we promise that the letter case of a value does not matter.
pub(super) fn with_switch_lowered(text: &str, at: usize) -> Option<String> {
    let (before, rest) = text.split_at_checked(at)?;
    ["true", "false"].into_iter().find_map(|lower| {
        let (word, after) = rest.split_at_checked(lower.len())?;
        (word != lower && word.eq_ignore_ascii_case(lower)).then(|| [before, lower, after].concat())
    })
}

pub(super) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}
