//! Tries every pipeline on a device, for agreement with the CPU and for speed.

use super::native::NativeGpu;
use super::timing::{Speeds, time_recorded, time_staged};
use crate::error::Result;
use crate::format::mips::{Curve, Filter, FilterSpace, Weight};
use crate::format::{
    AlphaRounding, ColorSpace, Edge, EncodeParams, Format, MipFilter, Options, Quality,
};
use crate::gpu::record::test_recorded;
use crate::gpu::verify::{Check, TestCase, TexelPath};
use crate::gpu::work::Recipe;

pub(crate) struct Trial {
    pub name: String,
    recipe: Recipe,
    path: TexelPath,
}

/// ASTC's footprints share their shaders, so these stand for the rest.
const ASTC: [Format; 4] = [Format::Astc4x4, Format::Astc6x6, Format::Astc8x8, Format::Astc12x10];

/// Every format at every quality, and each option, filter and source that changes a shader's work.
pub(crate) fn all() -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add_on = |path, name: String, recipe| trials.push(Trial { name, recipe, path });
    let mut add = |name, recipe| add_on(TexelPath::Staged, name, recipe);
    let encode = |options: Options| Recipe::Encode(EncodeParams::new(&options));
    for &format in Format::ALL.iter().filter(|it| !it.is_astc()).chain(&ASTC) {
        for &quality in Quality::ALL {
            add(
                format!("encode {format} {quality}"),
                encode(Options::new(format).quality(quality)),
            );
        }
        if format.info().rdo_prices.is_some() {
            let params = EncodeParams::new(&Options::new(format));
            add(format!("rdo {format}"), Recipe::Optimize(params));
        }
        add(format!("decode {format}"), Recipe::Decode(format.into()));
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
        (
            "astc6x6 fast, sRGB and weighted",
            Options::new(Format::Astc6x6)
                .quality(Quality::Fast)
                .color_space(ColorSpace::Srgb)
                .weight_by_alpha(true),
        ),
        ("bc5 balanced, from 16 bits", Options::new(Format::Bc5).with_fractions()),
        ("dxt3 fast, truncated", dxt3.alpha_rounding(AlphaRounding::Truncate)),
        ("dxt3 fast, dithered", dxt3.alpha_rounding(AlphaRounding::Dither)),
    ] {
        add(format!("encode {name}"), encode(options));
    }
    add("blend".into(), Recipe::Blend);

    let chain = |quality, kernel, curve, weight| {
        let filter = Filter { space: FilterSpace { curve, weight }, kernel, edge: Edge::Wrap };
        Recipe::Chain(EncodeParams::new(&dxt5.quality(quality)), filter)
    };
    for &kernel in MipFilter::ALL {
        let recipe = chain(Quality::Fast, kernel, Curve::Srgb, Weight::Alpha);
        add_on(TexelPath::Buffer, format!("mips {kernel}"), recipe);
    }
    for (name, curve, weight) in [
        ("linear", Curve::Linear, Weight::Equal),
        ("premultiplied", Curve::Srgb, Weight::Premultiplied),
        ("normals", Curve::NormalXy, Weight::Equal),
    ] {
        let recipe = chain(Quality::Fast, MipFilter::Box, curve, weight);
        add_on(TexelPath::Buffer, format!("mips box, {name}"), recipe);
    }
    for &quality in Quality::ALL {
        let name = format!("record dxt5 {quality}, from an sRGB texture");
        let recipe = chain(quality, MipFilter::Box, Curve::Srgb, Weight::Alpha);
        add_on(TexelPath::Texture { is_srgb: true }, name, recipe);
    }
    for (format, kernel) in
        [(Format::Bc6h, MipFilter::Box), (Format::Bc6hSigned, MipFilter::Lanczos)]
    {
        let name = format!("record {format} fast, with {kernel} mips");
        let params = EncodeParams::new(&Options::new(format).quality(Quality::Fast));
        let filter = Filter { space: FilterSpace::HALF, kernel, edge: Edge::Wrap };
        add_on(TexelPath::Texture { is_srgb: false }, name, Recipe::Chain(params, filter));
    }
    let params = EncodeParams::new(&Options::new(Format::Astc6x6).quality(Quality::Fast));
    let name = "record astc6x6 fast, from a texture".into();
    add_on(TexelPath::Texture { is_srgb: false }, name, Recipe::Encode(params));
    trials
}

impl Trial {
    /// Runs the known-answer test, which compiles the pipelines.
    pub fn prepare(&self, native: &NativeGpu) -> Result<()> {
        match self.path {
            TexelPath::Staged => native.prepare(self.recipe),
            path => {
                native.block_on(test_recorded(&native.gpu, &native.blocking, self.recipe, path))
            }
        }
    }

    /// Checks all of a larger image, and then times the work. That on a texture is not timed.
    pub fn time(&self, native: &NativeGpu) -> Result<Option<Speeds>> {
        let size = match (self.path, self.recipe) {
            (TexelPath::Texture { .. }, _) => return Ok(None),
            (TexelPath::Buffer, _) => {
                return time_recorded(native, self.recipe, self.path).map(Some);
            }
            (_, Recipe::Optimize(_)) => (256, 256),
            (_, Recipe::Encode(params)) if params.quality == Quality::Best => (256, 256),
            _ => (1024, 512),
        };
        native.run(&*TestCase::new(self.recipe, size).work(), Check::Full)?;
        time_staged(native, self.recipe).map(Some)
    }
}
