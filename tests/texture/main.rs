//! Whole textures: sources, mips, containers and bad input.

mod assembling;
mod astc;
mod astc_files;
mod bad_input;
mod bc7;
mod bleeding;
mod channels;
mod comparing;
mod corpus;
mod coverage;
mod cutouts;
mod dds_headers;
mod etc;
mod exif;
mod exr;
#[path = "../common/fixtures.rs"]
mod fixtures;
mod float_meaning;
mod float_steps;
mod formats;
#[path = "../common/hdr_fixtures.rs"]
mod hdr_fixtures;
mod ktx2_keys;
mod light;
mod mips;
#[path = "../common/mobile_fixtures.rs"]
mod mobile_fixtures;
mod mutation;
mod normals;
mod panoramas;
#[path = "../common/patterns.rs"]
mod patterns;
mod pinned;
mod plain_formats;
mod precision;
mod profiles;
mod psd;
mod radiance;
mod rdo;
mod reencoding;
mod roles;
mod sizing;
mod sources;
mod support;
mod tga_and_bmp;
mod tiff;
mod uastc;
mod wide_texels;
mod writing;
mod zstd;
