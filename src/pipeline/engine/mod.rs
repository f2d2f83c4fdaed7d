//! What each engine's loader takes, and what it is given by default.

mod loader;
mod names;
mod table;

pub use names::{Engine, Platform};
pub(super) use table::Recipe;
