//! [`Settings`]: one type for flags, `dxtc.toml`, serde and bindings to other languages.

mod resolve;
mod serialize;
mod syntax;
mod table;
mod value;

pub(super) use resolve::ResolvedSettings;
pub use syntax::FormatChoice;
pub(super) use syntax::parse_switch;
pub use table::{SettingKey, Settings};
pub(super) use value::Value;
