//! Turns pairs of images into tiles, and filters the levels that the source lacks.

use super::check::{Access, Direction, ImagePair};
use super::tiles::{BoundTile, TileBuilder};
use crate::error::{Error, Result};
use crate::format::rdo::Rdo;
use crate::gpu::context::Workspace;
use crate::gpu::kernel::Kernel;
use crate::gpu::run::{Device, buffer};
use crate::gpu::work::Recipe;
use crate::texture::image_len;

/// Prepares every tile of a recipe. Only [`Recipe::Chain`] may have pairs without texels. With
/// `rdo`, the blocks are optimised once they are encoded.
pub(super) fn plan<'a>(
    device: &Device,
    workspace: &mut Workspace,
    recipe: Recipe,
    rdo: Option<Rdo>,
    pairs: &[ImagePair<'a>],
) -> Result<Vec<BoundTile<'a>>> {
    let (format, params, filter) = match recipe {
        Recipe::Encode(params) | Recipe::Optimize(params) => (params.format, Some(params), None),
        Recipe::Chain(params, filter) => (params.format, Some(params), Some(filter)),
        Recipe::Decode(params) => (params.format, None, None),
        Recipe::Blend => {
            return Err(Error::invalid_request("a blend cannot be recorded".to_owned()));
        }
    };
    let direction = if params.is_some() { Direction::Encode } else { Direction::Decode };
    let mut builder = TileBuilder { device, direction, format, rdo, workspace };
    let mut tiles = Vec::new();
    let mut above: Option<(Access<'a>, [u32; 2])> = None;
    for (number, pair) in pairs.iter().enumerate() {
        let texels = match (&pair.texels, above.zip(filter)) {
            (Some(texels), _) => texels.clone(),
            (None, Some(((source, size), filter))) => {
                builder.check_mip(&source, size)?;
                let kept = &mut builder.workspace.levels[number % 2];
                let stride = image_len(format.texel_type(), (pair.size[0], 1));
                let (bytes, usage) =
                    (stride * u64::from(pair.size[1]), wgpu::BufferUsages::STORAGE);
                let label = ["dxtc even level", "dxtc odd level"][number % 2];
                let buffer = buffer::at_least(&device.handle, label, kept, bytes, usage);
                tiles.extend(builder.build_mip(filter, (&source, size), &buffer)?);
                Access::Rows { buffer, start: 0, stride }
            }
            (None, None) => unreachable!("a level without texels follows one, in a chain"),
        };
        let kernel = params.map_or(recipe.main_kernel(), |it| Kernel::Encode(it, texels.kind()));
        tiles.extend(builder.build(kernel, pair.size, [&texels, &pair.blocks])?);
        above = Some((texels, pair.size));
    }
    Ok(tiles)
}
