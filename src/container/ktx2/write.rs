//! Writes KTX2.

use std::borrow::Cow;
use std::io::Write;

use super::formats::{codes_for, storage_for};
use super::header::{INDEX_ENTRY, INDEX_START, MAGIC, ZSTANDARD};
use super::{descriptor, metadata};
use crate::container::{mark, zstd};
use crate::error::{Error, Result};
use crate::sync::parallel_map;
use crate::texture::{Shape, Storage, Texture, Wide};

pub(in crate::container) fn write(
    texture: &Texture,
    zstd_level: Option<u8>,
    out: &mut dyn Write,
) -> Result<()> {
    if texture.notes.flipped && texture.shape.faces > 1 {
        return Err(flipped_cube());
    }
    let storage = storage_for(texture);
    let stored = parallel_map(&texture.levels, |level| {
        let plain = storage.pack(level);
        zstd_level.map(|it| zstd::pack(&plain, it)).map_or(Ok(plain), |it| it.map(Cow::from))
    });
    let stored = stored.into_iter().collect::<Result<Vec<_>>>()?;
    let Shape { width, height, depth, layers, faces, levels } = texture.shape;
    let (descriptor, metadata) = (descriptor::write(texture), metadata::write(texture));
    let descriptor_at = (INDEX_START + INDEX_ENTRY * u64::from(levels)) as usize;
    let metadata_at = descriptor_at + descriptor.len();
    // Each level starts at a multiple of 4 and of its block's or texel's bytes.
    let common_multiple = storage.bytes() << 2_u32.saturating_sub(storage.bytes().trailing_zeros());
    let alignment = if zstd_level.is_some() { 1 } else { common_multiple };
    let levels_at = (metadata_at + metadata.len()).next_multiple_of(alignment);
    let padded_len = |level: &Cow<'_, [u8]>| level.len().next_multiple_of(alignment);

    // A 0 marks a dimension that the texture lacks.
    let depth = if depth > 1 { depth } else { 0 };
    let layers = if texture.is_array() { layers } else { 0 };
    let scheme = if zstd_level.is_some() { ZSTANDARD } else { 0 };
    let vulkan_format = codes_for(texture).choose(texture.encoding.is_sampled_as_srgb());
    let type_size = match storage {
        Storage::Wide(Wide::Channels(texel_type, _)) => texel_type.bytes() as u32 / 4,
        Storage::Wide(Wide::R11G11B10 | Wide::R9G9B9E5) => 4,
        _ => 1,
    };
    let fields = [vulkan_format, type_size, width, height, depth, layers];
    let index = [descriptor_at, descriptor.len(), metadata_at, metadata.len(), 0, 0, 0, 0];
    let words = fields.into_iter().chain([faces, levels, scheme]).chain(index.map(|n| n as u32));
    let mut head = MAGIC.to_vec();
    head.extend(words.flat_map(u32::to_le_bytes));
    for (level, bytes) in stored.iter().enumerate() {
        let offset = levels_at + stored[level + 1..].iter().map(padded_len).sum::<usize>();
        let entry = [offset, bytes.len(), storage.level_len(texture.shape, level as u32) as usize];
        head.extend(entry.into_iter().flat_map(|n| (n as u64).to_le_bytes()));
    }
    head.extend(descriptor);
    head.extend(metadata);
    head.resize(levels_at, 0);

    let mips = stored[1..]
        .iter()
        .rev()
        .flat_map(|level| [level, &[0; 16][..padded_len(level) - level.len()]]);
    Ok(mark::write(head, mips.chain([&*stored[0]]), out)?)
}

pub(crate) fn flipped_cube() -> Error {
    Error::invalid_request(
        "a cube cannot be flipped in KTX2, where its faces have a fixed orientation: leave out \
         `flip`, or write DDS",
    )
}
