//! Every format and quality on `cpu`, `gpu` and `auto`, beside the WGSL peer.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use dxtc::{Codec, Format, ImageView, Options, Quality, TexelType};
use half::f16;

use super::{astc, gpu};
use crate::corpus::{self, Image};
use crate::gpu_peer::GpuPeer;
use crate::race::{Rules, cores};
use crate::table::{self, Targets, figure};

/// `auto` gets this long to open a GPU and compile, before it is timed.
const WARM_UP: Duration = Duration::from_secs(5);

pub fn run(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## Each backend, with {} threads, in Mpx/s\n", cores());
    let (on_gpu, adapter) = gpu::open()?;
    // Only a large image fills a card, and a software adapter would take hours over it.
    let side = if adapter.is_software() { 512 } else { 4096 };
    println!("The image is a mosaic of {side}×{side}. BC6H reads its bytes as eight stops.\n");
    let image = Image::new(corpus::mosaic(images, side));
    let light = |&byte: &u8| f16::from_f32((f32::from(byte) / 32.0 - 4.0).exp2()).to_le_bytes();
    let halves: Vec<u8> = image.rgba.iter().flat_map(light).collect();
    let hdr = ImageView::of_type(TexelType::Rgba16Float, &halves, side, side, 8 * side as usize)?;

    let codecs = [Codec::cpu(), on_gpu, Codec::new()];
    let mut peer = GpuPeer::new(&gpu::same_adapter(&adapter)?)?;
    let (mut rows, mut targets, mut slowest) = (Vec::new(), Targets::default(), None::<f64>);
    for (name, format, options) in cases().filter(|(name, ..)| rules.admits(name)) {
        let view = if format.texel_type() == TexelType::Rgba8 { image.view()? } else { hdr };
        let mut outputs = [(); 4].map(|()| vec![1; format.encoded_len(side, side)]);
        let variant = GpuPeer::variant(format).filter(|_| name.ends_with("fast"));
        let mut pass = |n: usize| {
            let start = Instant::now();
            match (codecs.get(n), variant) {
                (Some(codec), _) => codec.encode_into(view, &options, &mut outputs[n])?,
                (None, Some(variant)) => peer.encode(variant, &image, &mut outputs[n])?,
                (None, None) => {}
            }
            anyhow::Ok(start.elapsed().as_secs_f64())
        };
        [1, 3].into_iter().try_for_each(|n| pass(n).map(drop))?;
        let (start, before) = (Instant::now(), codecs[2].work_report().submissions);
        let is_slow = !name.ends_with("fast")
            || name.starts_with("bc6")
            || format == Format::Bc7
            || format.is_astc();
        let is_shared = is_slow && !adapter.is_software();
        while is_shared
            && codecs[2].work_report().submissions == before
            && start.elapsed() < WARM_UP
        {
            pass(2)?;
        }
        let seconds = rules.take_turns(3 + usize::from(variant.is_some()), pass)?;
        ensure!(outputs[1] == outputs[0] && outputs[2] == outputs[0], "{name} differs");

        let speed = |n: usize| seconds.get(n).map(|it| f64::from(side * side) / it / 1e6);
        let cells = (0..4).map(|n| speed(n).map_or(String::new(), figure));
        rows.push([name.clone()].into_iter().chain(cells).collect());
        slowest = Some(slowest.unwrap_or(0.0).max(seconds[2] / seconds[0]));
        if matches!(&name[..], "bc7 best" | "bc6h best") {
            let what = format!("Speed: {name}, gpu against {} threads", cores());
            targets.at_least(&what, Some(seconds[0] / seconds[1]), 5.0);
        } else if name == "dxt5 fast" {
            let what = "Speed: dxt5 fast, gpu against block_compression";
            targets.at_least(what, Some(seconds[3] / seconds[1]), 2.0);
        }
    }
    table::print(&["Encoder", "cpu", "gpu", "auto", "block_compression"], rows);
    targets.at_most("Time: auto against cpu, at worst", slowest, 1.05);
    targets.print();
    println!("auto: {}\n", codecs[2].work_report());
    Ok(())
}

fn cases() -> impl Iterator<Item = (String, Format, Options)> {
    let is_timed = |format: &&Format| !format.is_astc() || astc::TUNED.contains(format);
    let plain = Format::ALL.iter().filter(is_timed).flat_map(|&format| {
        let case = move |&it: &Quality| {
            (format!("{format} {it}"), format, Options::new(format).quality(it))
        };
        Quality::ALL.iter().map(case)
    });
    let optimized = |format| (format!("{format} rdo 50"), format, Options::new(format).rdo(50));
    plain.chain([Format::Dxt5, Format::Bc7].map(optimized))
}
