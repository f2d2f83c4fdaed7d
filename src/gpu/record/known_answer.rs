//! The known-answer test of recorded work. Its results never come back to the host, so this is its
//! only check.

use wgpu::{BufferUsages as Usage, TextureFormat};

use super::check::{Access, Direction, Image, ImagePair};
use super::plan::plan;
use super::tiles::TileBuilder;
use crate::cpu::{self, Resampler, Rows};
use crate::error::Result;
use crate::format::rdo::Rdo;
use crate::gpu::context::{Gpu, Workspace};
use crate::gpu::run::{Device, Host, Submission, buffer, fault};
use crate::gpu::verify::pattern::{TEST_STRENGTH, hard_input, test_size};
use crate::gpu::verify::{Check, TexelPath, differences};
use crate::gpu::work::{Needs, Recipe};
use crate::texture::{ImageView, Shape, image_len};

/// Records a recipe on a small image, submits it and compares the result with the CPU's, unless it
/// has passed already.
pub(in crate::gpu) async fn test_recorded(
    gpu: &Gpu,
    host: &dyn Host,
    recipe: Recipe,
    path: TexelPath,
) -> Result<()> {
    let test = async {
        let size = test_size(recipe);
        let input = hard_input(recipe, size);
        run_recorded(gpu, host, (recipe, path), size, &input).await.map(drop)
    };
    gpu.passed.require((recipe, path), test).await
}

/// The same on any image, which under RDO is one chunk. Returns the seconds that the CPU took, and
/// those from the submission to its end.
pub(in crate::gpu) async fn run_recorded(
    gpu: &Gpu,
    host: &dyn Host,
    key: (Recipe, TexelPath),
    size: (u32, u32),
    input: &[u8],
) -> Result<[f64; 2]> {
    let (device, start) = (&gpu.device, host.now());
    let (mip, parts) = expected_parts(key.0, size, input);
    let on_cpu = host.now() - start;
    let (mut submission, readback) =
        device.guard(|| submit(device, key, (size, input), &mip, &parts)).await?;
    let submitted = host.now();
    submission.end(device, host).await?;
    let seconds = [on_cpu, host.now() - submitted];
    let compare = || {
        let view = readback.get_mapped_range(..).map_err(fault::failed)?;
        let needs = Needs { input: 0, output: view.len(), is_sealed: false };
        let spoiled = gpu.injector.next(true).and_then(|fault| fault.spoil(&view, &needs, 0));
        differences(spoiled.as_deref().unwrap_or(&view), &[mip, parts.concat()].concat())
            .map_or(Ok(seconds), |what| Err(Check::KnownAnswer.failure(&what)))
    };
    device.guard(compare).await
}

/// Submits the test. The buffer that it returns will hold the [`expected_parts`], end to end.
fn submit(
    device: &Device,
    (recipe, path): (Recipe, TexelPath),
    (size, input): ((u32, u32), &[u8]),
    mip: &[u8],
    parts: &[Vec<u8>],
) -> Result<(Submission, wgpu::Buffer)> {
    let (handle, workspace) = (&device.handle, &mut Workspace::default());
    let len = (mip.len() + parts.iter().map(Vec::len).sum::<usize>()) as u64;
    let source = buffer::create_with(handle, "dxtc test input", input, Usage::STORAGE)?;
    let sink = buffer::create(handle, "dxtc test output", len, Usage::STORAGE | Usage::COPY_SRC);
    let texture = test_texture(device, (recipe, path), size, input);

    let (mut pairs, mut start) = (Vec::new(), mip.len() as u64);
    for (level, part) in (0..).zip(parts) {
        let (width, height) = Shape::new(size.0, size.1).level_size(level);
        let line = image_len(recipe.texel_type(), (width, 1));
        let block_line = recipe.format().map_or(0, |format| image_len(format, (width, 1)));
        let rows =
            |it: &wgpu::Buffer, start, stride| Access::Rows { buffer: it.clone(), start, stride };
        let loaded =
            texture.as_ref().map(|texture| Access::Loaded(Image { texture, level: 0, layer: 0 }));
        let (texels, blocks) = match recipe {
            Recipe::Decode(_) => (rows(&sink, 0, line), rows(&source, 0, block_line)),
            _ => (loaded.unwrap_or(rows(&source, 0, line)), rows(&sink, start, block_line)),
        };
        pairs.push(ImagePair {
            size: [width, height],
            texels: (level == 0).then_some(texels),
            blocks,
        });
        start += part.len() as u64;
    }
    let rdo = match recipe {
        Recipe::Optimize(params) => Some(Rdo::with_strength(params, TEST_STRENGTH)),
        _ => None,
    };
    let mut tiles = plan(device, workspace, recipe, rdo, &pairs)?;
    if let (Recipe::Chain(params, filter), Some(top), [_, ..]) = (recipe, &pairs[0].texels, mip) {
        let (direction, format) = (Direction::Encode, params.format);
        let mut builder = TileBuilder { device, direction, format, rdo, workspace };
        tiles.extend(builder.build_mip(filter, (top, pairs[0].size), &sink)?);
    }
    let readback =
        buffer::create(handle, "dxtc test readback", len, Usage::MAP_READ | Usage::COPY_DST);
    let descriptor = wgpu::CommandEncoderDescriptor { label: Some("dxtc known-answer test") };
    let mut encoder = handle.create_command_encoder(&descriptor);
    tiles.iter().for_each(|tile| tile.record(&mut encoder));
    encoder.copy_buffer_to_buffer(&sink, 0, &readback, 0, len);
    Ok((Submission::new(device, encoder, &[(readback.slice(..), wgpu::MapMode::Read)]), readback))
}

