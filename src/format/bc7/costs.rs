//! The model by which the encoder predicts a mode's error without encoding the block.
//!
//! The error has three parts: the texels' distance from their lines, the rounding of the indices,
//! and the rounding of the endpoints. The factors are near their values for uniform noise, and were
//! adjusted by coordinate descent on the error of `fast`.

pub(crate) struct Costs {
    /// The factor of the squared distance from a line, in 1024ths: in modes 4 and 5, and in mode 6.
    pub distance: [i32; 2],
    /// The factor of a line's *interior*, in 1024ths, for indices of 2, 3 and 4 bits. The interior
    /// is the sum of `(x - min) * (max - x)`, which is 0 if all texels are at the ends.
    pub line_indices: [i32; 3],
    /// The same for a channel with indices of its own, of 2 and 3 bits.
    pub channel_indices: [i32; 2],
    /// What rounding a line's endpoints costs for each channel, in modes 4, 5 and 6.
    pub line_endpoints: [i32; 3],
    /// The same for the channel with indices of its own, in modes 4 and 5.
    pub channel_endpoints: [i32; 2],
    /// The same in mode 6, if alpha decides both parity bits.
    pub pinned_endpoints: i32,
    /// The factor of the squared distance from a subset's line, in 64ths.
    pub subset_distance: i32,
    /// The factor of a subset's variance, in 1024ths, for indices of 3 and 2 bits.
    pub subset_indices: [i32; 2],
    /// What rounding the endpoints costs for each channel, in modes 1 and 7.
    pub subset_endpoints: [i32; 2],
    /// Alpha is flattened to 0 or 255 if that costs less than one part in this many of the variance
    /// of the line's colour.
    pub flatten: i32,
}

pub(crate) const COSTS: Costs = Costs {
    distance: [1200, 1200],
    line_indices: [42, 9, 3],
    channel_indices: [48, 10],
    line_endpoints: [48, 3, 2],
    channel_endpoints: [28, 1],
    pinned_endpoints: 3,
    subset_distance: 72,
    subset_indices: [11, 40],
    subset_endpoints: [14, 60],
    flatten: 8,
};
