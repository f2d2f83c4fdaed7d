//! The keys and values of a KTX2 file.

use super::uastc;
use crate::container::info::TextureInfo;
use crate::container::mark;
use crate::format::{AlphaMode, ColorSpace};
use crate::texture::{Orientation, Swizzle, Texture};

const ORIENTATION_KEY: &str = "KTXorientation";
const SWIZZLE_KEY: &str = "KTXswizzle";
const WRITER_KEY: &str = "KTXwriter";
/// The descriptor cannot say that alpha is data, so this key is our own.
const DATA_ALPHA: (&str, &str) = ("dxtcAlpha", "data");

/// Applies the keys that we know to `info`. A value that is not valid is ignored, and so is the
/// repeat of a key.
pub(super) fn read(bytes: &[u8], info: &mut TextureInfo) {
    let value_of = |wanted| pairs(bytes).find(|&(key, _)| key == wanted).map(|(_, value)| value);
    if value_of(DATA_ALPHA.0) == Some(DATA_ALPHA.1) {
        info.alpha_mode = AlphaMode::Data;
    }
    if let Some(value) = value_of(SWIZZLE_KEY) {
        read_swizzle(value, info);
    }
    // The faces of a cube have a fixed orientation.
    if let Some(value) = value_of(ORIENTATION_KEY).filter(|_| info.shape.faces == 1) {
        // KTX 1 wrote `S=r,T=u` for `ru`, and converters may copy that.
        let is_valid = value.chars().all(|letter| "rlduioSTR=,".contains(letter));
        let has = |letter| is_valid && value.contains(letter);
        info.orientation = Orientation {
            right_to_left: has('l'),
            bottom_up: has('u'),
            back_to_front: has('o') && info.shape.depth > 1,
        };
    }
}

/// Whether dxtc wrote the file.
pub(super) fn is_ours(bytes: &[u8]) -> bool {
    pairs(bytes).any(|(key, value)| key == WRITER_KEY && value.starts_with("dxtc "))
}

/// The swizzles of DXT5nm and RXGB name those formats. Any other is kept beside the format.
fn read_swizzle(value: &str, info: &mut TextureInfo) {
    let Ok(swizzle) = value.parse::<Swizzle>() else { return };
    // Formats are matched by the spelling that we write, so that a file means the same once saved.
    let name = swizzle.to_string();
    let linear_format = info.format.filter(|_| info.color_space == Some(ColorSpace::Linear));
    let channels = info.format.map_or(4, |format| format.info().channels);
    match linear_format.and_then(|format| format.variant(|row| row.ktx2_swizzle == Some(&name))) {
        Some(variant) => info.format = Some(variant),
        None => info.swizzle = Some(swizzle).filter(|it| !it.is_identity_on(channels)),
    }
}

/// The keys and values that are text, up to the first malformed entry.
fn pairs(mut bytes: &[u8]) -> impl Iterator<Item = (&str, &str)> {
    let entries = std::iter::from_fn(move || {
        let (len, rest) = bytes.split_first_chunk()?;
        let entry = rest.get(..u32::from_le_bytes(*len) as usize)?;
        bytes = rest.get(entry.len().next_multiple_of(4)..).unwrap_or_default();
        Some(entry)
    });
    entries.filter_map(|entry| str::from_utf8(entry).ok()?.trim_end_matches('\0').split_once('\0'))
}

/// The keys and values, sorted by key. `KTXwriter` holds the mark, since a key of our own would
/// draw a warning from Khronos's validator. It leaves out our version, so that a new release does
/// not change the bytes.
pub(super) fn write(texture: &Texture) -> Vec<u8> {
    let mut orientation = texture.orientation;
    orientation.bottom_up |= texture.notes.flipped;
    let orientation = orientation.letters(texture.shape);
    let own_swizzle = (texture.encoding.swizzle != Swizzle::IDENTITY
        && uastc::id_of_swizzle(texture).is_none())
    .then(|| texture.encoding.swizzle.to_string());
    let swizzle = texture.format.and_then(|format| format.info().ktx2_swizzle);
    let pairs = [
        orientation.as_deref().map(|letters| (ORIENTATION_KEY, letters)),
        swizzle.or(own_swizzle.as_deref()).map(|swizzle| (SWIZZLE_KEY, swizzle)),
        Some((WRITER_KEY, mark::BLANK)),
        (texture.encoding.alpha == AlphaMode::Data).then_some(DATA_ALPHA),
    ];
    let mut bytes = Vec::new();
    for (key, value) in pairs.into_iter().flatten() {
        let entry = format!("{key}\0{value}\0");
        bytes.extend((entry.len() as u32).to_le_bytes());
        bytes.extend(entry.bytes());
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    bytes
}
