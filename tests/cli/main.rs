//! The `dxtc` command, run as a user runs it.

mod blending;
mod encoding;
mod incremental;
mod inspecting;
#[cfg(unix)]
mod recipes;
mod released;
mod rules;
#[cfg(unix)]
mod safety;
mod support;
mod trees;
mod usage;
mod watching;
