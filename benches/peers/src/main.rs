//! Speed and error of dxtc beside its peers, as Markdown. docs/performance.md gives the method.

mod astcenc;
#[cfg(feature = "basis")]
mod basis;
mod bc7_encoders;
mod chart;
mod corpus;
mod curve;
mod encoders;
mod error;
mod gpu_peer;
mod hdr;
mod race;
mod sections;
mod table;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use fearless_simd::{Level, Simd, dispatch};

use sections::process::{self, Runner};
use sections::{
    astc, backends, bc6h, bc7, decode, encode, gpu, host, mips, rdo, scaling, sharing, zstandard,
};

/// Prints the speed and error of dxtc and its peers as Markdown tables.
#[derive(Parser)]
struct Args {
    /// A folder of images. The BC6H sections take its OpenEXR and Radiance files, and the others
    /// the rest
    folder: PathBuf,
    /// The sections to run [default: all that have images; those of the command only with --dxtc]
    #[arg(short, long, value_delimiter = ',')]
    sections: Vec<Section>,
    #[command(flatten)]
    rules: race::Rules,
    /// A release build of the dxtc command, for the sections folder, trees and memory
    #[arg(long, value_name = "PATH")]
    #[arg(required_if_eq_any = [("sections", "folder"), ("sections", "trees"), ("sections", "memory")])]
    dxtc: Option<PathBuf>,
    /// Draw the speed and error of the sections encode and gpu into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Draw the speed and error of the sections bc7 and bc7-gpu into this file
    #[arg(long, value_name = "FILE")]
    bc7_svg: Option<PathBuf>,
    /// Draw the speed and error of the sections astc and astc-gpu into this file
    #[arg(long, value_name = "FILE")]
    astc_svg: Option<PathBuf>,
    /// The footprints of the ASTC sections, or `all` [default: 4x4,6x6,8x8]
    #[arg(long, value_delimiter = ',', value_name = "SIZES")]
    footprints: Vec<String>,
    /// Draw the curves of the section rdo into this file
    #[arg(long, value_name = "FILE")]
    rdo_svg: Option<PathBuf>,
    /// Decode the images and exit: the process that the folder section compares with.
    #[arg(long, hide = true)]
    read_only: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// DXT5 against every CPU peer
    Encode,
    /// Two threads against one
    Threads,
    /// DXT2, DXT3 and DXT4 against DXT5
    Formats,
    /// The shaders against block_compression's
    Gpu,
    /// The CPU and a GPU together against the CPU alone
    Both,
    /// Every format and quality on each backend
    Backends,
    /// The host's work for a GPU against BC7 on the CPU
    Host,
    /// DXT5 decoders and a memory copy
    Decode,
    /// BC1 against ISPC and rgbcx
    Bc1,
    /// BC4 against ISPC and rgbcx
    Bc4,
    /// BC5 against ISPC and rgbcx
    Bc5,
    /// BC6H against ISPC
    Bc6h,
    /// The BC6H shaders against one CPU thread
    Bc6hGpu,
    /// BC6H decoders
    Bc6hDecode,
    /// BC7 against bc7f, bc7e and ISPC
    Bc7,
    /// The BC7 shaders against one CPU thread
    Bc7Gpu,
    /// BC7 decoders and a memory copy
    Bc7Decode,
    /// ASTC against astcenc
    Astc,
    /// The ASTC shaders against one CPU thread
    AstcGpu,
    /// ASTC decoders and a memory copy
    AstcDecode,
    /// UASTC against Basis Universal, as each format that it is transcoded to
    #[cfg(feature = "basis")]
    Uastc,
    /// UASTC's RDO against that of Basis Universal
    #[cfg(feature = "basis")]
    UastcRdo,
    /// The UASTC shaders against one CPU thread
    UastcGpu,
    /// The packed size, the error and the speed of RDO at each strength
    Rdo,
    /// Our KTX2 files with Zstandard against bare calls of its library
    Zstd,
    /// A whole mip chain against its base level
    Mips,
    /// The command against nvcompress
    Folder,
    /// The command on thousands of files, new and unchanged
    Trees,
    /// The command's peak memory on large images
    Memory,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let files = corpus::files(&args.folder)?;
    if args.read_only {
        return process::read_only(&files);
    }
    let sections =
        if args.sections.is_empty() { Section::value_variants() } else { &args.sections };
    anyhow::ensure!(
        args.svg.is_none() || sections.contains(&Section::Encode),
        "--svg draws the encode section, which --sections leaves out"
    );
    anyhow::ensure!(
        args.bc7_svg.is_none() || sections.contains(&Section::Bc7),
        "--bc7-svg draws the bc7 section, which --sections leaves out"
    );
    anyhow::ensure!(
        args.rdo_svg.is_none() || sections.contains(&Section::Rdo),
        "--rdo-svg draws the rdo section, which --sections leaves out"
    );
    anyhow::ensure!(
        args.astc_svg.is_none() || sections.contains(&Section::Astc),
        "--astc-svg draws the astc section, which --sections leaves out"
    );
    let footprints = &astc::formats(&args.footprints)?;
    if cfg!(debug_assertions) {
        eprintln!("warning: built without --release, so the speeds mean nothing");
    }
    if !run_hdr_sections(&args, sections, files.is_empty())? {
        return Ok(());
    }
    anyhow::ensure!(!files.is_empty(), "{} holds no 8-bit images", args.folder.display());
    let (rules, images) = (&args.rules, &corpus::load(&files)?);
    let subject = format!("{} images, {:.1} megapixels", images.len(), corpus::megapixels(images));
    println!("{subject}. {}, {} cores.\n", processor(), race::cores());

