//! Names for channels: a swizzle, which says where each one comes from, and a set of them.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// The letters of the four channels, followed by those of the two constants.
const LETTERS: &[u8; 6] = b"rgba01";
const ZERO: u8 = 4;
const ONE: u8 = 5;

/// Parses letters to their places among the first `allowed` of [`LETTERS`], ignoring letter case.
fn parse_letters(text: &str, allowed: usize) -> Option<Vec<u8>> {
    let place = |letter: u8| LETTERS[..allowed].iter().position(|&known| known == letter);
    text.trim().to_ascii_lowercase().bytes().map(|letter| Some(place(letter)? as u8)).collect()
}

/// Parses one to four of `rgba` to channel numbers. No letter may repeat.
pub(crate) fn parse_channels(text: &str) -> Option<Vec<u8>> {
    let is_distinct = |all: &[u8]| (0..all.len()).all(|i| !all[..i].contains(&all[i]));
    parse_letters(text, 4).filter(|all| !all.is_empty() && is_distinct(all))
}

pub(crate) fn letters(places: impl IntoIterator<Item = u8>) -> String {
    places.into_iter().map(|place| char::from(LETTERS[usize::from(place)])).collect()
}

/// What red, green, blue and alpha each take: one of the four channels, 0, or 1 (that is, 255).
///
/// ```
/// let swizzle: dxtc::Swizzle = "BGR1".parse()?;
/// assert_eq!(swizzle.to_string(), "bgr1");
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Swizzle([u8; 4]);

impl Swizzle {
    /// `rgba`, which changes nothing.
    pub const IDENTITY: Self = Self([0, 1, 2, 3]);
    /// Colour as it is, and alpha 1.
    pub(crate) const OPAQUE: Self = Self([0, 1, 2, ONE]);
    /// Red, repeated as opaque grey.
    pub(crate) const GREY: Self = Self([0, 0, 0, ONE]);
    /// Red as grey, and green as alpha.
    pub(crate) const GREY_ALPHA: Self = Self([0, 0, 0, 1]);
    /// The channels of a format that has only red, or only red and green.
    pub(crate) const RED: Self = Self([0, ZERO, ZERO, ONE]);
    pub(crate) const RED_GREEN: Self = Self([0, 1, ZERO, ONE]);
    /// Two channels that are stored as grey and alpha, back in red and green.
    pub(crate) const GREEN_FROM_ALPHA: Self = Self([0, 3, ZERO, ONE]);
    /// The normal of DXT5nm and RXGB, with X back in red.
    pub(crate) const X_FROM_ALPHA: Self = Self([3, 1, 2, ONE]);
    pub(crate) const SYNTAX: &str = "four of r, g, b, a, 0 and 1, such as bgra";

    /// Replaces blue with 1 or with 0.
    pub(crate) const fn with_blue(is_one: bool) -> Self {
        Self([0, 1, if is_one { ONE } else { ZERO }, 3])
    }

    /// This swizzle, followed by another.
    pub(crate) fn then(self, next: Self) -> Self {
        Self(next.0.map(|place| self.0.get(usize::from(place)).copied().unwrap_or(place)))
    }

    pub(crate) fn takes_alpha(self) -> bool {
        self.0.contains(&3)
    }

    /// Whether it changes nothing in texels that store only this many channels, counting from red.
    /// A missing colour channel is 0, and missing alpha is 1.
    pub(crate) fn is_identity_on(self, channels: usize) -> bool {
        let value = |place: u8| match place {
            0..3 if usize::from(place) >= channels => ZERO,
            3 if channels < 4 => ONE,
            place => place,
        };
        self.0.map(value) == Self::IDENTITY.0.map(value)
    }

    /// Whether alpha stays as it is, and each colour channel takes a colour channel or 0. Such a
    /// swizzle can be applied to premultiplied colour.
    pub(crate) fn commutes_with_premultiplying(self) -> bool {
        self.0[3] == 3 && self.0[..3].iter().all(|&place| place < 3 || place == ZERO)
    }

    /// Swizzles the values of a texel.
    pub(crate) fn pick(self, [r, g, b, a]: [f32; 4]) -> [f32; 4] {
        self.0.map(|place| [r, g, b, a, 0.0, 1.0][usize::from(place)])
    }

    /// Returns a function that swizzles a texel, and then inverts some channels of the result.
    pub(crate) fn then_invert(self, inverted: Channels) -> impl Fn([u8; 4]) -> [u8; 4] + Sync {
        // Shifts and masks on the whole texel let the compiler vectorise a loop over texels.
        let shifts = self.0.map(|place| 8 * u32::from(place & 3));
        let masks = self.0.map(|place| if place < ZERO { 255 } else { 0 });
        let is_complemented = |channel: usize| (self.0[channel] == ONE) != inverted.0[channel];
        let complement = std::array::from_fn(|channel| 255 * u8::from(is_complemented(channel)));
        move |texel| {
            let texel = u32::from_le_bytes(texel);
            let moved = |to: usize| (texel >> shifts[to] & masks[to]) << (8 * to);
            let swizzled = moved(0) | moved(1) | moved(2) | moved(3);
            (swizzled ^ u32::from_le_bytes(complement)).to_le_bytes()
        }
    }
}

impl Default for Swizzle {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl fmt::Display for Swizzle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&letters(self.0))
    }
}

impl FromStr for Swizzle {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let places = parse_letters(text, LETTERS.len()).and_then(|all| all.try_into().ok());
        places.map(Self).ok_or_else(|| Error::invalid_value("swizzle", text, Self::SYNTAX))
    }
}

/// A set of channels. It parses from letters such as `g` or `rgb`, or from `none`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Channels([bool; 4]);

impl Channels {
    /// The empty set.
    pub const NONE: Self = Self([false; 4]);
    #[cfg(feature = "pipeline")]
    pub(crate) const GREEN: Self = Self([false, true, false, false]);
    pub(crate) const SYNTAX: &str = "any of r, g, b and a, each at most once, or `none`";

    pub(crate) const fn contains(self, channel: usize) -> bool {
        self.0[channel]
    }
}

impl fmt::Display for Channels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = letters((0..4).filter(|&channel| self.0[usize::from(channel)]));
        f.pad(if text.is_empty() { "none" } else { &text })
    }
}

impl FromStr for Channels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::NONE);
        }
        let channels = parse_channels(&text.replace([',', ' '], ""))
            .ok_or_else(|| Error::invalid_value("set of channels", text, Self::SYNTAX))?;
        Ok(Self([0, 1, 2, 3].map(|channel| channels.contains(&channel))))
    }
}
