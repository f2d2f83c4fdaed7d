//! The `dxtc` command, run as a user runs it.

#[cfg(feature = "gpu")]
mod backends;
mod bc7;
mod blending;
mod decoding;
mod encoding;
#[path = "../common/fixtures.rs"]
mod fixtures;
mod hdr_encoding;
mod hdr_files;
#[path = "../common/hdr_fixtures.rs"]
mod hdr_fixtures;
mod in_memory;
mod incremental;
mod inputs;
mod inspecting;
mod packed_size;
mod packing;
mod rdo;
#[cfg(unix)]
mod recipes;
mod released;
mod rules;
#[cfg(unix)]
mod safety;
mod steps;
mod support;
mod trees;
mod usage;
mod watching;
#[cfg(windows)]
mod windows;
mod zstd;
