//! A model's JSON, with every index and range that dxtc relies on checked.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::glb::{LONGEST, old_version, too_long};
use super::json::Json;
use super::kind::corrupt;
use super::uri;
use crate::error::Result;

/// Where the bytes of a buffer or an image are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// In this file, from the model's folder.
    File(PathBuf),
    DataUri,
    /// In the binary chunk of the model's own file.
    Chunk,
    View(usize),
    /// A loader makes them, as it does for meshopt's fallback buffer.
    Nowhere,
}

pub(crate) struct Buffer {
    pub place: Place,
    pub len: u64,
    /// Whether it only stands in for what meshopt has packed, so that a loader may skip it.
    pub(super) is_fallback: bool,
}

/// Some bytes of a buffer.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub buffer: usize,
    pub bytes: Range<u64>,
}

pub(crate) struct Document {
    pub(super) json: Json,
    pub buffers: Vec<Buffer>,
    pub(super) views: Vec<Span>,
    pub images: Vec<Place>,
}

/// The member of `owner` that is an index into `count` things of this kind, if it has that member.
pub(super) fn index(
    (object, owner): (&Json, &str),
    key: &str,
    (count, kind): (usize, &str),
) -> Result<Option<usize>> {
    match number((object, owner), key)? {
        Some(index) if index >= count as u64 => {
            Err(corrupt(format!("{owner} refers to {kind} {index}, but there are {count}")))
        }
        index => Ok(index.map(|it| it as usize)),
    }
}

fn number((object, owner): (&Json, &str), key: &str) -> Result<Option<u64>> {
    let fault = || corrupt(format!("the `{key}` of {owner} is no whole number from 0"));
    object.get(key).map(|value| value.whole().ok_or_else(fault)).transpose()
}

fn needed<T>(value: Option<T>, owner: &str, key: &str) -> Result<T> {
    value.ok_or_else(|| corrupt(format!("{owner} has no `{key}`")))
}

