//! Finds the images that a model's textures show, and each role in which one is wanted.

use super::document::{Document, Place, each, index};
use super::kind::corrupt;
use super::usage::{Usage, is_slot};
use crate::error::Result;
use crate::format::Role;

pub(super) const BASISU: &str = "KHR_texture_basisu";
pub(super) const WEBP: &str = "EXT_texture_webp";

/// An image that is to be encoded for one role.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wanted {
    pub image: usize,
    pub usage: Usage,
}

pub(super) struct Texture {
    /// The image that the most able loader shows, and those that others fall back on.
    pub image: Option<usize>,
    pub fallbacks: Vec<usize>,
    /// Its roles, each with its place among all that are wanted. It has none if it is KTX2 already.
    pub roles: Vec<(Option<Role>, usize)>,
}

impl Document {
    /// What there is to encode. An image that turns out to be KTX2 is among them.
    pub fn wanted(&self) -> Result<Vec<Wanted>> {
        self.textures().map(|(_, wanted)| wanted)
    }

    pub(super) fn textures(&self) -> Result<(Vec<Texture>, Vec<Wanted>)> {
        let (json, images) = (&self.json, (self.images.len(), "image"));
        let samplers = json.list("samplers");
        let mut textures = each(json, ("textures", "texture"), |_, item @ (texture, owner)| {
            let holders = [texture.extension(BASISU), texture.extension(WEBP), Some(texture)];
            let sources =
                holders.map(|it| it.map_or(Ok(None), |it| index((it, owner), "source", images)));
            let sources = sources.into_iter().collect::<Result<Vec<_>>>()?;
            let mut all = sources.iter().copied().flatten();
            if let Some(empty) = all.clone().find(|&it| self.images[it] == Place::Nowhere) {
                return Err(corrupt(format!("image {empty} has no `uri` and no `bufferView`")));
            }
            let sampler = index(item, "sampler", (samplers.len(), "sampler"))?;
            let texture =
                Texture { image: all.next(), fallbacks: all.collect(), roles: Vec::new() };
            let usage = Usage::of_sampler(sampler.map(|it| &samplers[it]));
            Ok((texture, sources[0].is_none().then_some(usage)))
        })?;

        let mut uses = Vec::new();
        each(json, ("materials", "material"), |_, (material, owner)| {
            let mut slots = Vec::new();
            material.visit(&mut Vec::new(), &mut |path, slot| {
                slots.extend(is_slot(path, slot).then(|| (path.to_vec(), slot)));
            });
            for (path, slot) in slots {
                let texture = index((slot, owner), "index", (textures.len(), "texture"))?;
                let usage = texture.and_then(|it| textures[it].1);
                uses.extend(texture.zip(usage.map(|it| it.in_slot(material, &path))));
            }
            Ok(())
        })?;
        // A texture that no known slot has takes any role that its image has elsewhere.
        uses.retain(|(_, usage)| usage.role.is_some());
        let known = uses.len();
        uses.extend(textures.iter().enumerate().filter_map(|(number, it)| Some((number, it.1?))));

        let (mut wanted, mut by_image) = (Vec::<Wanted>::new(), vec![Vec::new(); images.0]);
        for (place, (number, usage)) in uses.into_iter().enumerate() {
            let texture = &mut textures[number].0;
            let is_new = place < known || texture.roles.is_empty();
            let Some(image) = texture.image.filter(|_| is_new) else { continue };
            let fits = |&&it: &&usize| usage.role.is_none() || wanted[it].usage.role == usage.role;
            let own = by_image[image].iter().find(fits).copied().unwrap_or(wanted.len());
            match wanted.get_mut(own) {
                // One that is in no slot at all says nothing of how a known image is sampled.
                Some(old) if usage.role.is_none() && old.usage.role.is_some() => {}
                Some(old) => old.usage = old.usage.and(usage),
                None => {
                    by_image[image].push(own);
                    wanted.push(Wanted { image, usage });
                }
            }
            if !texture.roles.contains(&(usage.role, own)) {
                texture.roles.push((usage.role, own));
            }
        }
        Ok((textures.into_iter().map(|it| it.0).collect(), wanted))
    }
}
