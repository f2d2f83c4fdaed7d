//! What a TIFF file's samples mean, from its tags.

use tiff::tags::Tag;

use crate::container::source::samples::{ALPHA, CMYK, Model, RGB, Role, Sample};
use crate::error::{Error, Result};

/// Photometric interpretations.
const WHITE_IS_ZERO: u64 = 0;
const BLACK_IS_ZERO: u64 = 1;
const TRUE_COLOR: u64 = 2;
const PALETTE: u64 = 3;
const SEPARATED: u64 = 5;
const YCBCR: u64 = 6;

pub(super) const JPEG_COMPRESSION: u32 = 7;
/// Tags that only the raw files of cameras have: DNG's version, Canon's slices and TIFF/EP's ID.
const CAMERA_RAW_TAGS: [u16; 3] = [50_706, 50_752, 37_398];
/// No picture has more channels, and each one costs memory.
const MOST_CHANNELS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alpha {
    None,
    /// An extra sample of no stated meaning, which is how editors save an alpha channel.
    Unspecified,
    Premultiplied,
    Straight,
}

pub(super) struct Meaning {
    pub model: Model,
    pub alpha: Alpha,
    pub is_ycbcr: bool,
}

/// Gives the values of a tag, or none if the file lacks it.
type Tags<'a> = &'a mut dyn FnMut(Tag) -> Result<Vec<u32>>;

impl Meaning {
    pub fn new(photometric: u64, tag: Tags<'_>) -> Result<Self> {
        let refuse = |what: &str| Err(Error::unsupported(format!("TIFF with {what}")));
        let mut has = |number| !tag(Tag::Unknown(number)).is_ok_and(|values| values.is_empty());
        if CAMERA_RAW_TAGS.into_iter().any(&mut has) {
            return Err(Error::unsupported("a camera's raw file"));
        }
        let colors: &[Role] = match photometric {
            WHITE_IS_ZERO | BLACK_IS_ZERO => &[Role::Grey],
            TRUE_COLOR => &RGB,
            PALETTE => &[Role::Index],
            SEPARATED => &CMYK,
            YCBCR if tag(Tag::Compression)? == [JPEG_COMPRESSION] => &RGB,
            YCBCR if tag(Tag::ChromaSubsampling)? == [1, 1] => &RGB,
            YCBCR => return refuse("subsampled YCbCr"),
            8..=10 => return refuse("Lab colour"),
            _ => return refuse(&format!("the photometric interpretation {photometric}")),
        };
        if tag(Tag::FillOrder)? == [2] {
            return refuse("reversed bit order");
        }
        let mut first = |name| Ok::<_, Error>(tag(name)?.first().copied().unwrap_or(1));
        let sample = match (first(Tag::SampleFormat)?, first(Tag::BitsPerSample)?) {
            (1 | 4, bits @ (1..=8 | 16)) => Sample::Unsigned(bits as u8),
            _ if photometric == PALETTE => return refuse("a palette of this depth"),
            (1 | 4, bits @ (32 | 64)) => Sample::Unsigned(bits as u8),
            (3, bits @ (16 | 32 | 64)) => Sample::Float(bits as u8),
            (1 | 3 | 4, bits) => return refuse(&format!("{bits} bits a sample")),
            _ => return refuse("signed or complex samples"),
        };
        let channels = first(Tag::SamplesPerPixel)? as usize;
        if !(colors.len()..=MOST_CHANNELS).contains(&channels) {
            return refuse(&format!("{channels} samples a texel in this colour model"));
        }

        let mut roles: Vec<_> = colors.iter().copied().map(Some).collect();
        roles.resize(channels, None);
        let extras = &mut roles[colors.len()..];
        let declared = tag(Tag::ExtraSamples)?;
        let (place, alpha) = find_alpha(&declared[..declared.len().min(extras.len())]);
        let alpha = extras.get_mut(place).map_or(Alpha::None, |role| {
            *role = Some(ALPHA);
            alpha
        });
        let palette = match photometric {
            PALETTE => palette(&tag(Tag::ColorMap)?, 1 << sample.bits())?,
            _ => Vec::new(),
        };
        let is_inverted = matches!(photometric, WHITE_IS_ZERO | SEPARATED);
        let (is_associated, is_ycbcr) =
            (is_inverted && alpha == Alpha::Premultiplied, photometric == YCBCR);
        let model =
            Model { sample, roles, is_inverted, is_associated, is_bounded: is_ycbcr, palette };
        Ok(Self { model, alpha, is_ycbcr })
    }
}

/// The first extra sample that is declared as alpha, or else the first of all.
fn find_alpha(extra_samples: &[u32]) -> (usize, Alpha) {
    let declared = extra_samples.iter().enumerate().find_map(|(place, kind)| match kind {
        1 => Some((place, Alpha::Premultiplied)),
        2 => Some((place, Alpha::Straight)),
        _ => None,
    });
    declared.unwrap_or((0, Alpha::Unspecified))
}

/// Reads a colour map, which holds all reds, then all greens, and then all blues.
fn palette(map: &[u32], entries: usize) -> Result<Vec<[u8; 4]>> {
    if map.len() < 3 * entries {
        return Err(Error::corrupt("TIFF", "its colour map is missing or too short"));
    }
    // Values should have 16 bits, but old writers store 8. Others widen by 256 or by 257, and the
    // top byte is right for both.
    let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
    let value =
        |channel: usize, index: usize| (map[channel * (map.len() / 3) + index] >> shift) as u8;
    Ok((0..entries).map(|index| [value(0, index), value(1, index), value(2, index), 255]).collect())
}
