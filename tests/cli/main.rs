//! The `dxtc` command, run as a user runs it.

mod astc;
#[cfg(feature = "gpu")]
mod backends;
mod bc7;
mod blending;
mod decoding;
mod encoding;
#[path = "../common/fixtures.rs"]
mod fixtures;
mod folders;
mod globs;
mod hdr_encoding;
mod hdr_files;
#[path = "../common/hdr_fixtures.rs"]
mod hdr_fixtures;
mod in_memory;
mod incremental;
mod inputs;
mod inspecting;
mod like;
mod meaning;
#[path = "../common/mobile_fixtures.rs"]
mod mobile_fixtures;
#[path = "../common/model_fixtures.rs"]
mod model_fixtures;
mod model_safety;
mod model_trees;
mod models;
mod overwriting;
mod own_outputs;
mod packed_size;
mod packing;
mod pruning;
mod rdo;
#[cfg(unix)]
mod recipes;
mod released;
mod roles;
mod rules;
#[cfg(unix)]
mod safety;
mod stacking;
mod steps;
mod support;
mod targets;
mod trees;
mod uastc;
mod usage;
mod warnings;
mod watching;
#[cfg(windows)]
mod windows;
mod zstd;
