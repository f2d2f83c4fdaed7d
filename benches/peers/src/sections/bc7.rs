//! Speed and error of the BC7 encoders: against the peers on the CPU, and against the CPU on a GPU.

use anyhow::Result;
use dxtc::Format;

use super::encode::{Score, Scores};
use super::gpu;
use crate::bc7_encoders::{self, BC7E_SLOWEST, BC7E_VERYFAST, BC7F_DEFAULT, ISPC_SLOW};
use crate::corpus::Image;
use crate::encoders::{BALANCED, BEST, FAST};
use crate::error::Errors;
use crate::race::Rules;
use crate::table::Targets;

pub fn on_cpu(rules: &Rules, images: &[Image]) -> Result<Vec<Score>> {
    println!("## BC7 on one thread\n");
    let scores = Scores::race(rules, Format::Bc7, bc7_encoders::all(), images)?;
    scores.print_rgba();

    let mut targets = Targets::default();
    for (ours, theirs, floor) in
        [(FAST, BC7F_DEFAULT, 3.0), (BALANCED, BC7E_VERYFAST, 4.0), (BEST, BC7E_SLOWEST, 5.0)]
    {
        let what = format!("Speed: {ours} against {theirs}");
        targets.at_least(&what, scores.speedup(ours, theirs), floor);
    }
    for (ours, theirs) in
        [(FAST, BC7F_DEFAULT), (BALANCED, BC7E_VERYFAST), (BEST, ISPC_SLOW), (BEST, BC7E_SLOWEST)]
    {
        let pair = format!("{ours} against {theirs}");
        targets.no_worse(&format!("RGBA: {pair}"), scores.psnr(ours, theirs, Errors::rgba));
        targets.no_worse(&format!("Mean: {pair}"), scores.psnr(ours, theirs, Errors::mean));
    }
    targets.print();
    Ok(scores.0)
}

/// Returns the scores of the shaders.
pub fn on_gpu(rules: &Rules, images: &[Image]) -> Result<Vec<Score>> {
    println!("## BC7 on the GPU, with upload and readback, beside one CPU thread\n");
    gpu::against_cpu(rules, images, Format::Bc7, "")
}
