//! Turns pairs of images into steps, and filters the levels that the source lacks.

use super::check::{Access, Direction, ImagePair};
use super::steps::{Step, StepBuilder};
use crate::error::{Error, Result};
use crate::format::rdo::Rdo;
use crate::gpu::buffer;
use crate::gpu::device::Gpu;
use crate::gpu::kernel::Kernel;
use crate::gpu::work::Recipe;
use crate::texture::image_len;

impl Gpu {
    /// Prepares every step of a recipe. Only [`Recipe::Chain`] may have pairs without texels. With
    /// `rdo`, the blocks are optimised once they are encoded.
    pub(super) fn plan<'a>(
        &self,
        (recipe, rdo): (Recipe, Option<Rdo>),
        pairs: &[ImagePair<'a>],
    ) -> Result<Vec<Step<'a>>> {
        let (format, params, filter) = match recipe {
            Recipe::Encode(params) | Recipe::Optimize(params) => {
                (params.format, Some(params), None)
            }
            Recipe::Chain(params, filter) => (params.format, Some(params), Some(filter)),
            Recipe::Decode(format) => (format, None, None),
            Recipe::Blend => {
                return Err(Error::invalid_request("a blend cannot be recorded".to_owned()));
            }
        };
        let direction = if params.is_some() { Direction::Encode } else { Direction::Decode };
        self.with_workspace(|workspace| {
            let mut builder = StepBuilder {
                gpu: self,
                direction,
                format,
                rdo,
                scratch: &mut workspace.scratch,
                board: &mut workspace.board,
            };
            let mut steps = Vec::new();
            let mut above: Option<(Access<'a>, [u32; 2])> = None;
            for (number, pair) in pairs.iter().enumerate() {
                let texels = match (&pair.texels, above.zip(filter)) {
                    (Some(texels), _) => texels.clone(),
                    (None, Some(((source, size), filter))) => {
                        builder.check_mip(&source, size)?;
                        let kept = &mut workspace.levels[number % 2];
                        let stride = image_len(format.texel_type(), (pair.size[0], 1));
                        let bytes = stride * u64::from(pair.size[1]);
                        let level = buffer::at_least(
                            &self.device,
                            kept,
                            bytes,
                            wgpu::BufferUsages::STORAGE,
                        );
                        steps.extend(builder.build_mip(filter, (&source, size), level)?);
                        Access::Rows { buffer: level.clone(), start: 0, stride }
                    }
                    (None, None) => unreachable!("a level without texels follows one, in a chain"),
                };
                let kernel = params
                    .map_or(Kernel::Decode(format), |params| Kernel::Encode(params, texels.kind()));
                steps.extend(builder.build(kernel, pair.size, [&texels, &pair.blocks])?);
                above = Some((texels, pair.size));
            }
            Ok(steps)
        })
    }
}
