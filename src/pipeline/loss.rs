//! What a source lost on its way to an output. The state keeps it, so that an unchanged output has
//! its warnings too.

use std::fmt;
use std::path::PathBuf;

use super::warning::Warning;
use crate::texture::{Clipping, Storage, Swizzle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Loss {
    /// The file of one of the sources ends within its mips.
    Levels {
        part: usize,
        missing: u32,
    },
    SrgbTag,
    Swizzle(Swizzle),
    Clipped(Clipping),
    Alpha,
}

impl Loss {
    /// The warning for an output in this `storage` that was made from these sources.
    pub fn warning(self, sources: &[PathBuf], storage: Storage) -> Option<Warning> {
        let path = sources.first()?.clone();
        Some(match self {
            Self::Levels { part, missing } => {
                Warning::LevelsMissing { path: sources.get(part)?.clone(), missing }
            }
            Self::SrgbTag => Warning::SrgbTagLost { path, format: storage.format()? },
            Self::Swizzle(swizzle) => Warning::SwizzleLost { path, swizzle },
            Self::Clipped(clipping) => Warning::Clipped { path, format: storage.name(), clipping },
            Self::Alpha => Warning::AlphaLost { path, format: storage.format()? },
        })
    }

    /// Reads the word that `Display` writes.
    pub fn parse(word: &str) -> Option<Self> {
        let (name, value) = word.split_once('=').unwrap_or((word, ""));
        let mut numbers = value.split(',').map_while(|number| number.parse::<u64>().ok());
        let mut next = || numbers.next();
        Some(match name {
            "levels" => Self::Levels { part: next()? as usize, missing: next()? as u32 },
            "srgb-tag" => Self::SrgbTag,
            "swizzle" => Self::Swizzle(value.parse().ok()?),
            "clipped" => Self::Clipped(Clipping {
                texels: next()?,
                total: next()?,
                range: [next()? as u32, next()? as u32],
            }),
            "alpha" => Self::Alpha,
            _ => return None,
        })
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Levels { part, missing } => write!(f, "levels={part},{missing}"),
            Self::SrgbTag => f.write_str("srgb-tag"),
            Self::Swizzle(swizzle) => write!(f, "swizzle={swizzle}"),
            Self::Clipped(Clipping { texels, total, range: [least, greatest] }) => {
                write!(f, "clipped={texels},{total},{least},{greatest}")
            }
            Self::Alpha => f.write_str("alpha"),
        }
    }
}
