//! How hard the encoder works on one line: the endpoints and indices of one subset.

/// The work that goes into a line. A *start* spreads the indices evenly over some range of the
/// principal axis. The starts are taken from [`STARTS`] in groups, and endpoints are fitted to the
/// best of each group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Effort {
    pub groups: u8,
    /// The starts in each group.
    pub starts: u8,
    /// Whether the best fit's endpoints and indices are then nudged, by their exact error.
    pub polishes: bool,
}

impl Effort {
    /// The least effort, which is enough to rank candidates.
    pub const TRIAL: Self = Self::new(1, 1);

    pub const fn new(groups: u8, starts: u8) -> Self {
        Self { groups, starts, polishes: false }
    }

    pub const fn polished(self) -> Self {
        Self { polishes: true, ..self }
    }
}

/// How far each end of the texels' range moves inwards, in 16ths of the step between indices.
#[rustfmt::skip]
pub(crate) const STARTS: [[i8; 2]; 32] = [
    [2, 2], [5, 5], [-6, 4], [4, -6], [-6, -6], [10, 0], [0, 10], [-14, 0],
    [0, -14], [10, 10], [-14, -14], [10, -8], [-8, 10], [16, 3], [3, 16], [-24, -24],
    [0, 0], [-3, 1], [7, -14], [-14, 7], [14, -5], [-5, 14], [-20, -6], [-6, -20],
    [-8, 0], [0, -8], [12, 6], [6, 12], [-22, 2], [2, -22], [18, -12], [-12, 18],
];
