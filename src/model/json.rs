//! A tree of JSON whose leaves keep their text. So no number is rounded, and `extras` lose nothing
//! but white space.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// What lies deeper than this stays text. Nothing that glTF defines comes near it.
const DEEPEST: u32 = 24;

/// The members of a model that dxtc reads.
const READ: [&str; 8] =
    ["accessors", "asset", "bufferViews", "buffers", "images", "materials", "samplers", "textures"];

#[derive(Clone, Debug)]
pub(super) enum Json {
    /// Its members are sorted by their keys.
    Object(Vec<(Box<str>, Json)>),
    Array(Vec<Json>),
    /// Any other value, or what dxtc has no need to look into.
    Text(Box<str>),
}

impl Json {
    pub const EMPTY: Self = Self::Object(Vec::new());

    pub fn parse(text: &str) -> serde_json::Result<Self> {
        Self::expand(serde_json::from_str(text)?, DEEPEST)
    }

    fn expand(raw: &RawValue, depth: u32) -> serde_json::Result<Self> {
        let text = raw.get();
        Ok(if depth > 0 && text.starts_with('{') {
            let members: BTreeMap<Box<str>, &RawValue> = serde_json::from_str(text)?;
            let members = members.into_iter().map(|(key, value)| {
                // Nodes and animations can be most of a model, and a tree of them is ten times
                // their size. They matter only if an extension in them points at data.
                let points = || ["\"buffer", "\"uri"].iter().any(|it| value.get().contains(it));
                let is_idle = depth == DEEPEST && !READ.contains(&&*key) && !points();
                let depth = if is_idle || &*key == "extras" { 0 } else { depth - 1 };
                Ok((key, Self::expand(value, depth)?))
            });
            Self::Object(members.collect::<serde_json::Result<_>>()?)
        } else if depth > 0 && text.starts_with('[') && text.contains('{') {
            let items: Vec<&RawValue> = serde_json::from_str(text)?;
            let items = items.into_iter().map(|item| Self::expand(item, depth - 1));
            Self::Array(items.collect::<serde_json::Result<_>>()?)
        } else if text.starts_with(['{', '[']) {
            Self::Text(without_spaces(text).into())
        } else {
            Self::Text(text.into())
        })
    }

    /// A string, a number, or a list of those.
    pub fn of(value: impl Into<serde_json::Value>) -> Self {
        Self::Text(value.into().to_string().into())
    }

    /// A leaf's value, if it has this type.
    pub fn value<T: serde::de::DeserializeOwned>(&self) -> Option<T> {
        if let Self::Text(text) = self { serde_json::from_str(text).ok() } else { None }
    }

    /// A whole number from 0, which glTF also lets a file write as `1.0`.
    pub fn whole(&self) -> Option<u64> {
        let is_whole = |it: &f64| it.fract() == 0.0 && (0.0..9e15).contains(it);
        let is_short = matches!(self, Self::Text(text) if text.len() < 64);
        is_short.then(|| self.value())?.filter(is_whole).map(|it| it as u64)
    }

    pub fn members(&self) -> &[(Box<str>, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    fn find(&self, key: &str) -> Result<usize, usize> {
        self.members().binary_search_by(|member| (*member.0).cmp(key))
    }

    /// A member. One that is `null` counts as missing.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let member = &self.members()[self.find(key).ok()?].1;
        (!matches!(member, Self::Text(text) if &**text == "null")).then_some(member)
    }

    pub fn extension(&self, name: &str) -> Option<&Self> {
        self.get("extensions")?.get(name)
    }

    /// The items of a member that is an array of objects.
    pub fn list(&self, key: &str) -> &[Self] {
        if let Some(Self::Array(items)) = self.get(key) { items } else { &[] }
    }

    /// The same, which leaves the member out.
    pub fn take_list(&mut self, key: &str) -> Vec<Self> {
        if let Some(Self::Array(items)) = self.remove(key) { items } else { Vec::new() }
    }

    /// The reverse of that. glTF allows no empty array.
    pub fn put_list(&mut self, key: &str, items: Vec<Self>) {
        if !items.is_empty() {
            self.set(key, Self::Array(items));
        }
    }

    pub fn remove(&mut self, key: &str) -> Option<Self> {
        let (Ok(place), Self::Object(members)) = (self.find(key), self) else { return None };
        Some(members.remove(place).1)
    }

    pub fn set(&mut self, key: &str, value: Self) {
        match (self.find(key), self) {
            (Ok(place), Self::Object(members)) => members[place].1 = value,
            (Err(place), Self::Object(members)) => members.insert(place, (key.into(), value)),
            (_, other) => *other = Self::Object(vec![(key.into(), value)]),
        }
    }

    /// Sets a member, and makes it the first. The object is then fit only to be written.
    pub fn set_first(&mut self, key: &str, value: Self) {
        self.remove(key);
        if let Self::Object(members) = self {
            members.insert(0, (key.into(), value));
        }
    }

    /// Shows every object below this one, with the keys that lead to it. Items add no key.
    pub fn visit<'a>(&'a self, path: &mut Vec<&'a str>, see: &mut dyn FnMut(&[&'a str], &'a Self)) {
        match self {
            Self::Object(members) => {
                see(path, self);
                for (key, value) in members {
                    path.push(key);
                    value.visit(path, see);
                    path.pop();
                }
            }
            Self::Array(items) => items.iter().for_each(|item| item.visit(path, see)),
            Self::Text(_) => {}
        }
    }

    /// The same, in the same order, for a function that changes their leaves.
    pub fn visit_mut(&mut self, path: &mut Vec<Box<str>>, see: &mut Editor<'_>) {
        if matches!(self, Self::Object(_)) {
            see(path, self);
        }
        match self {
            Self::Object(members) => {
                for (key, value) in members.iter_mut().filter(|it| !matches!(it.1, Self::Text(_))) {
                    path.push(key.clone());
                    value.visit_mut(path, see);
                    path.pop();
                }
            }
            Self::Array(items) => items.iter_mut().for_each(|item| item.visit_mut(path, see)),
            Self::Text(_) => {}
        }
    }

    pub fn write(&self, out: &mut String) {
        match self {
            Self::Object(members) => {
                out.push('{');
                for (number, (key, value)) in members.iter().enumerate() {
                    out.extend((number > 0).then_some(','));
                    Self::of(&**key).write(out);
                    out.push(':');
                    value.write(out);
                }
                out.push('}');
            }
            Self::Array(items) => {
                out.push('[');
                for (number, item) in items.iter().enumerate() {
                    out.extend((number > 0).then_some(','));
                    item.write(out);
                }
                out.push(']');
            }
            Self::Text(text) => out.push_str(text),
        }
    }
}

/// Drops the white space between the tokens of valid JSON.
fn without_spaces(text: &str) -> String {
    let (mut in_string, mut is_escaped) = (false, false);
    let is_kept = |&letter: &char| {
        in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        in_string || !letter.is_ascii_whitespace()
    };
    text.chars().filter(is_kept).collect()
}

type Editor<'a> = dyn FnMut(&[Box<str>], &mut Json) + 'a;
