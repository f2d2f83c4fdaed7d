//! The flags of `dxtc compare`.

use std::path::PathBuf;

use crate::cli::flags::{Common, Meaning};

#[derive(clap::Args)]
pub struct Args {
    /// The source, whose alpha says what is visible, or a folder of sources
    pub a: PathBuf,
    /// The image or texture to judge, or a folder that mirrors the first
    pub b: PathBuf,
    /// The mip level of each file that has mips
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub level: u32,
    /// One array element, cube face or volume slice of each file that has several [default: all]
    #[arg(long, value_name = "N")]
    pub layer: Option<u32>,
    /// Print a line of JSON for each pair of files
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub meaning: Meaning,
    #[command(flatten)]
    pub common: Common,
}
