//! Whole runs of the command: their time, and their peak memory.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use crate::corpus::{self, Image};
use crate::race::{Rules, cores};
use crate::table::{self, Targets, figure};

const MIB: f64 = (1 << 20) as f64;

/// The command under test, and a folder for its files.
pub struct Runner<'a> {
    dxtc: &'a Path,
    scratch: tempfile::TempDir,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    peak_bytes: f64,
}

impl<'a> Runner<'a> {
    pub fn new(dxtc: &'a Path) -> Result<Self> {
        Ok(Self { dxtc, scratch: tempfile::tempdir()? })
    }

    fn empty_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.scratch.path().join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir(&folder)?;
        Ok(folder)
    }

    /// Runs under GNU time: a child of this process would count our memory as its own.
    fn encode(&self, input: &Path, output: &Path, flags: &[&str]) -> Result<Cost> {
        let report = self.scratch.path().join("peak");
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o"]).arg(&report).arg(self.dxtc).arg("encode");
        let seconds = timed(command.arg(input).arg("-o").arg(output).args(flags))?;
        let kib: f64 = fs::read_to_string(report)?.trim().parse()?;
        Ok(Cost { seconds, peak_bytes: 1024.0 * kib })
    }

    /// The folder to DXT5 with mips, against nvcompress and against only reading the images.
    pub fn folder(&self, rules: &Rules, files: &[PathBuf]) -> Result<()> {
        println!("## The folder to DXT5 with mips, whole processes\n");
        const DEFAULT: &str = "dxtc encode";
        const FAST: &str = "dxtc encode -q fast";
        const READ: &str = "decoding the images alone";
        const NVTT: &str = "nvcompress -bc3";
        // A copy, so that subfolders and other files give nobody extra work.
        let input = self.empty_folder("in")?;
        for file in files {
            fs::copy(file, input.join(file.file_name().context("no file name")?))?;
        }
        let names: Vec<_> =
            [DEFAULT, FAST, READ, NVTT].into_iter().filter(|name| rules.admits(name)).collect();
        let best = rules.take_turns(names.len(), |n| {
            let out = self.empty_folder("out")?;
            match names[n] {
                DEFAULT => Ok(self.encode(&input, &out, &[])?.seconds),
                FAST => Ok(self.encode(&input, &out, &["-q", "fast"])?.seconds),
                READ => {
                    timed(Command::new(std::env::current_exe()?).arg("--read-only").arg(&input))
                }
                _ => nvcompress(files, &out),
            }
        })?;
        let rows = names.iter().zip(&best).map(|(name, s)| vec![name.to_string(), figure(*s)]);
        table::print(&[&format!("On {} cores", cores()), "Seconds"], rows);

        let seconds = |name| names.iter().position(|n| *n == name).map(|n| best[n]);
        let ratio = |a, b| Some(seconds(a)? / seconds(b)?);
        let mut targets = Targets::default();
        targets.at_least("Speed: dxtc against nvcompress", ratio(NVTT, DEFAULT), 10.0);
        targets.at_most("Time: fast against decoding alone", ratio(FAST, READ), 1.5);
        targets.print();
        Ok(())
    }

    /// First and second runs over trees of many files.
    pub fn trees(&self, rules: &Rules, images: &[Image]) -> Result<()> {
        println!("## Trees of many files, whole processes\n");
        let trees = [(2_000, 256), (2_000, 64), (20_000, 64)];
        let mut inputs = Vec::new();
        for (count, side) in trees {
            let root = self.empty_folder(&format!("{count}x{side}"))?;
            (0..count).into_par_iter().try_for_each(|n| -> Result<()> {
                let folder = root.join((n / 100).to_string());
                fs::create_dir_all(&folder)?;
                Ok(corpus::tile(images, n, side).save(folder.join(format!("{n}.png")))?)
            })?;
            inputs.push(root);
        }
        let mut second = trees.map(|_| f64::INFINITY);
        let mut peak = trees.map(|_| 0.0_f64);
        let first = rules.take_turns(trees.len(), |n| {
            let out = self.empty_folder("out")?;
            let cost = self.encode(&inputs[n], &out, &[])?;
            peak[n] = peak[n].max(cost.peak_bytes);
            // Not under GNU time, whose own start and report would be a third of this run.
            let mut again = Command::new(self.dxtc);
            second[n] =
                second[n].min(timed(again.arg("encode").arg(&inputs[n]).arg("-o").arg(&out))?);
            Ok(cost.seconds)
        })?;
        let label = |n: usize| format!("{} files of {1}×{1}", trees[n].0, trees[n].1);
        let row = |n| vec![label(n), figure(first[n]), figure(second[n]), figure(peak[n] / MIB)];
        table::print(&["Tree", "First run, s", "Unchanged, s", "Peak MiB"], (0..3).map(row));

        let mut targets = Targets::default();
        for n in 0..2 {
            let what = format!("Time: unchanged against the first run, {}", label(n));
            targets.at_most(&what, Some(second[n] / first[n]), 0.05);
        }
        targets.at_most("Time: 20000 files against 2000", Some(first[2] / first[1]), 12.0);
        targets.at_most("Memory: 20000 files against 2000", Some(peak[2] / peak[1]), 2.0);
        targets.print();
        Ok(())
    }

    /// Peak memory on one large PNG.
    pub fn memory(&self, images: &[Image]) -> Result<()> {
        println!("## Peak memory on the CPU\n");
        let mut rows = Vec::new();
        let mut targets = Targets::default();
        for (side, what, mips, limit) in
            [(8192, "one level", "1", 1.5), (4096, "all mips", "full", 2.5)]
        {
            let folder = self.empty_folder("large")?;
            let (input, output) = (folder.join("in.png"), folder.join("out.dds"));
            corpus::mosaic(images, side).save(&input)?;
            let cost = self.encode(&input, &output, &["--backend", "cpu", "--mips", mips])?;
            let (name, decoded) = (format!("{side}×{side}, {what}"), f64::from(4 * side * side));
            let ratio = Some(cost.peak_bytes / decoded);
            targets.at_most(&format!("Memory: {name}, against the decoded image"), ratio, limit);
            rows.push(vec![name, figure(decoded / MIB), figure(cost.peak_bytes / MIB)]);
        }
        table::print(&["PNG", "Decoded MiB", "Peak MiB"], rows);
        targets.print();
        Ok(())
    }
}

/// Runs a command to its successful end, and gives the seconds that it took.
fn timed(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    let output = command.output();
    let seconds = start.elapsed().as_secs_f64();
    let output = output.with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {errors}");
    Ok(seconds)
}

/// One process a file, and one at a time on each core.
fn nvcompress(files: &[PathBuf], out: &Path) -> Result<f64> {
    let start = Instant::now();
    files.iter().enumerate().par_bridge().try_for_each(|(n, file)| {
        let output = out.join(format!("{n}.dds"));
        timed(Command::new("nvcompress").arg("-bc3").arg(file).arg(output)).map(drop)
    })?;
    Ok(start.elapsed().as_secs_f64())
}

/// The least that any encoder must do: decode each file, on all cores.
pub fn read_only(files: &[PathBuf]) -> Result<()> {
    files.iter().par_bridge().try_for_each(|file| corpus::open(file).map(drop))
}
