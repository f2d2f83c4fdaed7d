//! The constants of the search.

/// The moves: copy an earlier part whole, copy its indices and refit the endpoints, or copy its
/// endpoints and choose new indices.
pub(crate) const COPY: usize = 0;
pub(crate) const REFIT: usize = 1;
pub(crate) const REINDEX: usize = 2;
/// The part stays as it was encoded.
pub(crate) const STAY: usize = 3;

/// The entries in a row of the dictionary. Each move has a finalist from each column.
pub(crate) const COLUMNS: usize = 16;
/// A copy of one of this many newest entries does not become an entry itself.
pub(crate) const RECENT: usize = 32;
/// The most members of a ring that the polish fits to. More would overflow the sums.
pub(crate) const MEMBERS: usize = 32;

/// The Euclidean length that a sketch's pattern is scaled to. The squared distance between two
/// patterns then fits in 15 bits.
pub(crate) const PATTERN_LENGTH: i32 = 88;

/// These model visual masking: detail hides error. The weight of a part's error, its *care*, is
/// `PLAIN_CARE * (roughness + CALM) / (roughness + NOISE)`, where roughness measures the detail in
/// one channel. So the error of the smoothest part counts 20 times as much as that of a busy one.
pub(crate) const PLAIN_CARE: i32 = 4;
pub(crate) const CALM: i32 = 80;
pub(crate) const NOISE: i32 = 4;
/// A part's price for a bit is capped at `(roughness + NOISE) * (roughness + FAINT)`. That only
/// matters at high strengths, where the care alone would let a sky turn blocky.
pub(crate) const FAINT: i32 = 16;
