//! A setting's value in a form that any serde format can hold.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A value as a file or a program gives it. Its `Display` form is the text that would follow the
/// setting's flag, so that one parser serves every source of settings.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(untagged, expecting = "expected text, a number, true, false, or a list of those")]
pub(in crate::pipeline) enum Value {
    Switch(bool),
    Integer(i64),
    Fraction(f64),
    Text(String),
    List(Vec<Value>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => write!(f, "{on}"),
            Self::Integer(number) => write!(f, "{number}"),
            // `Debug` keeps the decimal point, which tells the cutoff 1.0 from the cutoff 1.
            Self::Fraction(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
            Self::List(items) => {
                f.write_str(&items.iter().map(Self::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}
