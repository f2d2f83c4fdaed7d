//! Prepares `record_encode` and `record_decode`. It checks the resources, tests the pipelines if
//! they are new, and then plans every tile.

use super::check::{self, Access, Direction, ImagePair};
use super::known_answer::test_recorded;
use super::plan::plan;
use super::resource::{Blocks, GpuBlocks, GpuTexels, Texels};
use super::tiles::BoundTile;
use crate::error::Result;
use crate::format::mips::{Filter, FilterSpace};
use crate::format::rdo::Rdo;
use crate::format::{ColorSpace, DecodeParams, EncodeParams, Format, Options};
use crate::gpu::context::Gpu;
use crate::gpu::run::Host;
use crate::gpu::verify::TexelPath;
use crate::gpu::work::Recipe;

#[derive(Clone, Copy)]
pub(crate) struct Recorder<'g> {
    pub gpu: &'g Gpu,
    pub host: &'g dyn Host,
}

/// The commands of a whole call. Recording them cannot fail, so a call that fails leaves the
/// caller's encoder untouched.
pub(crate) struct Recording<'a>(Vec<BoundTile<'a>>);

impl Recording<'_> {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        self.0.iter().for_each(|tile| tile.record(encoder));
    }
}

impl Recorder<'_> {
    pub async fn encode<'a>(
        self,
        texels: GpuTexels<'a>,
        blocks: GpuBlocks<'a>,
        options: &Options,
    ) -> Result<Recording<'a>> {
        let space = options.fit.color_space.unwrap_or(space_of_blocks(&texels, &blocks));
        let params = EncodeParams::new(&options.color_space(space));
        let on_gl = self.gpu.device.is_gl();
        let pairs = check::pairs(on_gl, Direction::Encode, options.format, &texels, &blocks.0)?;
        let recipe = match pairs.iter().all(|pair| pair.texels.is_some()) {
            true => Recipe::Encode(params),
            false => Recipe::Chain(params, mip_filter(&texels, &blocks, options)),
        };
        self.prepare(recipe, Rdo::new(options), &pairs).await
    }

    pub async fn decode<'a>(
        self,
        format: Format,
        blocks: GpuBlocks<'a>,
        texels: GpuTexels<'a>,
    ) -> Result<Recording<'a>> {
        let on_gl = self.gpu.device.is_gl();
        let pairs = check::pairs(on_gl, Direction::Decode, format, &texels, &blocks.0)?;
        let is_srgb = space_of_blocks(&texels, &blocks) == ColorSpace::Srgb;
        self.prepare(Recipe::Decode(DecodeParams::new(format, is_srgb)), None, &pairs).await
    }

    async fn prepare<'a>(
        self,
        recipe: Recipe,
        rdo: Option<Rdo>,
        pairs: &[ImagePair<'a>],
    ) -> Result<Recording<'a>> {
        let Self { gpu, host } = self;
        let path = match &pairs[0].texels {
            Some(Access::Loaded(it)) => {
                TexelPath::Texture { is_srgb: it.texture.format().is_srgb() }
            }
            _ => TexelPath::Buffer,
        };
        test_recorded(gpu, host, recipe, path).await?;
        if let Some(rdo) = rdo {
            test_recorded(gpu, host, Recipe::Optimize(rdo.params), path).await?;
            // The levels that are filtered here are in buffers.
            if matches!(recipe, Recipe::Chain(..)) {
                test_recorded(gpu, host, Recipe::Optimize(rdo.params), TexelPath::Buffer).await?;
            }
        }
        let (device, mut workspace) = (&gpu.device, gpu.take_workspace());
        let tiles = device.guard(|| plan(device, &mut workspace, recipe, rdo, pairs)).await?;
        gpu.keep_workspace(workspace);
        Ok(Recording(tiles))
    }
}

/// How a sampler will decode the blocks. A buffer does not say, so there the texels decide.
fn space_of_blocks(texels: &GpuTexels<'_>, blocks: &GpuBlocks<'_>) -> ColorSpace {
    let is_srgb = match (&blocks.0, texels.mips.color_space, &texels.texels) {
        (Blocks::Texture(it), ..) | (_, None, Texels::Texture(it)) => it.texture.format().is_srgb(),
        (_, stated, _) => stated == Some(ColorSpace::Srgb),
    };
    if is_srgb { ColorSpace::Srgb } else { ColorSpace::Linear }
}

fn mip_filter(
    GpuTexels { texels, mips }: &GpuTexels<'_>,
    blocks: &GpuBlocks<'_>,
    options: &Options,
) -> Filter {
    let has_srgb = matches!(texels, Texels::Texture(it) if it.texture.format().is_srgb())
        || matches!(&blocks.0, Blocks::Texture(it) if it.texture.format().is_srgb());
    let space = if options.format.texel_type().is_float() {
        FilterSpace::HALF
    } else if mips.normal_map || options.format.info().content.is_swizzled_normal() {
        FilterSpace::normals(Some(options.format), options.fit.alpha(), || false)
    } else {
        let by_format = if has_srgb { ColorSpace::Srgb } else { ColorSpace::Linear };
        // A GPU blends into an sRGB target in linear light.
        let space = mips.color_space.or(options.fit.color_space).unwrap_or(by_format);
        FilterSpace::color(space, options.fit.alpha(), true)
    };
    Filter { space, kernel: mips.kernel, edge: mips.edge }
}
