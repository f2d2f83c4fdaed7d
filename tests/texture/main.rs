//! Whole textures: sources, mips, containers and bad input.

mod assembling;
mod bad_input;
mod comparing;
mod corpus;
mod coverage;
mod dds_headers;
mod formats;
mod mips;
mod mutation;
#[path = "../common/patterns.rs"]
mod patterns;
mod pinned;
mod reencoding;
mod sizing;
mod sources;
mod support;
mod writing;
