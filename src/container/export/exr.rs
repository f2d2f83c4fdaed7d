//! Writes OpenEXR, as scan lines with lossless ZIP compression.

use std::io::Cursor;

use exr::meta::attribute::AttributeValue;
use exr::prelude::{
    AnyChannel, AnyChannels, Encoding, FlatSamples, Image, Layer, LayerAttributes, WritableImage,
};
use half::f16;
use image::Rgba32FImage;

use crate::container::mark;
use crate::container::source::exr::ALPHA_ATTRIBUTE;
use crate::error::Result;
use crate::format::AlphaMode;

/// `as_halves` says that every value is a half float. An opaque picture gets no alpha channel.
pub(crate) fn write(picture: &Rgba32FImage, as_halves: bool, alpha: AlphaMode) -> Result<Vec<u8>> {
    let has_alpha = picture.pixels().any(|texel| texel[3] != 1.0);
    let names = &["R", "G", "B", "A"][..3 + usize::from(has_alpha)];
    let channels = names.iter().enumerate().map(|(channel, &name)| {
        let values = picture.pixels().map(|texel| texel[channel]);
        let samples = match as_halves {
            true => FlatSamples::F16(values.map(f16::from_f32).collect()),
            false => FlatSamples::F32(values.collect()),
        };
        AnyChannel::new(name, samples)
    });
    let mut attributes =
        LayerAttributes { software_name: Some(mark::BLANK.into()), ..LayerAttributes::default() };
    if has_alpha && alpha != AlphaMode::Premultiplied {
        attributes.other.insert(ALPHA_ATTRIBUTE.into(), AttributeValue::Text(alpha.name().into()));
    }
    let size = (picture.width() as usize, picture.height() as usize);
    let channels = AnyChannels::sort(channels.collect());
    let image = Image::from_layer(Layer::new(size, attributes, Encoding::SMALL_LOSSLESS, channels));
    let mut file = Cursor::new(Vec::new());
    image.write().to_buffered(&mut file).map_err(std::io::Error::other)?;
    mark::seal(file.get_mut(), []);
    Ok(file.into_inner())
}
