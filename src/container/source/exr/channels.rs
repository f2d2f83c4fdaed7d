//! Chooses the part and the channels of an OpenEXR file that make its picture.

use std::collections::BTreeMap;

use exr::meta::header::Header;

use crate::error::{Error, Result};

/// The names that renderers give to the layer or the part that holds the finished picture.
const MAIN_NAMES: [&str; 6] = ["combined", "rgba", "rgb", "beauty", "color", "colour"];

/// What the colour channels hold, with the likeliest to be the picture first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Color,
    /// In the places of red, green and blue: R / Y − 1, Y, and B / Y − 1.
    LumaChroma,
    Grey,
    Vector,
    /// A part's only channel, whatever its name.
    Lone,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub part: usize,
    pub kind: Kind,
    /// For red, green, blue and alpha, the number of the part's channel that supplies it.
    pub sources: [Option<usize>; 4],
    is_main: bool,
}

/// Takes the first of the best parts that are not deep, of which there is at least one.
pub(super) fn choose(parts: &[Header]) -> Result<Choice> {
    let flat = || parts.iter().enumerate().filter(|(_, part)| !part.deep);
    let choices = flat().filter_map(|(number, part)| of_part(number, part));
    choices.min_by_key(|it| (it.kind, !it.is_main)).ok_or_else(|| {
        let names: Vec<_> = flat().flat_map(|(_, part)| names(part)).collect();
        let shown: Vec<_> = names.iter().take(8).map(|it| it.escape_debug().to_string()).collect();
        let more = if names.len() > shown.len() { ", ..." } else { "" };
        Error::unsupported(format!("OpenEXR with the channels {}{more}", shown.join(", ")))
            .advise("save the one layer that you want as R, G and B")
    })
}

fn names(part: &Header) -> Vec<String> {
    part.channels.list.iter().map(|it| it.name.to_string()).collect()
}

fn is_main(name: &str) -> bool {
    let is_known = |word: &str| MAIN_NAMES.iter().any(|main| word.eq_ignore_ascii_case(main));
    name.is_empty() || name.split('.').any(is_known)
}

/// A channel named `diffuse.R` is the channel `R` of the layer `diffuse`. The picture is the layer
/// with no name, or else one with a name in [`MAIN_NAMES`], or else the only one that is a picture.
fn of_part(part: usize, header: &Header) -> Option<Choice> {
    let names = names(header);
    let mut layers = BTreeMap::<_, Vec<_>>::new();
    for (number, name) in names.iter().enumerate() {
        let (layer, own) = name.rsplit_once('.').unwrap_or(("", name));
        layers.entry(layer).or_default().push((own, number));
    }
    let part_name =
        header.own_attributes.layer_name.as_ref().map(ToString::to_string).unwrap_or_default();
    let pictures: Vec<_> =
        layers.iter().filter_map(|(&name, layer)| Some((name, of_layer(layer)?))).collect();
    let main = pictures.iter().find(|picture| is_main(picture.0));
    let lone = (names.len() == 1).then_some(("", (Kind::Lone, [Some(0), Some(0), Some(0), None])));
    let (layer, (kind, sources)) =
        main.or(pictures.first().filter(|_| pictures.len() == 1)).copied().or(lone)?;
    let is_main = is_main(if layer.is_empty() { &part_name } else { layer });
    Some(Choice { part, kind, sources, is_main })
}

fn of_layer(layer: &[(&str, usize)]) -> Option<(Kind, [Option<usize>; 4])> {
    let find = |name| layer.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1);
    let [color, vector, luma_chroma] =
        [["R", "G", "B"], ["X", "Y", "Z"], ["RY", "Y", "BY"]].map(|it| it.map(find));
    let (kind, [r, g, b]) = match (color, vector) {
        ([grey @ Some(_), None, None], _) => (Kind::Grey, [grey; 3]),
        ([None, None, None], _) if !luma_chroma.contains(&None) => (Kind::LumaChroma, luma_chroma),
        // A vector has X. Without that, Y is luminance and Z is depth.
        ([None, None, None], [Some(_), Some(_), _]) => (Kind::Vector, vector),
        ([None, None, None], [_, luminance, _]) => (Kind::Grey, [Some(luminance?); 3]),
        _ => (Kind::Color, color),
    };
    Some((kind, [r, g, b, find("A")]))
}
