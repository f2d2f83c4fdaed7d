//! Writes DDS, with exactly the flags that apply.

use std::borrow::Cow;
use std::io::Write;

use super::header::{MAGIC, RESERVED_START, caps, caps2, dx10, field};
use super::pixel_format::PixelFormat;
use crate::container::mark;
use crate::error::{Error, Result};
use crate::texture::{Shape, Storage, Texture};

/// [`PixelFormat::choose`] explains `spelling`.
pub(in crate::container) fn write(
    texture: &Texture,
    spelling: (bool, Option<PixelFormat>),
    out: &mut dyn Write,
) -> Result<()> {
    if texture.encoding.opaque_black {
        return Err(Error::unsupported("copying BC1 blocks with opaque black texels to DDS"));
    }
    let (pixel_format, storage) = PixelFormat::choose(texture, spelling)?;

    let mut head = MAGIC.to_vec();
    head.extend(
        header(texture.shape, pixel_format, storage).into_iter().flat_map(u32::to_le_bytes),
    );
    head[RESERVED_START..][..mark::BLANK.len()].copy_from_slice(mark::BLANK.as_bytes());

    let levels: Vec<Cow<'_, [u8]>> = texture.levels.iter().map(|it| storage.pack(it)).collect();
    let chains = (texture.shape.layers * texture.shape.faces) as usize;
    let body = (0..chains).flat_map(|chain| {
        levels.iter().map(move |level| {
            let len = level.len() / chains;
            &level[chain * len..][..len]
        })
    });
    Ok(mark::write(head, body, out)?)
}

fn when(condition: bool, bits: u32) -> u32 {
    if condition { bits } else { 0 }
}

fn header(shape: Shape, pixel_format: PixelFormat, storage: Storage) -> Vec<u32> {
    let Shape { width, height, depth, layers, faces, levels } = shape;
    let (mips, volume, cube) = (levels > 1, depth > 1, faces > 1);
    let (size_flag, rows) = match storage {
        Storage::Blocks(_) => (field::LINEAR_SIZE, height),
        _ => (field::PITCH, 1),
    };
    // Only the largest image of all, 4 GiB of blocks, overflows the field.
    let size = u32::try_from(storage.level_len(Shape::new(width, rows), 0)).ok();
    let flags = field::REQUIRED
        | when(size.is_some(), size_flag)
        | when(mips, field::MIP_COUNT)
        | when(volume, field::DEPTH);

    let mut words = vec![124, flags, height, width, size.unwrap_or(0), when(volume, depth), levels];
    words.extend([0; 11]);
    words.extend(pixel_format.words());
    words.extend([
        caps::TEXTURE | when(mips || volume || cube, caps::COMPLEX) | when(mips, caps::MIPMAP),
        when(cube, caps2::CUBE | caps2::ALL_FACES) | when(volume, caps2::VOLUME),
    ]);
    words.extend([0; 3]);
    if let Some((number, alpha)) = pixel_format.dxgi {
        let dimension = if volume { dx10::TEXTURE_3D } else { dx10::TEXTURE_2D };
        words.extend([number, dimension, when(cube, dx10::CUBE), layers, alpha]);
    }
    words
}