/// Reads each object of a list, with a name for errors to call it by.
pub(super) fn each<'a, T>(
    json: &'a Json,
    (key, kind): (&str, &str),
    mut read: impl FnMut(usize, (&'a Json, &str)) -> Result<T>,
) -> Result<Vec<T>> {
    let (items, is_empty) = (json.list(key), |it: &Json| it.value() == Some([0_u8; 0]));
    let is_list = json.get(key).is_none_or(|it| !items.is_empty() || is_empty(it));
    if !is_list || !items.iter().all(|item| matches!(item, Json::Object(_))) {
        return Err(corrupt(format!("its `{key}` is no array of objects")));
    }
    let items = items.iter().enumerate();
    items.map(|(number, item)| read(number, (item, &format!("{kind} {number}")))).collect()
}

fn place_of_uri((object, owner): (&Json, &str)) -> Result<Option<Place>> {
    let Some(uri) = object.get("uri") else { return Ok(None) };
    let fault = || corrupt(format!("the `uri` of {owner} is no text"));
    let uri: String = uri.value().ok_or_else(fault)?;
    Ok(Some(if uri::is_data(&uri) {
        Place::DataUri
    } else {
        Place::File(uri::to_path(&uri, owner)?)
    }))
}

impl Span {
    /// Reads a buffer view, or an extension that names bytes in the same way.
    pub fn read(item @ (_, owner): (&Json, &str), buffers: &[Buffer]) -> Result<Self> {
        let buffer = needed(index(item, "buffer", (buffers.len(), "buffer"))?, owner, "buffer")?;
        let start = number(item, "byteOffset")?.unwrap_or(0);
        let end = start + needed(number(item, "byteLength")?, owner, "byteLength")?;
        match buffers[buffer].len {
            len if end > len => Err(corrupt(format!(
                "{owner} ends at byte {end}, but buffer {buffer} has only {len}"
            ))),
            _ => Ok(Self { buffer, bytes: start..end }),
        }
    }
}

impl Document {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let (text, _, is_broken) = encoding_rs::UTF_8.decode(bytes);
        if is_broken {
            return Err(corrupt("it is neither binary glTF nor JSON in UTF-8"));
        }
        // Some writers pad the JSON of a `.glb` with zeros.
        let json = Json::parse(text.trim_end_matches('\0'));
        let json = json.map_err(|error| corrupt(format!("it is not valid JSON: {error}")))?;
        match json.get("asset").and_then(|asset| asset.get("version")) {
            Some(Json::Text(version)) if version.trim_matches('"').starts_with('2') => {}
            Some(Json::Text(version)) => return Err(old_version(version.trim_matches('"'))),
            _ => return Err(corrupt("it has no `asset` with a `version`")),
        }

        let buffers = each(&json, ("buffers", "buffer"), |place, item @ (buffer, owner)| {
            let len = needed(number(item, "byteLength")?, owner, "byteLength")?;
            let extensions = buffer.get("extensions").map_or(&[][..], Json::members);
            let is_fallback = extensions
                .iter()
                .any(|it| it.1.get("fallback").and_then(Json::value) == Some(true));
            let own = if place == 0 && !is_fallback { Place::Chunk } else { Place::Nowhere };
            Ok(Buffer { place: place_of_uri(item)?.unwrap_or(own), len, is_fallback })
        })?;
        let stored = buffers.iter().filter(|it| it.place != Place::Nowhere);
        if stored.fold(0, |sum: u64, it| sum.saturating_add(it.len)) > LONGEST {
            return Err(too_long("a model with buffers"));
        }
        let views = each(&json, ("bufferViews", "buffer view"), |_, item @ (view, owner)| {
            let extensions = view.get("extensions").map_or(&[][..], Json::members);
            for (name, packed) in extensions.iter().filter(|it| it.0.contains("meshopt")) {
                Span::read((packed, &format!("the {name} of {owner}")), &buffers)?;
            }
            Span::read(item, &buffers)
        })?;
        let images = each(&json, ("images", "image"), |_, item| {
            match (index(item, "bufferView", (views.len(), "buffer view"))?, place_of_uri(item)?) {
                (Some(view), _) if buffers[views[view].buffer].place == Place::Nowhere => {
                    Err(corrupt(format!("{} is in a buffer that has no data", item.1)))
                }
                (Some(view), _) => Ok(Place::View(view)),
                (None, place) => Ok(place.unwrap_or(Place::Nowhere)),
            }
        })?;
        each(&json, ("accessors", "accessor"), |_, item| check_accessor(item, &json, &views))?;
        Ok(Self { json, buffers, views, images })
    }

    /// The name that the model gives an image.
    pub fn image_name(&self, image: usize) -> Option<String> {
        self.json.list("images")[image].get("name")?.value()
    }

    /// The files that extensions name, which dxtc does not know how to read.
    pub fn other_files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        self.json.visit(&mut Vec::new(), &mut |path, object| {
            if path.contains(&"extensions")
                && let Ok(Some(Place::File(file))) = place_of_uri((object, ""))
            {
                files.push(file);
            }
        });
        files
    }

    /// The file of an image, if it is one.
    pub fn image_file(&self, image: usize) -> Option<&Path> {
        if let Place::File(path) = &self.images[image] { Some(path) } else { None }
    }
}

/// Checks that an accessor's elements lie within its buffer view.
fn check_accessor(
    item @ (accessor, owner): (&Json, &str),
    json: &Json,
    views: &[Span],
) -> Result<()> {
    let Some(view) = index(item, "bufferView", (views.len(), "buffer view"))? else {
        return Ok(());
    };
    let component = match number(item, "componentType")? {
        Some(5122 | 5123) => 2,
        Some(5125 | 5126) => 4,
        _ => 1,
    };
    let components = match accessor.get("type").and_then(Json::value::<String>).as_deref() {
        Some("VEC2") => 2,
        Some("VEC3") => 3,
        Some("VEC4" | "MAT2") => 4,
        Some("MAT3") => 9,
        Some("MAT4") => 16,
        _ => 1,
    };
    let element = component * components;
    let stride = json.list("bufferViews")[view].get("byteStride").and_then(Json::whole);
    let Some(last) = number(item, "count")?.and_then(|it| it.checked_sub(1)) else { return Ok(()) };
    let start = number(item, "byteOffset")?.unwrap_or(0) + element;
    let end = start.saturating_add(last.saturating_mul(stride.unwrap_or(element)));
    match views[view].bytes.end - views[view].bytes.start {
        len if end > len => Err(corrupt(format!(
            "{owner} ends at byte {end}, but buffer view {view} has only {len}"
        ))),
        _ => Ok(()),
    }
}
