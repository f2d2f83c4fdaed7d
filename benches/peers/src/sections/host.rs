//! The host's work for a GPU, against encoding BC7 on the CPU. It does not depend on the adapter's
//! speed, since the host is timed while the device is idle.

use std::time::Instant;

use anyhow::Result;
use dxtc::{Codec, Format, Options, Quality};

use super::gpu;
use crate::corpus::{Image, megapixels};
use crate::race::{Rules, cores};
use crate::table::{self, Targets, figure};

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## The host's work for a GPU at `fast`: staging, submitting, checking, draining\n");
    let ((codec, _), counts) = (gpu::open()?, [1, cores()]);
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pools = [pool(counts[0])?, pool(counts[1])?];
    let fast = |format| Options::new(format).quality(Quality::Fast);
    let (mut rows, mut targets) = (Vec::new(), Targets::default());
    for format in [Format::Dxt1, Format::Dxt5, Format::Bc5, Format::Bc7, Format::Astc6x6] {
        if !rules.admits(format.name()) {
            continue;
        }
        let blocks = |it: &Image| vec![1; Format::Bc7.encoded_len(it.width, it.height)];
        let mut outputs: Vec<_> = images.iter().map(blocks).collect();
        // The contenders are the host on each pool, and then BC7 on one thread.
        let seconds = rules.take_turns(3, |n| {
            let mut pairs = Vec::new();
            for (image, out) in images.iter().zip(&mut outputs) {
                let own = if n == 2 { Format::Bc7 } else { format };
                pairs.push((image.view()?, &mut out[..own.encoded_len(image.width, image.height)]));
            }
            pools[n % 2].install(|| {
                if n < 2 {
                    return Ok(codec.host_seconds(&mut pairs, &fast(format))?);
                }
                let start = Instant::now();
                for (image, out) in pairs {
                    Codec::cpu().encode_into(image, &fast(Format::Bc7), out)?;
                }
                Ok(start.elapsed().as_secs_f64())
            })
        })?;
        let speeds = seconds.iter().map(|it| figure(megapixels(images) / it));
        rows.push([format.to_string()].into_iter().chain(speeds).collect());
        let what = format!("Time: the host's work for {format} against BC7 fast");
        targets.at_most(&what, Some(seconds[0] / seconds[2]), 0.333);
    }
    let all = format!("{} threads", counts[1]);
    table::print(&["Format, in Mpx/s", "One thread", &all, "BC7 fast on one thread"], rows);
    targets.print();
    Ok(())
}
