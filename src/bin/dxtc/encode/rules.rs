//! `dxtc.toml`: settings for all files, and more for those that match a glob.

use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Args, Command, FromArgMatches};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::Settings;
use crate::atomic::or_current;
use crate::failure::{Failure, Result};

pub const FILE_NAME: &str = "dxtc.toml";

#[derive(Default)]
pub struct Rules {
    /// Where the file is, without links.
    folder: PathBuf,
    defaults: Settings,
    rules: Vec<Rule>,
}

struct Rule {
    globs: GlobSet,
    skip: Option<bool>,
    settings: Settings,
}

/// A fault, and the bytes of the text that hold it.
type Fault = (Range<usize>, String);

impl Rules {
    /// The nearest file of rules in a folder or above it.
    pub fn find(folder: &Path) -> Option<PathBuf> {
        let folder = or_current(folder).canonicalize().ok()?;
        folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    pub fn load(file: &Path) -> Result<Self> {
        let unusable = |cause: String| Failure::Usage(format!("{}{cause}", file.display()));
        let bytes = std::fs::read(file).map_err(|error| unusable(format!(": {error}")))?;
        let text = decode(&bytes).map_err(|line| {
            unusable(format!(", line {line}: this is not UTF-8 text; save the file as UTF-8"))
        })?;
        let mut rules = Self::parse(&text).map_err(|(span, cause)| {
            unusable(format!(", line {}: {cause}", line_at(text.as_bytes(), span.start)))
        })?;
        let folder = or_current(file.parent().unwrap_or(file));
        rules.folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        Ok(rules)
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let table = match DeTable::parse(text) {
            Ok(table) => table,
            Err(error) => {
                let span = error.span().unwrap_or_default();
                return match with_switch_lowered(text, span.start) {
                    Some(mended) => Self::parse(&mended),
                    None => Err((span, error.message().to_owned())),
                };
            }
        };
        let defaults = read_settings(table.get_ref(), &["rule"])?;
        let mut parsed = Self { defaults, ..Self::default() };
        if let Some(rules) = table.get_ref().get("rule") {
            let misshapen = || (rules.span(), "start each rule with `[[rule]]`".to_owned());
            for rule in rules.get_ref().as_array().ok_or_else(misshapen)?.iter() {
                let table = rule.get_ref().as_table().ok_or_else(misshapen)?;
                let settings = read_settings(table, &["glob", "skip"])?;
                let missing = || (rule.span(), "this rule has no `glob`".to_owned());
                let globs = read_globs(table.get("glob").ok_or_else(missing)?)?;
                let skip = table.get("skip").map(read_switch).transpose()?;
                parsed.rules.push(Rule { globs, skip, settings });
            }
        }
        Ok(parsed)
    }

    /// The way from the rules' folder down to another, if there is one.
    pub fn path_to(&self, folder: &Path) -> Option<PathBuf> {
        if self.rules.is_empty() {
            return None;
        }
        let folder = or_current(folder).canonicalize().ok()?;
        Some(folder.strip_prefix(&self.folder).ok()?.to_owned())
    }

    /// The numbers of the rules that match a file, by its path from the input folder or from the
    /// rules' own. `way` is the input folder's [`path_to`](Self::path_to).
    pub fn matching(&self, way: Option<&Path>, relative: &Path) -> Vec<usize> {
        let longer = way.map(|way| way.join(relative));
        let matches = |globs: &GlobSet| {
            globs.is_match(relative) || longer.as_ref().is_some_and(|path| globs.is_match(path))
        };
        (0..self.rules.len()).filter(|&number| matches(&self.rules[number].globs)).collect()
    }

    pub fn skips(&self, matching: &[usize]) -> bool {
        matching.iter().rev().find_map(|&number| self.rules[number].skip).unwrap_or(false)
    }

    pub fn settings(&self, matching: &[usize]) -> Settings {
        let layers = matching.iter().map(|&number| &self.rules[number].settings);
        layers.fold(self.defaults, |below, layer| layer.over(&below))
    }
}

/// UTF-8, or UTF-16 behind its byte-order mark as PowerShell writes it, with any line ends.
/// Fails with the number of the first line that is neither.
fn decode(bytes: &[u8]) -> Result<String, usize> {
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

/// TOML has no `True` or `FALSE`, but letter case in a value is to change nothing.
fn with_switch_lowered(text: &str, at: usize) -> Option<String> {
    let (before, rest) = text.split_at_checked(at)?;
    ["true", "false"].into_iter().find_map(|lower| {
        let (word, after) = rest.split_at_checked(lower.len())?;
        (word != lower && word.eq_ignore_ascii_case(lower)).then(|| [before, lower, after].concat())
    })
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// Reads a table's keys as the flags of the same names, so that the two cannot differ.
fn read_settings(table: &DeTable<'_>, other_keys: &[&str]) -> Result<Settings, Fault> {
    let mut command = Settings::augment_args(Command::new("").no_binary_name(true));
    let flags = command.get_arguments().filter_map(|flag| flag.get_long());
    let known: Vec<String> = flags.chain(other_keys.iter().copied()).map(str::to_owned).collect();
    let mut entries: Vec<_> = table.iter().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let mut arguments = Vec::new();
    let mut settings = Settings::default();
    for (key, value) in entries {
        let flag = key.get_ref().replace('_', "-");
        if !known.contains(&flag) {
            let known = known.join(", ");
            return Err((key.span(), format!("unknown key `{key}`: expected one of {known}")));
        }
        if other_keys.contains(&flag.as_str()) {
            continue;
        }
        arguments.push(format!("--{flag}={}", flag_text(value)?));
        settings = command
            .try_get_matches_from_mut(&arguments)
            .and_then(|matches| Settings::from_arg_matches(&matches))
            .map_err(|error| {
                let cause = match std::error::Error::source(&error) {
                    Some(cause) => cause.to_string(),
                    None => error.to_string().lines().next().unwrap_or("").replace("error: ", ""),
                };
                (key.span(), format!("`{key}`: {cause}"))
            })?;
        if let Some(rivals) = settings.rivals() {
            return Err((key.span(), rivals));
        }
    }
    Ok(settings)
}

/// A value as it would be typed after its flag.
fn flag_text(value: &Spanned<DeValue<'_>>) -> Result<String, Fault> {
    Ok(match value.get_ref() {
        DeValue::String(text) => text.to_string(),
        DeValue::Boolean(switch) => switch.to_string(),
        DeValue::Float(number) => number.as_str().to_owned(),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map_err(|error| (value.span(), error.to_string()))?
            .to_string(),
        DeValue::Array(items) => {
            items.iter().map(flag_text).collect::<Result<Vec<_>, _>>()?.join(",")
        }
        other => {
            return Err((value.span(), format!("expected a value, not a {}", other.type_str())));
        }
    })
}

fn read_switch(value: &Spanned<DeValue<'_>>) -> Result<bool, Fault> {
    crate::values::switch(&flag_text(value)?).map_err(|cause| (value.span(), cause))
}

fn read_globs(value: &Spanned<DeValue<'_>>) -> Result<GlobSet, Fault> {
    let patterns = value.get_ref().as_array().map_or(std::slice::from_ref(value), |all| &all[..]);
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        let fault = |cause: String| (pattern.span(), cause);
        let text = pattern.get_ref().as_str().map(str::trim).filter(|text| !text.is_empty());
        let text = text.ok_or_else(|| fault("expected a glob, such as \"*.png\"".to_owned()))?;
        let anchored = anchored(text);
        let mut glob = GlobBuilder::new(&anchored);
        glob.case_insensitive(true).literal_separator(true);
        set.add(glob.build().map_err(|error| fault(format!("`{text}`: {}", error.kind())))?);
    }
    set.build().map_err(|error| (value.span(), error.to_string()))
}

/// As in `.gitignore`, a bare name matches at any depth, and a final slash matches all below.
fn anchored(glob: &str) -> String {
    let glob = glob.replace('\\', "/");
    let before = if glob.trim_end_matches('/').contains('/') { "" } else { "**/" };
    let after = if glob.ends_with('/') { "**" } else { "" };
    format!("{before}{}{after}", glob.trim_start_matches("./").trim_start_matches('/'))
}
