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
/// A match at the same distance as the last one is charged this many bits less than a new match
/// with the part just before.
pub(crate) const ECHO_SAVING: i32 = 2;
/// To tell how well a chunk packs as it is, each part is compared with this many before it.
pub(crate) const NEIGHBOURS: usize = 8;
/// The most members of a ring that the polish fits to. More would overflow the sums.
pub(crate) const MEMBERS: usize = 32;

/// The Euclidean length that a sketch's pattern is scaled to. The squared distance between two
/// patterns then fits in 15 bits.
pub(crate) const PATTERN_LENGTH: i32 = 88;

/// These model visual masking: detail hides error. The weight of a part's error, its *care*, is
/// `PLAIN_CARE * (roughness + CALM) / (roughness + NOISE)`, where roughness measures the detail in
/// one channel. So the error of the smoothest part counts 18 times as much as that of a busy one.
pub(crate) const PLAIN_CARE: i32 = 4;
pub(crate) const CALM: i32 = 72;
pub(crate) const NOISE: i32 = 4;
/// A part's price for a bit is capped at `(roughness + NOISE) * (roughness + FAINT)`. That only
/// matters at high strengths, where the care alone would let a sky turn blocky.
pub(crate) const FAINT: i32 = 16;
/// The greatest extra weight of the error in a part's mean colour, in quarters. The smoothest parts
/// have it, and it falls with the care.
pub(crate) const DRIFT_WEIGHT: i32 = 8;
/// Alpha, or a channel of BC4 or BC5, is not flattened where its values differ by this much.
pub(crate) const SOFT_SPAN: i32 = 3;
/// The price, shifted right by this, is added to `Part::clean_error`. So however high the strength,
/// a clean chunk's price stays in proportion to its error.
pub(crate) const CLEAN_PRICE_SHIFT: u32 = 5;
