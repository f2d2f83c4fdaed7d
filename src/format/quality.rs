//! The trade between speed and error.

use crate::names::named;

/// How hard the encoder searches. No block is worse at a higher quality than at a lower one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Quality {
    /// One fit for each block, with no search.
    Fast,
    /// A short search from several starts.
    #[default]
    Balanced,
    /// A wide search for colour, and the optimal endpoints for interpolated alpha, BC4 and BC5.
    Best,
}

named!(Quality, "quality", {
    Fast => "fast",
    Balanced => "balanced",
    Best => "best",
});
