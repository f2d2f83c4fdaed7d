//! Finds a driver's wrong results, by known-answer tests and by checks of every tile.

mod astc_pattern;
mod check;
pub(super) mod inject;
mod known_answer;
pub(super) mod pattern;
#[cfg(test)]
mod tests;

pub(crate) use check::Check;
pub(super) use check::{Inspection, Marks, differences};
pub(super) use known_answer::{Passed, TestCase, TexelPath};
