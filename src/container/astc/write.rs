//! Writes an `.astc` file. Nothing may follow the blocks, not even the mark, since some loaders
//! hand all the rest of the file to the GPU.

use std::io::Write;

use super::read::MAGIC;
use crate::error::Result;
use crate::texture::Texture;

/// The texture has passed [`Container::check`](crate::Container::check).
pub(in crate::container) fn write(texture: &Texture, out: &mut dyn Write) -> Result<()> {
    let (footprint, shape) = (texture.unit().footprint(), texture.shape);
    let mut head = MAGIC.to_vec();
    head.extend([footprint.width as u8, footprint.height as u8, 1]);
    for side in [shape.width, shape.height, 1] {
        head.extend(&side.to_le_bytes()[..3]);
    }
    out.write_all(&head)?;
    Ok(out.write_all(texture.level(0)?)?)
}
