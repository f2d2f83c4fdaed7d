//! Tries every pipeline on a device, for agreement with the CPU and for speed.

use std::time::Instant;

use super::check::Check;
use super::device::{Gpu, Path};
use super::pattern::hard_input;
use super::proof::with_work;
use super::work::{Recipe, TiledWork};
use crate::error::Result;
use crate::format::mips::{Curve, Filter, FilterSpace, Weight};
use crate::format::{AlphaRounding, Edge, EncodeParams, Format, MipFilter, Options, Quality};

pub(crate) struct Trial {
    pub name: String,
    recipe: Recipe,
    path: Path,
}

/// Every format at every quality, and each option, filter and source that changes a shader's work.
pub(crate) fn all() -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |name: String, recipe, path| trials.push(Trial { name, recipe, path });
    let encode = |options: Options| Recipe::Encode(EncodeParams::new(&options));
    for &format in Format::ALL {
        for &quality in Quality::ALL {
            add(
                format!("encode {format} {quality}"),
                encode(Options::new(format).quality(quality)),
                Path::Staged,
            );
        }
        if format.info().rdo_prices.is_some() {
            let params = EncodeParams::new(&Options::new(format));
            add(format!("rdo {format}"), Recipe::Optimize(params), Path::Staged);
        }
        add(format!("decode {format}"), Recipe::Decode(format), Path::Staged);
    }
    let (dxt5, dxt3) =
        (Options::new(Format::Dxt5), Options::new(Format::Dxt3).quality(Quality::Fast));
    for (name, options) in [
        ("dxt5 balanced, weighted by alpha", dxt5.weight_by_alpha(true)),
        ("dxt5 balanced, perceptual", dxt5.perceptual(true)),
        (
            "bc7 fast, weighted by alpha",
            Options::new(Format::Bc7).quality(Quality::Fast).weight_by_alpha(true),
        ),
        ("dxt3 fast, truncated", dxt3.alpha_rounding(AlphaRounding::Truncate)),
        ("dxt3 fast, dithered", dxt3.alpha_rounding(AlphaRounding::Dither)),
    ] {
        add(format!("encode {name}"), encode(options), Path::Staged);
    }
    add("blend".into(), Recipe::Blend, Path::Staged);

    let chain = |quality, kernel, curve, weight| {
        let filter = Filter { space: FilterSpace { curve, weight }, kernel, edge: Edge::Wrap };
        Recipe::Chain(EncodeParams::new(&dxt5.quality(quality)), filter)
    };
    for &kernel in MipFilter::ALL {
        add(
            format!("mips {kernel}"),
            chain(Quality::Fast, kernel, Curve::Srgb, Weight::Alpha),
            Path::Staged,
        );
    }
    for (name, curve, weight) in [
        ("linear", Curve::Linear, Weight::Equal),
        ("premultiplied", Curve::Srgb, Weight::Premultiplied),
        ("normals", Curve::NormalXy, Weight::Equal),
    ] {
        add(
            format!("mips box, {name}"),
            chain(Quality::Fast, MipFilter::Box, curve, weight),
            Path::Staged,
        );
    }
    for &quality in Quality::ALL {
        let recipe = chain(quality, MipFilter::Box, Curve::Srgb, Weight::Alpha);
        add(
            format!("record dxt5 {quality}, from an sRGB texture"),
            recipe,
            Path::Texture { is_srgb: true },
        );
    }
    for (format, kernel) in
        [(Format::Bc6h, MipFilter::Box), (Format::Bc6hSigned, MipFilter::Lanczos)]
    {
        let params = EncodeParams::new(&Options::new(format).quality(Quality::Fast));
        add(
            format!("record {format} fast, with {kernel} mips"),
            Recipe::Chain(params, Filter { space: FilterSpace::HALF, kernel, edge: Edge::Wrap }),
            Path::Texture { is_srgb: false },
        );
    }
    trials
}

impl Trial {
    /// Runs the known-answer test, which compiles the pipelines.
    pub fn prove(&self, gpu: &Gpu) -> Result<()> {
        match self.path {
            Path::Staged => gpu.prove(self.recipe),
            path => gpu.prove_recorded(self.recipe, path),
        }
    }

    /// Checks all of a larger image, and returns the millions of texels a second of the GPU and of
    /// one CPU thread. Recorded work is not timed.
    pub fn race(&self, gpu: &Gpu) -> Result<Option<[f64; 2]>> {
        let size = match (self.path, self.recipe) {
            (Path::Staged, Recipe::Encode(params)) if params.quality == Quality::Best => (256, 256),
            (Path::Staged, _) => (1024, 512),
            _ => return Ok(None),
        };
        let rate =
            |start: Instant| f64::from(size.0 * size.1) / start.elapsed().as_secs_f64() / 1e6;
        with_work(self.recipe, size, &hard_input(self.recipe, size), &mut |work: &dyn TiledWork| {
            gpu.stream(work, Check::Full)?;
            let start = Instant::now();
            gpu.stream(work, Check::Samples)?;
            let (on_gpu, items) = (rate(start), 0..work.items());
            let (mut output, start) = (vec![1; work.tile_needs(&items).output], Instant::now());
            work.on_cpu(&items, &mut output);
            Ok(Some([on_gpu, rate(start)]))
        })
    }
}
