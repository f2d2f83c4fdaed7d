//! The model by which the encoder predicts a mode's error. It has the same three parts as BC7's,
//! which `format/bc7/costs.rs` explains, and its factors were found by coordinate descent.

use super::modes::MODES;

pub(crate) struct Costs {
    /// The factor of the squared distance from a line, in 1024ths: with one plane, and with two.
    pub distance: [i32; 2],
    /// The factor of a line's interior, in 1024ths, for weights of 1 to 4 bits.
    pub line_weights: [i32; 4],
    /// The same for the channel of a second plane, whose weights have 1 or 2 bits.
    pub channel_weights: [i32; 2],
    /// The factor of the squared distance from a subset's line, in 64ths.
    pub subset_distance: i32,
    /// The factor of a subset's variance, in 1024ths, for weights of 3 and 2 bits. It holds
    /// where the texels fill their range evenly.
    pub subset_weights: [i32; 2],
    /// What rounding the endpoints costs for each channel, in each mode.
    pub endpoints: [i32; MODES.len()],
    /// What each colour is charged on top of its exact error, for what the mode loses in other
    /// formats. BC7 has fewer bits for some modes' endpoints, and ETC1 suffers where there is no bias.
    pub surcharges: [i32; MODES.len()],
}

pub(crate) const COSTS: Costs = Costs {
    distance: [1200, 920],
    line_weights: [200, 42, 9, 2],
    channel_weights: [300, 48],
    subset_distance: 72,
    subset_weights: [12, 49],
    endpoints: [8, 2, 230, 460, 68, 3, 3, 68, 0, 304, 31, 18, 3, 2, 2, 1, 11, 1, 0],
    surcharges: [0, 0, 2, 20, 0, 0, 0, 20, 0, 6, 1, 0, 1, 0, 0, 0, 8, 0, 0],
};
