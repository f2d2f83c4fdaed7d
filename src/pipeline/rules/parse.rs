//! Parses the text of `dxtc.toml`, and keeps track of where a mistake is.

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::Deserialize;
use serde::de::IntoDeserializer;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::pack::{NamePattern, PackRule};
use super::text::{line_at, with_switch_lowered};
use crate::error::Error;
use crate::pipeline::settings::{Settings, Value, parse_switch};

/// One `[[rule]]`.
pub(super) struct Rule {
    /// Only a rule that packs may have no globs.
    pub globs: Option<GlobSet>,
    pub pack: Option<PackRule>,
    pub skip: Option<bool>,
    pub settings: Settings,
    pub line: usize,
    /// The globs and the names of the sources, as they were written.
    pub patterns: Vec<String>,
    pub has_matched: AtomicBool,
}

/// The bytes of the text that hold a mistake, and what is wrong with them.
type Fault = (Range<usize>, String);

/// Returns the settings for all files, and the rules. Paths in them start from `folder`.
pub(super) fn parse(text: &str, folder: &Path) -> Result<(Settings, Vec<Rule>), Fault> {
    let table = match DeTable::parse(text) {
        Ok(table) => table,
        Err(error) => {
            let span = error.span().unwrap_or_default();
            return match with_switch_lowered(text, span.start) {
                Some(mended) => parse(&mended, folder),
                None if error.message().contains("escape")
                    || error.message().contains("unicode") =>
                {
                    let advice = "write `/` between folders, or put the text in single quotes";
                    Err((span, format!("in double quotes, a backslash starts an escape: {advice}")))
                }
                None => Err((span, error.message().to_owned())),
            };
        }
    };
    let defaults = read_settings(table.get_ref(), &["rule"], folder)?;
    let Some(rules) = table.get_ref().get("rule") else { return Ok((defaults, Vec::new())) };
    let misshapen = || (rules.span(), "start each rule with `[[rule]]`".to_owned());
    let rules = rules.get_ref().as_array().ok_or_else(misshapen)?.iter().map(|rule| {
        let table = rule.get_ref().as_table().ok_or_else(misshapen)?;
        let settings = read_settings(table, &["glob", "skip", "sources", "output"], folder)?;
        let globs = table.get("glob").map(read_globs).transpose()?;
        let pack = read_pack(table, &settings, rule.span())?;
        if globs.is_none() && pack.is_none() {
            return Err((rule.span(), "this rule has no `glob`".to_owned()));
        }
        let skip = table.get("skip").map(read_switch).transpose()?;
        let patterns =
            ["glob", "sources"].into_iter().filter_map(|key| table.get(key)).flat_map(items);
        let patterns = patterns.filter_map(|it| it.get_ref().as_str().map(str::to_owned)).collect();
        let line = line_at(text.as_bytes(), rule.span().start);
        Ok(Rule { globs, pack, skip, settings, line, patterns, has_matched: false.into() })
    });
    Ok((defaults, rules.collect::<Result<_, _>>()?))
}

/// Reads the keys of a table that are settings. It may also have `other_keys`, and no others.
fn read_settings(
    table: &DeTable<'_>,
    other_keys: &[&str],
    folder: &Path,
) -> Result<Settings, Fault> {
    let mut entries: Vec<_> = table.iter().collect();
    entries.retain(|(key, _)| !other_keys.contains(&&**key.get_ref()));
    entries.sort_by_key(|(key, _)| key.span().start);
    let mut settings = Settings::default();
    for (key, value) in entries {
        if Settings::key(key.get_ref()).is_err() {
            let names = Settings::keys().iter().map(|key| key.name.as_str());
            let known = names.chain(other_keys.iter().copied()).collect::<Vec<_>>().join(", ");
            return Err((key.span(), format!("unknown key `{key}`: expected one of {known}")));
        }
        settings.add_entry(key.get_ref(), &read_value(value)?).map_err(|error| match error {
            Error::InvalidValue { value, expected, .. } => {
                (key.span(), format!("`{key}`: expected {expected}, not `{value}`"))
            }
            other => (key.span(), other.to_string()),
        })?;
    }
    let Some((value, like)) = table.get("like").zip(settings.like.as_mut()) else {
        return Ok(settings);
    };
    *like = folder.join(with_slashes(&like.to_string_lossy()));
    settings.with_like_read().map_err(|error| (value.span(), error.to_string()))
}

fn read_value(value: &Spanned<DeValue<'_>>) -> Result<Value, Fault> {
    Value::deserialize(value.clone().into_deserializer())
        .map_err(|error| (value.span(), error.message().to_owned()))
}

fn read_switch(value: &Spanned<DeValue<'_>>) -> Result<bool, Fault> {
    let text = read_value(value)?.to_string();
    parse_switch(&text)
        .ok_or_else(|| (value.span(), format!("expected true or false, not `{text}`")))
}

/// The items of a list, or a lone value as its only item.
fn items<'a, 'b>(value: &'a Spanned<DeValue<'b>>) -> &'a [Spanned<DeValue<'b>>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |all| &all[..])
}

fn read_pack(
    table: &DeTable<'_>,
    settings: &Settings,
    rule_span: Range<usize>,
) -> Result<Option<PackRule>, Fault> {
    let (sources, output, packing) =
        match (table.get("sources"), table.get("output"), settings.pack) {
            (None, None, _) => return Ok(None),
            (Some(sources), Some(output), Some(packing)) => (sources, output, packing),
            _ => {
                let reason = "a rule that packs files needs `pack`, `sources` and `output`";
                return Err((rule_span, reason.to_owned()));
            }
        };
    if items(sources).len() != packing.parts() {
        let (wanted, given) = (packing.parts(), items(sources).len());
        return Err((sources.span(), format!("`pack` takes {wanted} sources, not {given}")));
    }
    let read_name = |value: &Spanned<DeValue<'_>>| {
        let expected =
            "expected a file name with one `*` and no other wildcard, such as \"*_ao.png\"";
        let pattern = value.get_ref().as_str().and_then(NamePattern::parse);
        pattern.ok_or_else(|| (value.span(), expected.to_owned()))
    };
    let sources = items(sources).iter().map(read_name).collect::<Result<_, _>>()?;
    Ok(Some(PackRule { sources, output: read_name(output)? }))
}

fn read_globs(value: &Spanned<DeValue<'_>>) -> Result<GlobSet, Fault> {
    let mut set = GlobSetBuilder::new();
    for pattern in items(value) {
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

/// Rewrites a glob as one for whole paths from the folder of the rules. It matches at any depth,
/// unless it starts with `/`, `./` or `../`. A final slash matches everything in a folder.
fn anchored(glob: &str) -> String {
    let glob = with_slashes(glob);
    let is_anchored = ["/", "./", "../"].iter().any(|start| glob.starts_with(start));
    let before = if is_anchored { "" } else { "**/" };
    let after = if glob.ends_with('/') { "**" } else { "" };
    format!("{before}{}{after}", glob.trim_start_matches("./").trim_start_matches('/'))
}

fn with_slashes(path: &str) -> String {
    // TOML has read the `\t` of "ui\trees" as a tab, but it was meant as a separator and a letter.
    let escapes = ['\x08', '\x1b', '\x0c', '\n', '\r', '\t'].into_iter().zip("befnrt".chars());
    escapes.fold(path.replace('\\', "/"), |path, (control, letter)| {
        path.replace(control, &format!("/{letter}"))
    })
}
