//! [`Settings`]: one type for flags, `dxtc.toml`, serde and bindings to other languages.

mod aim;
mod like;
mod model_image;
mod resolve;
mod role_choice;
mod serialize;
mod syntax;
mod table;
mod value;

pub(super) use resolve::ResolvedSettings;
pub use role_choice::RoleChoice;
pub(super) use syntax::parse_switch;
pub(super) use table::Likeness;
pub use table::{SettingKey, Settings};
pub(super) use value::Value;