/// The test image as a texture, if the path reads one.
fn test_texture(
    device: &Device,
    (recipe, path): (Recipe, TexelPath),
    size: (u32, u32),
    texels: &[u8],
) -> Option<wgpu::Texture> {
    let TexelPath::Texture { is_srgb } = path else { return None };
    let size = wgpu::Extent3d { width: size.0, height: size.1, depth_or_array_layers: 1 };
    let format = match is_srgb {
        _ if recipe.texel_type().is_float() => TextureFormat::Rgba16Float,
        true => TextureFormat::Rgba8UnormSrgb,
        false => TextureFormat::Rgba8Unorm,
    };
    let texture = buffer::create_texture(&device.handle, "dxtc test texture", size, format);
    let layout = wgpu::TexelCopyBufferLayout {
        bytes_per_row: Some(texels.len() as u32 / size.height),
        ..Default::default()
    };
    device.queue.write_texture(texture.as_image_copy(), texels, layout, size);
    Some(texture)
}

/// What the CPU makes of the test image: each level's blocks, or for a decode its texels. Before
/// those come the texels of the first mip, if they are floats, since blocks could hide an error in
/// their last bits.
fn expected_parts(recipe: Recipe, size: (u32, u32), input: &[u8]) -> (Vec<u8>, Vec<Vec<u8>>) {
    let (shape, texel_type) = (Shape::new(size.0, size.1), recipe.texel_type());
    let encode = |rgba: &[u8], level, params: &crate::format::EncodeParams| {
        let mut blocks = vec![0; shape.level_len(params.format, level) as usize];
        let image = ImageView::whole_of(texel_type, rgba, shape.level_size(level));
        cpu::encode_from(image, 0, &mut blocks, params);
        blocks
    };
    let mut mip = Vec::new();
    let parts = match recipe {
        Recipe::Encode(params) => vec![encode(input, 0, &params)],
        Recipe::Optimize(params) => {
            let (mut blocks, rdo) =
                (encode(input, 0, &params), Rdo::with_strength(params, TEST_STRENGTH));
            cpu::optimize_chunk(ImageView::whole(input, size), 0, &mut blocks, &rdo);
            vec![blocks]
        }
        Recipe::Chain(params, filter) => {
            let (mut parts, mut rgba) = (vec![encode(input, 0, &params)], input.to_vec());
            if texel_type.is_float() && !params.format.info().is_signed {
                let negatives =
                    rgba.as_chunks_mut().0.iter_mut().filter(|[_, high]| high & 0x80 != 0);
                negatives.for_each(|half| *half = [0; 2]);
            }
            for level in 1..3 {
                let mut next = vec![0; shape.level_len(texel_type, level) as usize];
                let resampler = Resampler::new(shape.level(level - 1), shape.level(level), filter);
                resampler.fill(Rows { rgba: &rgba, first: 0 }, 0, &mut next);
                parts.push(encode(&next, level, &params));
                if level == 1 && texel_type.is_float() {
                    mip.clone_from(&next);
                }
                rgba = next;
            }
            parts
        }
        Recipe::Decode(params) => {
            let mut rgba = vec![0; input.len()];
            let blocks = &input[..params.format.encoded_len(shape.width, shape.height)];
            cpu::decode_band(params, blocks, shape.width, &mut rgba);
            vec![rgba]
        }
        Recipe::Blend => Vec::new(),
    };
    (mip, parts)
}
