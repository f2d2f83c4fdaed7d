//! How each kind of setting is written as text. Every parser ignores letter case.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use super::value::Value;
use crate::format::FormatChoice;
use crate::process::{LOSS_LIMITS, LOSS_SYNTAX, Mips};
use crate::texture::Limits;

/// The syntax of one kind of setting, whose values have the type `T`.
pub(super) struct Syntax<T> {
    pub parse: fn(&str) -> Option<T>,
    pub to_value: fn(&T) -> Value,
    /// What stands for the value in a usage line, or `None` for a switch.
    pub placeholder: Option<&'static str>,
    /// The names to choose from, if the values are named.
    pub choices: Vec<String>,
    /// Completes "expected …" in an error.
    pub expected: String,
}

impl<T> Syntax<T> {
    fn new(
        placeholder: &'static str,
        expected: &str,
        parse: fn(&str) -> Option<T>,
        to_value: fn(&T) -> Value,
    ) -> Self {
        let (placeholder, expected) = (Some(placeholder), expected.to_owned());
        Self { parse, to_value, placeholder, choices: Vec::new(), expected }
    }
}

pub(super) fn one_of<T: Display + FromStr>(placeholder: &'static str, all: &[T]) -> Syntax<T> {
    let choices: Vec<_> = all.iter().map(T::to_string).collect();
    let expected = format!("one of {}", choices.join(", "));
    Syntax { choices, ..text(placeholder, &expected) }
}

/// The syntax of a type that parses and prints itself.
pub(super) fn text<T: Display + FromStr>(placeholder: &'static str, expected: &str) -> Syntax<T> {
    let to_value = |value: &T| Value::Text(value.to_string());
    Syntax::new(placeholder, expected, |text| text.parse().ok(), to_value)
}

pub(super) fn format() -> Syntax<FormatChoice> {
    let mut syntax = one_of("FORMAT", &FormatChoice::all());
    syntax.expected.push_str(", or the DXGI name of one, such as BC3_UNORM_SRGB");
    syntax
}

pub(super) fn switch() -> Syntax<bool> {
    Syntax {
        placeholder: None,
        ..Syntax::new("", "true or false", parse_switch, |&on| Value::Switch(on))
    }
}

pub(super) fn path() -> Syntax<PathBuf> {
    let parse = |text: &str| (!text.is_empty()).then(|| text.into());
    Syntax::new("FILE", "the path of a file", parse, |path| Value::Text(path.display().to_string()))
}

pub(super) fn cutoff() -> Syntax<u8> {
    let expected = "a fraction such as 0.5, or 0 to 255";
    Syntax::new("CUTOFF", expected, parse_cutoff, |&byte| Value::Integer(byte.into()))
}

pub(super) fn weights() -> Syntax<[u8; 3]> {
    let to_value = |all: &[u8; 3]| Value::List(all.map(|it| Value::Integer(it.into())).into());
    Syntax::new("R,G,B", "three weights such as 5,16,2", parse_weights, to_value)
}

pub(super) fn size() -> Syntax<u32> {
    let parse = |text: &str| text.trim().parse().ok().filter(|&size| size > 0);
    Syntax::new("N", "a whole number from 1", parse, |&size| Value::Integer(size.into()))
}

pub(super) fn number_in<const MIN: u8, const MAX: u8>() -> Syntax<u8> {
    let parse = |text: &str| text.trim().parse().ok().filter(|it| (MIN..=MAX).contains(it));
    let expected = format!("a whole number from {MIN} to {MAX}");
    Syntax::new("N", &expected, parse, |&number| Value::Integer(number.into()))
}

pub(super) fn decibels() -> Syntax<f64> {
    let parse = |text: &str| text.trim().parse().ok().filter(|it| LOSS_LIMITS.contains(it));
    Syntax::new("DB", LOSS_SYNTAX, parse, |&decibels| Value::Fraction(decibels))
}

pub(super) fn side() -> Syntax<u32> {
    let expected = format!("a whole number from 1 to {}", Limits::MAX_SIDE);
    Syntax::new("SIZE", &expected, parse_side, |&side| Value::Integer(side.into()))
}

pub(super) fn dimensions() -> Syntax<(u32, u32)> {
    let parse = |text: &str| {
        let (width, height) = text.split_once(['x', 'X', '×', ','])?;
        parse_side(width).zip(parse_side(height))
    };
    let expected = format!("a width and a height from 1 to {}, such as 512x256", Limits::MAX_SIDE);
    Syntax::new("WxH", &expected, parse, |(width, height)| Value::Text(format!("{width}x{height}")))
}

pub(super) fn mips() -> Syntax<Mips> {
    let to_value = |mips: &Mips| match *mips {
        Mips::Count(count) => Value::Integer(count.into()),
        Mips::Full => Value::Text(mips.to_string()),
    };
    Syntax::new("full|N", "`full` or a number from 1", |text| text.parse().ok(), to_value)
}

fn parse_side(text: &str) -> Option<u32> {
    text.trim().parse().ok().filter(|side| (1..=Limits::MAX_SIDE).contains(side))
}

pub(in crate::pipeline) fn parse_switch(text: &str) -> Option<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Some(true),
        "false" | "no" | "off" | "0" => Some(false),
        _ => None,
    }
}

/// Parses the least alpha that passes a test, given as a byte or as the fraction that a shader
/// would compare with.
fn parse_cutoff(text: &str) -> Option<u8> {
    match (text.trim().parse::<u8>(), text.trim().parse::<f64>()) {
        (Ok(byte), _) => Some(byte),
        // The small offset keeps 0.2, which is exactly 51 / 255, from rounding up to 52.
        (_, Ok(fraction @ 0.0..=1.0)) => Some((fraction * 255.0 - 1e-6).ceil() as u8),
        _ => None,
    }
}

/// Parses the weights of red, green and blue. Unless they are all bytes, they are scaled so that
/// the largest is 255.
fn parse_weights(text: &str) -> Option<[u8; 3]> {
    let parse =
        |item: &str| item.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
    let all: [f64; 3] = text.split(',').map(parse).collect::<Option<Vec<_>>>()?.try_into().ok()?;
    let largest = Some(all.into_iter().fold(0.0, f64::max)).filter(|&largest| largest > 0.0)?;
    let are_bytes = largest <= 255.0 && all.iter().all(|weight| weight.fract() == 0.0);
    Some(all.map(|weight| if are_bytes { weight } else { weight / largest * 255.0 }.round() as u8))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cutoff_is_the_least_byte_that_reaches_the_fraction() {
        let parsed =
            ["0.5", ".2", "1.0", "0.0", "1", "200"].map(|text| parse_cutoff(text).unwrap());
        assert_eq!(parsed, [128, 51, 255, 0, 1, 200]);
        assert!(["256", "1.5", "-0.1", "nan", ""].iter().all(|text| parse_cutoff(text).is_none()));
    }

    #[test]
    fn weights_keep_their_ratios() {
        assert_eq!(parse_weights("5, 16, 2"), Some([5, 16, 2]));
        assert_eq!(parse_weights("0.2,1,0"), Some([51, 255, 0]));
        assert!(
            ["1,2", "0,0,0", "1,-1,1", "inf,1,1"].iter().all(|text| parse_weights(text).is_none())
        );
    }
}
