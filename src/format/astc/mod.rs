//! ASTC's definitions, and the tables that its shaders and their twins both read.

// The format.
pub(crate) mod block_mode;
pub(crate) mod decoding;
pub(crate) mod infill;
pub(crate) mod ise;
pub(crate) mod levels;
pub(crate) mod partitions;

// The encoder's tables and settings.
pub(crate) mod candidate;
pub(crate) mod effort;
pub(crate) mod grid;
pub(crate) mod menu;
pub(crate) mod noise;
pub(crate) mod patterns;
pub(crate) mod plan;
pub(crate) mod quantizers;
pub(crate) mod tables;

// The tables of rate-distortion optimisation.
pub(crate) mod decimation;
