//! Speed and error of the BC7 encoders: against the peers on the CPU, and against the CPU on a GPU.

use anyhow::{Result, ensure};
use dxtc::{Codec, Format, Options};

use super::encode::{Score, Scores};
use super::gpu;
use crate::bc7_encoders::{self, BC7E_SLOWEST, BC7E_VERYFAST, BC7F_DEFAULT, ISPC_SLOW};
use crate::corpus::Image;
use crate::encoders::{BALANCED, BEST, FAST, QUALITIES, ours};
use crate::error::Errors;
use crate::race::Rules;
use crate::table::{self, Targets, decibels, figure};

pub fn on_cpu(rules: &Rules, images: &[Image]) -> Result<Vec<Score>> {
    println!("## BC7 on one thread\n");
    let scores = Scores::race(rules, Format::Bc7, bc7_encoders::all(), images)?;
    print(&scores);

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
    let (codec, adapter) = gpu::open()?;
    let place = gpu::place(&adapter);
    let names = |name| (format!("{name}, {place}"), format!("{name}, one CPU thread"));

    let mut encoders = Vec::new();
    for (name, quality) in QUALITIES {
        let (options, (on_gpu, on_cpu)) = (Options::new(Format::Bc7).quality(quality), names(name));
        if rules.admits(&on_gpu) {
            let mut shaders = ours(on_gpu, codec.clone(), options);
            gpu::warm_up(&mut shaders, Format::Bc7, &images[0])?;
            encoders.push(shaders);
        }
        encoders.push(ours(on_cpu, Codec::cpu(), options));
    }
    let scores = Scores::race(rules, Format::Bc7, encoders, images)?;
    print(&scores);

    let mut targets = Targets::default();
    for (name, _) in QUALITIES {
        let (on_gpu, on_cpu) = names(name);
        let psnr = scores.psnr(&on_gpu, &on_cpu, Errors::rgba);
        ensure!(psnr.is_none_or(|(a, b)| a == b), "{on_gpu} differs from the CPU");
        let what = format!("Speed: {on_gpu} against one CPU thread");
        targets.at_least(&what, scores.speedup(&on_gpu, &on_cpu), 0.125);
    }
    targets.print();
    Ok(scores.0.into_iter().filter(Score::is_on_gpu).collect())
}

fn print(scores: &Scores) {
    let row = |Score { name, speed, errors: e }: &Score| {
        let (rgba, mean) = (decibels(e.rgba()), decibels(e.mean()));
        vec![name.clone(), figure(*speed), rgba, mean, e.moved.to_string()]
    };
    table::print(&["Encoder", "Mpx/s", "RGBA dB", "Mean dB", "Moved"], scores.0.iter().map(row));
}
