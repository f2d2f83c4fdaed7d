//! What is known of a texture beside its pictures. None of it counts in equality.

use super::storage::Storage;

/// Facts that matter to a texture's file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FileNotes {
    /// It is an array, even if it has only one layer.
    pub array: bool,
    /// Its rows were reversed on request. They stay so in every container, and KTX2 records it.
    pub flipped: bool,
    pub missing_levels: u32,
    /// How DDS and KTX2 are to store it, if not as it is in memory.
    pub storage: Option<Storage>,
}

/// What became of the source that a texture was encoded from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    /// Why it has its role. This follows the word "since".
    pub reason: Option<&'static str>,
    pub clipping: Option<Clipping>,
    /// Its alpha is left out, though nobody chose a format without alpha.
    pub loses_alpha: bool,
    /// The strength that its blocks were given, if RDO was on.
    pub rdo: Option<u8>,
}

/// The colour of a float source that lies outside the range of its output's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Clipping {
    pub(crate) texels: u64,
    pub(crate) total: u64,
    /// The bits of the least and the greatest value.
    pub(crate) range: [u32; 2],
}

#[cfg(feature = "pipeline")]
impl Clipping {
    /// The texels of the base level that have a clipped channel.
    pub const fn texels(&self) -> u64 {
        self.texels
    }

    /// Their share of the base level, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.texels as f64 / self.total as f64
    }

    /// The least value of the channels that the format stores.
    pub const fn least(&self) -> f32 {
        f32::from_bits(self.range[0])
    }

    /// The greatest value of those channels.
    pub const fn greatest(&self) -> f32 {
        f32::from_bits(self.range[1])
    }
}
