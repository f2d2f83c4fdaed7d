//! Compiles the search once for each kind of part. A shader has constants from the host instead.

use crate::format::rdo::Part;

pub(super) trait Kind {
    const PART: Part;
    const CHANNELS: usize = Self::PART.channels();
    /// The most planes of levels that a line has.
    const PLANES: usize = if Self::PART.is_whole() { 2 } else { 1 };
    const PUNCH_THROUGH: bool = matches!(Self::PART, Part::PunchThroughColor);
    const HAS_HOLES: bool = Self::PART.has_holes();
    /// The channel in which 0 and 255 stay exact.
    const PINNED: usize = if Self::CHANNELS == 1 { 0 } else { 3 };
}

macro_rules! kinds {
    ($($name:ident),+) => {$(
        pub(super) struct $name;

        impl Kind for $name {
            const PART: Part = Part::$name;
        }
    )+};
}

kinds!(Color, PunchThroughColor, Alpha4, Ramp, Bc7, Uastc);
