//! The names by which settings are parsed and printed.

/// Gives a fieldless enum `ALL`, `name`, `Display` and a `FromStr` that ignores letter case.
/// Further names after a `|` are accepted but never printed.
macro_rules! named {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal $(| $alias:literal)*,)+ }) => {
        impl $type {
            /// Every value. A later release may add more.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The lower-case name, which [`str::parse`] reads back.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                match text.trim().to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)+
                    _ => Err($crate::Error::InvalidValue {
                        what: $what,
                        value: text.to_owned(),
                        expected: format!("one of {}", [$($name),+].join(", ")),
                    }),
                }
            }
        }
    };
}

pub(crate) use named;
