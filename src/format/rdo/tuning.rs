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
/// The parts of a ring that its centroid is found from. More would overflow the sums.
pub(crate) const MEMBERS: usize = 32;

/// The length of a sketch's pattern. The square of twice this fits in 15 bits.
pub(crate) const PATTERN_LENGTH: i32 = 88;

/// A part's care is `PLAIN_CARE * (roughness + CALM) / (roughness + NOISE)`, so the error of the
/// smoothest counts 20 times as much as that of a busy one. The roughness is that of one channel.
pub(crate) const PLAIN_CARE: i32 = 4;
pub(crate) const CALM: i32 = 80;
pub(crate) const NOISE: i32 = 4;
/// Its price is also at most `(roughness + NOISE) * (roughness + FAINT)`. That only binds at high
/// strengths, where the care alone would let a sky turn to blocks.
pub(crate) const FAINT: i32 = 16;
