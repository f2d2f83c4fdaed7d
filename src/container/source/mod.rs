//! Reads ordinary images as upright RGBA of their own precision, with their colour profiles.
//!
//! The `image` crate decodes most formats. The other modules here read the kinds of file whose
//! alpha it drops, or that it refuses.

mod bmp;
mod bmp_runs;
pub(super) mod common;
pub(super) mod exr;
mod inks;
mod jpeg;
mod picture;
mod png;
mod psd;
pub(super) mod radiance;
mod samples;
mod tga;
mod tiff;
mod to_rgba;

use image::ImageFormat;

use self::picture::Reader;
use super::info::TextureInfo;
use super::input::Input;
use super::kind::FileKind;
use crate::error::{Error, Result};
use crate::texture::{Description, Limits, Press, Profile, Texture};

pub(super) use picture::make_opaque_if_invisible;
pub(super) use psd::MAGIC as PSD_MAGIC;

/// Reads an image's header, and checks it against the limits and the file's length.
fn open<'a>(
    input: &'a mut Input<'_>,
    kind: FileKind,
    limits: &Limits,
) -> Result<Box<dyn Reader + 'a>> {
    Ok(match kind {
        FileKind::TGA => Box::new(tga::Tga::open(input.reborrow(), limits)?),
        FileKind::TIFF => Box::new(tiff::Tiff::open(input.reborrow(), limits)?),
        FileKind::EXR => Box::new(exr::Exr::open(input.reborrow(), limits)?),
        FileKind::RADIANCE => Box::new(radiance::Radiance::open(input.reborrow(), limits)?),
        FileKind::Image(ImageFormat::Bmp) if bmp::has_masks(&input.head()?) => {
            Box::new(bmp::MaskedBmp::open(input.reborrow(), limits)?)
        }
        FileKind::Image(ImageFormat::Bmp) if bmp_runs::has_runs(&input.head()?) => {
            Box::new(bmp_runs::RunBmp::open(input.reborrow(), limits)?)
        }
        FileKind::Image(format) => {
            Box::new(common::Common::open(input.reborrow(), format, limits)?)
        }
        FileKind::Psd => Box::new(psd::Psd::open(input.reborrow(), limits)?),
        FileKind::Container(_) => return Err(Error::NotAnImage),
    })
}

pub(super) fn describe(
    input: &mut Input<'_>,
    kind: FileKind,
    limits: &Limits,
) -> Result<TextureInfo> {
    let header = open(input, kind, limits)?.header();
    let mut info = TextureInfo::new(kind, header.upright_shape());
    (info.texel_type, info.alpha_mode) = (header.texel_type, header.alpha_mode);
    Ok(info)
}

pub(super) fn load(input: &mut Input<'_>, kind: FileKind, limits: &Limits) -> Result<Texture> {
    let mut reader = open(input, kind, limits)?;
    let (header, description) = (reader.header(), reader.description());
    let mut rgba = reader.read()?;
    let mut plain_inks = None;
    if let Some(Description::Icc { file, .. }) = &description
        && let Some(press) = Press::new(file)
        && let Some(inks) = open(input, kind, limits)?.read_inks()?
    {
        let printed = inks::print(inks, &press, header, &rgba);
        plain_inks = header.texture(std::mem::replace(&mut rgba, printed))?.levels.pop();
    }
    let profile = description.filter(|_| plain_inks.is_none()).and_then(Profile::new);
    let texture = Texture { profile, plain_inks, ..header.texture(rgba)? };
    Ok(if kind == FileKind::TIFF { texture.with_unknown_curve() } else { texture })
}
