//! Chooses the channels of an OpenEXR file that make its picture.

use std::collections::BTreeMap;

use exr::meta::attribute::ChannelDescription;

use crate::error::{Error, Result};

/// The names that renderers give to the layer that holds the finished picture.
const MAIN_LAYERS: [&str; 4] = ["combined", "rgba", "rgb", "beauty"];

/// For red, green, blue and alpha, the number of the file's channel that supplies it.
pub(super) type Sources = [Option<usize>; 4];

/// A channel named `diffuse.R` is the channel `R` of the layer `diffuse`. The picture is the layer
/// with no name, or else the one with a name in [`MAIN_LAYERS`], or else the only one.
pub(super) fn choose(channels: &[ChannelDescription]) -> Result<Sources> {
    let names: Vec<_> = channels.iter().map(|it| it.name.to_string()).collect();
    let mut layers = BTreeMap::<_, Vec<_>>::new();
    for (number, name) in names.iter().enumerate() {
        let (layer, own) = name.rsplit_once('.').unwrap_or(("", name));
        layers.entry(layer).or_default().push((own, number));
    }
    let is_main = |layer: &str| {
        let last = layer.rsplit('.').next().unwrap_or(layer);
        layer.is_empty() || MAIN_LAYERS.iter().any(|main| last.eq_ignore_ascii_case(main))
    };
    let is_lone = channels.len() == 1;
    let candidates = layers.iter().filter(|(layer, _)| layers.len() == 1 || is_main(layer));
    let mut pictures = candidates.filter_map(|(_, layer)| of_layer(layer));
    pictures.next().or(is_lone.then_some([Some(0), Some(0), Some(0), None])).ok_or_else(|| {
        let shown: Vec<_> = names.iter().take(8).map(|it| it.escape_debug().to_string()).collect();
        let more = if names.len() > shown.len() { ", ..." } else { "" };
        Error::unsupported(format!("OpenEXR with the channels {}{more}", shown.join(", ")))
            .advise("save the one layer that you want as R, G and B")
    })
}

fn of_layer(layer: &[(&str, usize)]) -> Option<Sources> {
    let find = |name| layer.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1);
    let [r, g, b] = match (["R", "G", "B"].map(find), ["X", "Y", "Z"].map(find)) {
        ([grey @ Some(_), None, None], _) => [grey; 3],
        // A vector has X. Without that, Y is luminance and Z is depth.
        ([None, None, None], vector @ [Some(_), Some(_), _]) => vector,
        ([None, None, None], [_, luminance, _]) => [Some(luminance?); 3],
        (color, _) => color,
    };
    Some([r, g, b, find("A")])
}
