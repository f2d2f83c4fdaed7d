//! The definitions that the mip shader and its CPU twin share.

mod filter;
mod float_taps;
mod taps;

pub(crate) use filter::{Curve, Filter, FilterSpace, Weight};
pub use filter::{Edge, MipFilter};
pub(crate) use float_taps::{FloatTap, FloatTaps};
pub(crate) use taps::{Tap, Taps, WEIGHT_BITS, round_weights};
