//! The shaders against block_compression's on one adapter, or against the CPU, with
//! upload and readback.

use anyhow::{Context, Result, ensure};
use block_compression::CompressionVariant::BC3;
use dxtc::{AdapterInfo, Codec, Format, Options, wgpu};

use super::encode::{Score, Scores};
use crate::corpus::Image;
use crate::encoders::{BALANCED, Encoder, FAST, QUALITIES, ours};
use crate::error::Errors;
use crate::gpu_peer::GpuPeer;
use crate::race::{Rules, cores};
use crate::table::Targets;

const PEER: &str = "block_compression";

/// Returns the scores under names that say where they ran.
pub fn run(rules: &Rules, images: &[Image]) -> Result<Vec<Score>> {
    println!("## DXT5 on the GPU, with upload and readback\n");
    let (codec, info) = open()?;

    let mut encoders = Vec::new();
    for (name, quality) in QUALITIES {
        encoders.push(ours(name, codec.clone(), Options::new(Format::Dxt5).quality(quality)));
    }
    if rules.admits(PEER) {
        let mut peer = GpuPeer::new(&same_adapter(&info)?)?;
        encoders.push(Encoder::new(PEER, move |image, out| peer.encode(BC3, image, out)));
    }
    encoders.retain(|encoder| rules.admits(&encoder.name));
    for encoder in &mut encoders {
        warm_up(encoder, Format::Dxt5, &images[0])?;
    }
    let scores = Scores::race(rules, Format::Dxt5, encoders, images)?;
    scores.print_dxt5();

    let mut targets = Targets::default();
    for (name, floor) in [(FAST, 3.0), (BALANCED, 0.5)] {
        targets.at_least(
            &format!("Speed: {name} against {PEER}"),
            scores.speedup(name, PEER),
            floor,
        );
    }
    targets.print();
    let place = place(&info);
    let rename = |score: Score| Score { name: format!("{}, {place}", score.name), ..score };
    Ok(scores.0.into_iter().map(rename).collect())
}

/// Races the shaders of a format against one CPU thread, and returns the scores of the shaders.
/// `suffix` follows the name of each quality.
pub fn against_cpu(
    rules: &Rules,
    images: &[Image],
    format: Format,
    suffix: &str,
) -> Result<Vec<Score>> {
    let (codec, adapter) = open()?;
    let place = place(&adapter);
    let names =
        |name| (format!("{name}{suffix}, {place}"), format!("{name}{suffix}, one CPU thread"));

    let mut encoders = Vec::new();
    for (name, quality) in QUALITIES {
        let (options, (on_gpu, on_cpu)) = (Options::new(format).quality(quality), names(name));
        if rules.admits(&on_gpu) {
            let mut shaders = ours(on_gpu, codec.clone(), options);
            warm_up(&mut shaders, format, &images[0])?;
            encoders.push(shaders);
        }
        encoders.push(ours(on_cpu, Codec::cpu(), options));
    }
    let scores = Scores::race(rules, format, encoders, images)?;
    scores.print_rgba();

    let mut targets = Targets::default();
    for (name, _) in QUALITIES {
        let (on_gpu, on_cpu) = names(name);
        let psnr = scores.psnr(&on_gpu, &on_cpu, Errors::rgba);
        ensure!(psnr.is_none_or(|(a, b)| a == b), "{on_gpu} differs from the CPU");
        let what = format!("Speed: {on_gpu} against one CPU thread");
        // A software adapter pays dearly for each barrier, of which ASTC's shaders have many.
        if !format.is_astc() {
            targets.at_least(&what, scores.speedup(&on_gpu, &on_cpu), 0.125);
        }
    }
    targets.print();
    Ok(scores.0.into_iter().filter(Score::is_on_gpu).collect())
}

/// Opens the adapter, and prints which it is.
pub fn open() -> Result<(Codec, AdapterInfo)> {
    let codec = Codec::gpu()?;
    let info = codec.adapter().context("the GPU codec has no adapter")?;
    println!("Adapter: {}, through {} ({}).", info.name, info.api, info.driver);
    if info.is_software() {
        println!("It is a software adapter: these figures say nothing of real GPUs.");
    }
    println!();
    Ok((codec, info))
}

pub fn place(info: &AdapterInfo) -> &'static str {
    if info.is_software() { "software GPU" } else { "GPU" }
}

/// Compiles an encoder's pipelines, which belongs in no pass, and gives its host side all cores.
pub fn warm_up(encoder: &mut Encoder, format: Format, image: &Image) -> Result<()> {
    encoder.threads = cores();
    (encoder.run)(image, &mut vec![0; format.encoded_len(image.width, image.height)])
}

pub fn same_adapter(ours: &AdapterInfo) -> Result<wgpu::Adapter> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let is_same =
        |info: wgpu::AdapterInfo| info.name == ours.name && info.backend.to_str() == ours.api;
    adapters.into_iter().find(|adapter| is_same(adapter.get_info())).context("the adapter is gone")
}

pub fn uastc(rules: &Rules, images: &[Image]) -> Result<()> {
    println!("## UASTC on the GPU, with upload and readback, beside one CPU thread\n");
    against_cpu(rules, images, Format::Uastc, "").map(drop)
}
