//! The value of the `role` setting.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::format::Role;

/// A role, or the wish that it be found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RoleChoice {
    /// Finds each source's role by its content and its name.
    #[default]
    Auto,
    /// Gives every source this role.
    Fixed(Role),
}

impl RoleChoice {
    pub(super) fn all() -> Vec<Self> {
        [Self::Auto].into_iter().chain(Role::ALL.iter().copied().map(Self::Fixed)).collect()
    }

    /// The role that it names.
    pub const fn role(self) -> Option<Role> {
        if let Self::Fixed(role) = self { Some(role) } else { None }
    }
}

impl From<Role> for RoleChoice {
    fn from(role: Role) -> Self {
        Self::Fixed(role)
    }
}

impl Display for RoleChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.role().map_or("auto", Role::name))
    }
}

impl FromStr for RoleChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_auto = text.trim().eq_ignore_ascii_case("auto");
        if is_auto { Ok(Self::Auto) } else { text.parse().map(Self::Fixed) }
    }
}
