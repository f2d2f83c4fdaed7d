//! Hands the images of any number of textures to the codec together.

use super::plan::Conversion;
use super::steps::{Step, Values};
use crate::codec::{Codec, Stages};
use crate::error::Result;
use crate::format::Options;
use crate::texture::{ImageView, Surface};

/// The texels that are copied at a time for the steps before the encoder.
const BAND_TEXELS: u32 = 1 << 21;

/// Some images of one texture, which hold the texels of its levels.
pub(super) struct Job<'a> {
    pub plan: &'a Conversion<'a>,
    pub options: Options,
    pub surfaces: Vec<Surface<'a>>,
}

/// Runs stages of the encoder on every job. Jobs with equal options share one call.
pub(super) fn run<'a>(
    codec: &Codec,
    jobs: impl IntoIterator<Item = Job<'a>>,
    stages: Stages,
) -> Result<()> {
    let mut groups: Vec<(Options, Vec<Surface<'_>>)> = Vec::new();
    for Job { plan, options, surfaces } in jobs {
        let steps = &plan.steps.before_encoding;
        if !steps.is_empty() || plan.level_type != options.format.texel_type() {
            for surface in surfaces {
                run_after(codec, steps, surface, &options, stages)?;
            }
        } else if let Some(group) = groups.iter_mut().find(|group| group.0 == options) {
            group.1.extend(surfaces);
        } else {
            groups.push((options, surfaces));
        }
    }
    groups.retain(|group| !group.1.is_empty());
    groups.iter_mut().try_for_each(|(options, all)| codec.router.encode(all, options, stages))
}

/// Runs some steps on an image and encodes it, copying only a band at a time. Its texels may be
/// finer than the format's own.
fn run_after(
    codec: &Codec,
    steps: &[Step],
    surface: Surface<'_>,
    options: &Options,
    stages: Stages,
) -> Result<()> {
    if steps.is_empty() {
        return codec.encode_surface(surface, options, stages);
    }
    let band = codec.router.band_texels(options, BAND_TEXELS);
    for Surface { image, blocks } in surface.into_bands(options.format, band) {
        let own = image.texel_type();
        let texels = Values::new(own, image.to_vec()).then(steps).into_texels(own)?;
        let image = ImageView::whole_of(own, &texels, image.size());
        codec.encode_surface(Surface { image, blocks }, options, stages)?;
    }
    Ok(())
}

/// Pairs the images of a level, which have this size, with their blocks.
pub(super) fn surfaces<'a>(
    plan: &Conversion<'_>,
    size: (u32, u32),
    texels: &'a [u8],
    blocks: &'a mut [u8],
) -> impl Iterator<Item = Surface<'a>> + use<'a> {
    let own = plan.level_type;
    let images = texels.chunks(own.bytes() * size.0 as usize * size.1 as usize);
    let blocks = blocks.chunks_mut(blocks.len() / images.len());
    images
        .zip(blocks)
        .map(move |(rgba, blocks)| Surface { image: ImageView::whole_of(own, rgba, size), blocks })
}