    let [mut dxt5_scores, mut bc7_scores, mut astc_scores] = [(); 3].map(|()| Vec::new());
    let mut curves = Vec::new();
    let runner = args.dxtc.as_deref().map(Runner::new).transpose()?;
    for section in sections {
        match (section, &runner) {
            (Section::Encode, _) => dxt5_scores.extend(encode::dxt5(rules, images)?.0),
            (Section::Threads, _) => scaling::threads(rules, images)?,
            (Section::Formats, _) => scaling::formats(rules, images)?,
            (Section::Gpu, _) => dxt5_scores.extend(gpu::run(rules, images)?),
            (Section::Both, _) => sharing::run(rules, images)?,
            (Section::Backends, _) => backends::run(rules, images)?,
            (Section::Host, _) => host::run(rules, images)?,
            (Section::Mips, _) => mips::run(rules, images)?,
            (Section::Decode, _) => decode::run(rules, images, &decode::DXT5)?,
            (Section::Bc1, _) => encode::bc1(rules, images)?,
            (Section::Bc4, _) => encode::bc4(rules, images)?,
            (Section::Bc5, _) => encode::bc5(rules, images)?,
            (Section::Bc7, _) => bc7_scores.extend(bc7::on_cpu(rules, images)?),
            (Section::Bc7Gpu, _) => bc7_scores.extend(bc7::on_gpu(rules, images)?),
            (Section::Bc7Decode, _) => decode::run(rules, images, &decode::BC7)?,
            (Section::Astc, _) => astc_scores.extend(astc::on_cpu(rules, images, footprints)?),
            (Section::AstcGpu, _) => astc_scores.extend(astc::on_gpu(rules, images, footprints)?),
            (Section::AstcDecode, _) => decode::astc(rules, images, footprints)?,
            #[cfg(feature = "basis")]
            (Section::Uastc, _) => sections::uastc::on_cpu(rules, images)?,
            #[cfg(feature = "basis")]
            (Section::UastcRdo, _) => sections::uastc::with_rdo(rules, images)?,
            (Section::UastcGpu, _) => gpu::uastc(rules, images)?,
            (Section::Rdo, _) => curves = rdo::run(rules, images)?,
            (Section::Zstd, _) => zstandard::run(rules, images)?,
            (Section::Folder, Some(runner)) => runner.folder(rules, &files)?,
            (Section::Trees, Some(runner)) => runner.trees(rules, images)?,
            (Section::Memory, Some(runner)) => runner.memory(images)?,
            (Section::Bc6h | Section::Bc6hGpu | Section::Bc6hDecode, _) | (_, None) => {}
        }
    }
    let subtitle = format!("{subject}. {}; CPU encoders on one thread.", processor());
    for (path, chart, scores) in [
        (&args.svg, chart::DXT5, dxt5_scores),
        (&args.bc7_svg, chart::BC7, bc7_scores),
        (&args.astc_svg, chart::ASTC, astc_scores),
    ] {
        let Some(path) = path else { continue };
        std::fs::write(path, chart.draw(&scores, &subtitle)?)
            .with_context(|| path.display().to_string())?;
    }
    if let Some(path) = &args.rdo_svg {
        let subtitle = format!("{subject}. Each image's blocks are packed alone, at level 19.");
        std::fs::write(path, chart::curves::draw(&curves, &subtitle)?)
            .with_context(|| path.display().to_string())?;
    }
    if runner.is_none() && args.sections.is_empty() {
        eprintln!("note: the sections folder, trees and memory need --dxtc PATH");
    }
    Ok(())
}

/// Returns whether any other section is still to run.
fn run_hdr_sections(args: &Args, sections: &[Section], has_no_others: bool) -> Result<bool> {
    type Run = fn(&race::Rules, &[hdr::HdrImage]) -> Result<()>;
    let run = |section: &Section| -> Option<Run> {
        match section {
            Section::Bc6h => Some(bc6h::on_cpu),
            Section::Bc6hGpu => Some(bc6h::on_gpu),
            Section::Bc6hDecode => Some(bc6h::decoders),
            _ => None,
        }
    };
    let (runs, are_chosen): (Vec<_>, _) =
        (sections.iter().filter_map(run).collect(), !args.sections.is_empty());
    let images = if runs.is_empty() { Vec::new() } else { hdr::load(&args.folder)? };
    if images.is_empty() {
        anyhow::ensure!(
            runs.is_empty() || !are_chosen,
            "{} holds no HDR images",
            args.folder.display()
        );
        return Ok(true);
    }
    let (count, megapixels) = (images.len(), hdr::megapixels(&images));
    println!(
        "{count} HDR images, {megapixels:.1} megapixels. {}, {} cores.\n",
        processor(),
        race::cores()
    );
    runs.iter().try_for_each(|run| run(&args.rules, &images))?;
    Ok(if are_chosen { runs.len() < sections.len() } else { !has_no_others })
}

/// The processor's name where Linux gives it, else its architecture, and the instruction set that
/// dxtc uses on it.
fn processor() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let name = name.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    // This is the level that a dispatch takes, which a build may hold below the machine's.
    let level = dispatch!(Level::new(), simd => format!("{:?}", simd.level()));
    format!("{name} with {}", level.split('(').next().unwrap_or_default().to_uppercase())
}
