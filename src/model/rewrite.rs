//! Writes a model again, around its new images.

use std::collections::HashMap;
use std::path::PathBuf;

use super::contents::Contents;
use super::document::{Document, Place};
use super::glb::Chunks;
use super::images::{Fate, NewImage, retarget};
use super::json::Json;
use super::kind::ModelKind;
use super::repack::{NewBuffer, pack_buffers};
use super::uri;
use crate::container::{is_ktx2, mark};
use crate::error::{Error, Result};

const KTX2: &str = "image/ktx2";

/// How a model is to be written.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Output {
    pub kind: ModelKind,
    /// The names of the files beside it that are to hold its
    /// [`buffer_files`](super::buffer_files). A buffer that has none becomes a data URI.
    pub buffer_names: Vec<PathBuf>,
    /// Whether each texture's own `source` is its KTX2 image, which glTF does not allow.
    pub ktx2_as_source: bool,
}

pub(crate) struct Rewritten {
    pub model: Vec<u8>,
    /// The files of [`Output::buffer_names`].
    pub buffers: Vec<Vec<u8>>,
}

/// `new` has an image for each of [`Document::wanted`].
pub(crate) fn rewrite(
    document: &Document,
    contents: &Contents<'_>,
    new: &[NewImage<'_>],
    output: &Output,
) -> Result<Rewritten> {
    if output.kind == ModelKind::Gltf && !contents.other_chunks.is_empty() {
        let what = "a .gltf file of a .glb that has chunks from an extension";
        return Err(Error::unsupported(what).advise("write .glb, which keeps them"));
    }
    let (mut json, (textures, wanted)) = (document.json.clone(), document.textures()?);
    let fates = retarget(&mut json, (&textures, &wanted), new, output.ktx2_as_source);
    let freed = freed_views(document, &fates);
    let added = place_images(&mut json, (document, contents), &fates, &freed);
    let layout = (output.kind, output.buffer_names.len());
    let buffers = pack_buffers(&mut json, (document, contents), (&freed, &added), layout);

    let (mut binary, mut files, mut list) = (None, Vec::new(), Vec::new());
    for NewBuffer { mut json, bytes, file } in buffers {
        if let Some(mut bytes) = bytes {
            json.set("byteLength", Json::of(bytes.len()));
            json.remove("uri");
            if let Some(name) = file {
                json.set("uri", Json::of(uri::from_path(&output.buffer_names[name])));
                mark::seal(&mut bytes, []);
                files.push(bytes);
            } else if output.kind == ModelKind::Glb && list.is_empty() {
                binary = Some(bytes);
            } else {
                json.set("uri", Json::of(uri::from_data(&bytes)));
            }
        }
        list.push(json);
    }
    json.put_list("buffers", list);

    add_mark(&mut json);
    let mut text = String::new();
    json.write(&mut text);
    let mut model = match output.kind {
        ModelKind::Gltf => text.into_bytes(),
        ModelKind::Glb => {
            let (binary, others) = (binary.as_deref(), contents.other_chunks);
            Chunks { json: text.as_bytes(), binary, others }.to_glb()?
        }
    };
    mark::seal(&mut model, []);
    Ok(Rewritten { model, buffers: files })
}

/// Starts the file with the name of its generator, and that with the mark.
fn add_mark(json: &mut Json) {
    const THEN: &str = ", from ";
    let mut asset = json.remove("asset").unwrap_or(Json::EMPTY);
    let old = asset.get("generator").and_then(Json::value::<String>).unwrap_or_default();
    let old =
        if old.starts_with("dxtc ") { old.split_once(THEN).map_or("", |it| it.1) } else { &old };
    let generator = [mark::BLANK, if old.is_empty() { "" } else { THEN }, old].concat();
    asset.set_first("generator", Json::of(generator));
    json.set_first("asset", asset);
}

/// Says for each buffer view whether it holds nothing but an image that is replaced.
fn freed_views(document: &Document, fates: &[Fate<'_>]) -> Vec<bool> {
    let mut freed = vec![false; document.views.len()];
    for stays in [false, true] {
        for (place, fate) in document.images.iter().zip(fates) {
            if let &Place::View(view) = place
                && matches!(fate, Fate::New(NewImage::Kept)) == stays
            {
                freed[view] = !stays;
            }
        }
    }
    document.json.visit(&mut Vec::new(), &mut |path, object| {
        let view = object.get("bufferView").and_then(Json::whole).filter(|_| path != ["images"]);
        if let Some(is_freed) = view.and_then(|it| freed.get_mut(usize::try_from(it).ok()?)) {
            *is_freed = false;
        }
    });
    freed
}

/// Gives each image its URI or its buffer view. Returns the bytes of the views that get new ones.
fn place_images<'a>(
    json: &mut Json,
    (document, contents): (&Document, &'a Contents<'_>),
    fates: &[Fate<'a>],
    freed: &[bool],
) -> Vec<(usize, &'a [u8])> {
    let (mut images, mut is_spare) = (json.take_list("images"), freed.to_vec());
    let (mut views, mut added, mut count) = (HashMap::new(), Vec::new(), freed.len());
    let set = |image: &mut Json, key: &str, place: Json, mime_type: Option<Json>| {
        image.remove(if key == "uri" { "bufferView" } else { "uri" });
        image.set(key, place);
        mime_type.into_iter().for_each(|it| image.set("mimeType", it));
    };
    for (number, (image, fate)) in images.iter_mut().zip(fates).enumerate() {
        let old = document.images.get(number);
        let bytes = match (*fate, old) {
            (Fate::New(NewImage::Ktx2(bytes)), _) => bytes,
            (Fate::New(NewImage::Kept), Some(Place::File(_) | Place::DataUri)) => {
                contents.image(document, number)
            }
            (Fate::New(NewImage::File(path)), _) => {
                set(image, "uri", Json::of(uri::from_path(path)), Some(Json::of(KTX2)));
                continue;
            }
            _ => continue,
        };
        let view = *views.entry(bytes).or_insert_with(|| {
            let view = match old {
                Some(&Place::View(own)) if std::mem::take(&mut is_spare[own]) => own,
                _ => count,
            };
            count += usize::from(view == count);
            added.push((view, bytes));
            view
        });
        let mime_type = match image::guess_format(bytes) {
            _ if is_ktx2(bytes) => Some(KTX2),
            _ if image.get("mimeType").is_some() => None,
            format => Some(format.map_or("application/octet-stream", |it| it.to_mime_type())),
        };
        set(image, "bufferView", Json::of(view), mime_type.map(Json::of));
    }
    for (number, fate) in fates.iter().enumerate() {
        if let &Fate::SameAs(other) = fate {
            let key = if images[other].get("bufferView").is_some() { "bufferView" } else { "uri" };
            let place = images[other].get(key).cloned().unwrap_or(Json::EMPTY);
            set(&mut images[number], key, place, Some(Json::of(KTX2)));
        }
    }
    json.put_list("images", images);
    // A view that nothing uses any more keeps its index, and may not be empty.
    added.extend((0..freed.len()).filter(|&it| is_spare[it]).map(|it| (it, &[0; 4][..])));
    added
}
