//! What a native program adds to the rest of `gpu`: a clock, threads, and calls that block.

pub(crate) mod adapter;
pub(crate) mod chores;
pub(crate) mod exit;
mod native;
mod timing;
pub(crate) mod trial;
mod turns;
mod waiter;

pub(crate) use native::NativeGpu;
#[cfg(feature = "gpu")]
pub(crate) use waiter::Waiter;
