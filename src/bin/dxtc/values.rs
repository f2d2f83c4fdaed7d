//! Parsers for the values of flags, and so of rules. Each ignores letter case.

use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};
use dxtc::Format;

/// Parses with [`FromStr`], aliases and all, and lists the names for help and completions.
#[derive(Clone)]
pub struct OneOf<T> {
    names: Vec<&'static str>,
    parse: fn(&str) -> Result<T, String>,
}

pub fn one_of<T>(all: &[T], name: fn(T) -> &'static str) -> OneOf<T>
where
    T: Copy + FromStr<Err: Display>,
{
    let parse = |text: &str| text.parse().map_err(|error: T::Err| error.to_string());
    OneOf { names: all.iter().copied().map(name).collect(), parse }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for OneOf<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let (parse, names) = (self.parse, self.names.join(", "));
        let explained = move |text: &str| {
            parse(text).map_err(|_| format!("expected one of {names}, not `{text}`"))
        };
        explained.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.names.iter().map(PossibleValue::new)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FormatChoice {
    Auto,
    Fixed(Format),
}

pub fn format_choice() -> OneOf<FormatChoice> {
    let parse = |text: &str| {
        if text.trim().eq_ignore_ascii_case("auto") {
            return Ok(FormatChoice::Auto);
        }
        text.parse().map(FormatChoice::Fixed).map_err(|error| error.to_string())
    };
    OneOf { names: Format::ALL.iter().map(|format| format.name()).chain(["auto"]).collect(), parse }
}

pub fn switch(text: &str) -> Result<bool, String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err(format!("expected true or false, not `{text}`")),
    }
}

/// The least alpha that passes a test: a byte, or a fraction such as a shader compares with.
pub fn cutoff(text: &str) -> Result<u8, String> {
    match (text.trim().parse::<u8>(), text.trim().parse::<f64>()) {
        (Ok(byte), _) => Ok(byte),
        // The slack keeps 0.2, which is 51 / 255 exactly, from rounding up to 52.
        (_, Ok(fraction @ 0.0..=1.0)) => Ok((fraction * 255.0 - 1e-6).ceil() as u8),
        _ => Err(format!("expected a fraction such as 0.5, or 0 to 255, not `{text}`")),
    }
}

/// Red, green and blue, of which only the ratios matter.
pub fn weights(text: &str) -> Result<[u8; 3], String> {
    let valid = |all: &[f64; 3]| all.iter().all(|weight| weight.is_finite() && *weight >= 0.0);
    let Some(all) = list::<f64, 3>(text).filter(|all| valid(all) && *all != [0.0; 3]) else {
        return Err(format!("expected three weights such as 5,16,2, not `{text}`"));
    };
    let largest = all.into_iter().fold(0.0, f64::max);
    let are_bytes = largest <= 255.0 && all.iter().all(|weight| weight.fract() == 0.0);
    Ok(all.map(|weight| if are_bytes { weight } else { weight / largest * 255.0 }.round() as u8))
}

/// `R,G,B[,A]` as bytes, or `RRGGBB[AA]` in hexadecimal with or without a `#`.
pub fn color(text: &str) -> Result<[u8; 4], String> {
    let digits = text.trim().trim_start_matches('#');
    let hex = || match (digits.len(), u32::from_str_radix(digits, 16).ok()?) {
        (6, rgb) => Some((rgb << 8 | 255).to_be_bytes()),
        (8, rgba) => Some(rgba.to_be_bytes()),
        _ => None,
    };
    list(text)
        .or_else(|| list(text).map(|[r, g, b]| [r, g, b, 255]))
        .or_else(hex)
        .ok_or_else(|| format!("expected a colour such as 255,128,0,255 or ff8000ff, not `{text}`"))
}

/// A whole number from 1 up.
pub fn positive<T: FromStr + Default + PartialEq>(text: &str) -> Result<T, String> {
    let number = text.trim().parse().ok().filter(|number| *number != T::default());
    number.ok_or_else(|| format!("expected a whole number from 1, not `{text}`"))
}

fn list<T: FromStr, const N: usize>(text: &str) -> Option<[T; N]> {
    let items: Option<Vec<T>> = text.split(',').map(|item| item.trim().parse().ok()).collect();
    items?.try_into().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cutoff_is_the_least_byte_that_reaches_the_fraction() {
        let parsed = ["0.5", ".2", "1.0", "0.0", "1", "200"].map(|text| cutoff(text).unwrap());
        assert_eq!(parsed, [128, 51, 255, 0, 1, 200]);
        assert!(["256", "1.5", "-0.1", "nan", ""].iter().all(|text| cutoff(text).is_err()));
    }

    #[test]
    fn weights_keep_their_ratios() {
        assert_eq!(weights("5, 16, 2"), Ok([5, 16, 2]));
        assert_eq!(weights("0.2,1,0"), Ok([51, 255, 0]));
        assert!(["1,2", "0,0,0", "1,-1,1", "inf,1,1"].iter().all(|text| weights(text).is_err()));
    }

    #[test]
    fn a_colour_is_opaque_unless_it_gives_alpha() {
        assert_eq!(["1,2,3", "#010203"].map(color), [Ok([1, 2, 3, 255]), Ok([1, 2, 3, 255])]);
        assert_eq!(["1,2,3,4", "01020304"].map(color), [Ok([1, 2, 3, 4]), Ok([1, 2, 3, 4])]);
    }
}
