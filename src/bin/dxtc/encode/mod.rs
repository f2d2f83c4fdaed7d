//! `dxtc encode`: plans a run, finds which outputs are stale, and builds those.

mod build;
mod conflicts;
mod job;
mod json;
mod plan;
mod recipes;
mod report;
mod request;
mod rules;
mod settings;
mod state;
mod walk;
mod watch;

use std::path::PathBuf;
use std::process::ExitCode;

use self::build::Builder;
use self::plan::Plan;
use self::report::Report;
use self::request::Request;
use self::settings::Settings;
use crate::failure::{Failure, Result};
use crate::images::Common;
use crate::values::positive;

#[derive(clap::Args)]
#[command(
    after_help = "Each flag under Blocks, Source, Mips and File is also a key of dxtc.toml. \
                        Flags override rules; write --flip=false to turn a rule's switch off."
)]
pub struct Args {
    /// Images, DDS or KTX2 files, or folders to walk
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// FILE.dds or FILE.ktx2, or a folder, in which only what has changed is built again
    /// [default: beside each input]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Make one cube of six inputs: +X, -X, +Y, -Y, +Z, -Z
    #[arg(long, group = "shape")]
    cube: bool,
    /// Make one array of the inputs, in the order given
    #[arg(long, group = "shape")]
    array: bool,
    /// Make one volume of the inputs, front slice first
    #[arg(long, group = "shape")]
    volume: bool,
    #[command(flatten)]
    settings: Settings,

    /// A file of rules [default: the nearest dxtc.toml in an input's folder or above it]
    #[arg(long, value_name = "FILE", help_heading = "Run")]
    config: Option<PathBuf>,
    /// Read no dxtc.toml
    #[arg(long, conflicts_with = "config", help_heading = "Run")]
    no_config: bool,
    /// Build every output, changed or not
    #[arg(long, help_heading = "Run")]
    force: bool,
    /// Keep building as files change, until interrupted
    #[arg(long, help_heading = "Run")]
    watch: bool,
    /// Say what would be built, and write nothing
    #[arg(short = 'n', long, conflicts_with = "watch", help_heading = "Run")]
    dry_run: bool,
    /// Print a line of JSON for each file
    #[arg(long, help_heading = "Run")]
    json: bool,
    /// Print no progress, warning or summary
    #[arg(long, help_heading = "Run")]
    quiet: bool,
    /// Use at most this many cores [default: all]
    #[arg(short, long, value_name = "N", value_parser = positive::<usize>, help_heading = "Run")]
    jobs: Option<usize>,
    /// The MiB that files in work may take together; a larger file runs alone
    #[arg(long, value_name = "MIB", value_parser = positive::<u64>, help_heading = "Run")]
    #[arg(default_value_t = dxtc::BatchOptions::DEFAULT_MEMORY_BUDGET >> 20)]
    memory: u64,
    #[command(flatten, next_help_heading = "Run")]
    common: Common,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let request = Request::new(args)?;
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = args.jobs.map_or(0, |jobs| jobs.min(cores()));
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(|error| Failure::File(format!("cannot start threads: {error}")))?;

    let mut builder = Builder::new(args);
    if args.watch {
        match watch::run(&request, &mut builder)? {}
    }
    let report = Report::new(args);
    let plan = Plan::new(&request)?;
    plan.remarks.warnings.iter().for_each(|warning| report.warn(warning));
    builder.build(&plan, args.force, &report)?;
    Ok(if report.has_failures() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
