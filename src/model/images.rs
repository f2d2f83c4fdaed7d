//! Points a model's textures at their new images.
//!
//! No image or texture changes its index, since an extension that dxtc does not know may refer to
//! it. One with a second role gets a copy at the end of its list. A fallback that is no longer
//! needed stays in the list, as another name for the image that replaces it.

use std::path::Path;

use super::json::Json;
use super::textures::{BASISU, Texture, WEBP, Wanted};
use super::usage::{is_slot, role_of};

/// What takes the place of an image.
#[derive(Clone, Copy)]
pub(crate) enum NewImage<'a> {
    /// It is KTX2 already.
    Kept,
    Ktx2(&'a [u8]),
    /// A KTX2 file, whose path starts from the model's folder.
    File(&'a Path),
}

/// Where each image of the new list is.
#[derive(Clone, Copy)]
pub(super) enum Fate<'a> {
    New(NewImage<'a>),
    SameAs(usize),
}

/// `new` has an image for each that is `wanted`. With `also_as_source`, a loader that does not know
/// `KHR_texture_basisu` finds the KTX2 image too.
pub(super) fn retarget<'a>(
    json: &mut Json,
    (textures, wanted): (&[Texture], &[Wanted]),
    new: &[NewImage<'a>],
    also_as_source: bool,
) -> Vec<Fate<'a>> {
    let mut images = json.take_list("images");
    let mut fates = vec![Fate::New(NewImage::Kept); images.len()];
    let place = |(&Wanted { image, .. }, &new): (&Wanted, &NewImage<'a>)| {
        if matches!(new, NewImage::Kept) {
            return None;
        } else if matches!(fates[image], Fate::New(NewImage::Kept)) {
            fates[image] = Fate::New(new);
            return Some(image);
        }
        images.push(images[image].clone());
        fates.push(Fate::New(new));
        Some(images.len() - 1)
    };
    let places: Vec<_> = wanted.iter().zip(new).map(place).collect();
    json.put_list("images", images);

    // The image that each texture is to show under the extension, for each of its roles.
    let shown = |texture: &Texture| -> Option<Vec<usize>> {
        match texture.roles.is_empty() {
            // Such a loader may not read the ETC1S that a fallback stands in for.
            true if also_as_source && !texture.fallbacks.is_empty() => None,
            true => texture.image.map(|image| vec![image]),
            false => texture.roles.iter().map(|it| places[it.1]).collect(),
        }
    };
    let shown: Vec<_> = textures.iter().map(shown).collect();
    let mut is_needed = vec![false; fates.len()];
    for (texture, shown) in textures.iter().zip(&shown) {
        let fallbacks = texture.fallbacks.iter().filter(|_| shown.is_none());
        texture.image.iter().chain(fallbacks).for_each(|&image| is_needed[image] = true);
    }

    let (mut list, mut numbers) = (json.take_list("textures"), vec![Vec::new(); textures.len()]);
    for (number, (texture, shown)) in textures.iter().zip(&shown).enumerate() {
        for (role, &image) in shown.iter().flatten().enumerate() {
            let own = if role == 0 { number } else { list.len() };
            list.extend((role > 0).then(|| list[number].clone()));
            show(&mut list[own], image, also_as_source);
            numbers[number].push(own);
            for &fallback in &texture.fallbacks {
                if !std::mem::replace(&mut is_needed[fallback], true) {
                    fates[fallback] = Fate::SameAs(image);
                }
            }
        }
    }
    let has_webp = list.iter().any(|it| it.extension(WEBP).is_some());
    json.put_list("textures", list);

    let mut materials = json.take_list("materials");
    for material in &mut materials {
        material.visit_mut(&mut Vec::new(), &mut |path, slot| {
            let old = slot.get("index").and_then(Json::whole).filter(|_| is_slot(path, slot));
            let Some(old) = old.map(|it| it as usize) else { return };
            let role = textures[old].roles.iter().position(|it| it.0 == role_of(path));
            if let Some(&new) = role.and_then(|it| numbers[old].get(it)) {
                slot.set("index", Json::of(new));
            }
        });
    }
    json.put_list("materials", materials);

    if shown.iter().any(Option::is_some) {
        for (key, lists_basisu) in
            [("extensionsUsed", true), ("extensionsRequired", !also_as_source)]
        {
            let mut names: Vec<String> =
                json.remove(key).and_then(|it| it.value()).unwrap_or_default();
            names.retain(|name| name != BASISU && (name != WEBP || has_webp));
            names.extend(lists_basisu.then(|| BASISU.to_owned()));
            if !names.is_empty() {
                json.set(key, Json::of(names));
            }
        }
    }
    fates
}

fn show(texture: &mut Json, image: usize, also_as_source: bool) {
    let mut extensions = texture.remove("extensions").unwrap_or(Json::EMPTY);
    let mut basisu = extensions.remove(BASISU).unwrap_or(Json::EMPTY);
    basisu.set("source", Json::of(image));
    extensions.remove(WEBP);
    extensions.set(BASISU, basisu);
    texture.set("extensions", extensions);
    texture.remove("source");
    if also_as_source {
        texture.set("source", Json::of(image));
    }
}
