//! Finds and decompresses the chunks of an OpenEXR file. Every size is checked here, because the
//! `exr` crate allocates whatever a file claims.
//! See <https://github.com/johannesvollmer/exrs/issues/237>.

use std::panic::{AssertUnwindSafe, catch_unwind};

use exr::block::chunk::{Chunk, CompressedBlock, TileCoordinates};
use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::MetaData;
use exr::meta::attribute::IntegerBounds;
use exr::meta::header::Header;

use super::errors::{corrupt, explainer};
use super::lines::{self, Line};
use crate::container::input::Input;
use crate::error::Result;
use crate::sync::parallel_map;
use crate::texture::zeroed;

/// About this many bytes are decompressed at a time, on all threads.
const BATCH_BYTES: usize = 1 << 24;

/// The chunks of the largest level of a part. They come first in its table of offsets.
pub(super) struct Chunks {
    part: usize,
    /// Where that table starts.
    table: u64,
    across: usize,
    count: usize,
}

impl Chunks {
    /// Checks that the file can hold its chunks. The stream is at the end of the headers.
    pub fn locate(input: &mut Input<'_>, meta: &MetaData, number: usize) -> Result<Self> {
        let earlier =
            meta.headers[..number].iter().map(|it| 8 * (it.chunk_count as u64).min(1 << 32));
        let (table, part) =
            (input.stream.stream_position()? + earlier.sum::<u64>(), &meta.headers[number]);
        let (size, chunk_size) = (part.layer_size, part.max_block_pixel_size());
        // No writer needs more, and the crate multiplies the sides without a check.
        if meta.headers.iter().any(|it| it.max_block_pixel_size().area() as u64 > 1 << 32) {
            return Err(corrupt("its tiles are far larger than any image"));
        }
        let across = size.0.div_ceil(chunk_size.0);
        let count = across * size.1.div_ceil(chunk_size.1);
        let plain = (size.area() as u64).saturating_mul(part.channels.bytes_per_pixel as u64)
            / thinning(part);
        // Each chunk has an offset of 8 bytes, and a header of at least 8.
        input.need((table + 16 * count as u64).saturating_add(plain / best_ratio(part)))?;
        Ok(Self { part: number, table, across, count })
    }

    pub fn for_each(
        &self,
        input: &mut Input<'_>,
        meta: &MetaData,
        mut take: impl FnMut(Line<'_>),
    ) -> Result<()> {
        let (part, explain) = (&meta.headers[self.part], explainer(input));
        let mut offsets = zeroed(8 * self.count as u128)?;
        input.read_at(self.table, &mut offsets)?;
        let chunk_size = part.max_block_pixel_size().min(part.layer_size);
        // The crate would abort if it could not allocate a chunk, so that is tried here first.
        let chunk_len =
            zeroed(chunk_size.area() as u128 * part.channels.bytes_per_pixel as u128)?.len();

        let mut places = offsets.as_chunks().0.iter().enumerate().peekable();
        while places.peek().is_some() {
            let batch = places.by_ref().take((BATCH_BYTES / chunk_len).clamp(1, 1024));
            let batch = batch
                .map(|(number, &offset)| self.read(input, meta, number, u64::from_le_bytes(offset)))
                .collect::<Result<Vec<_>>>()?;
            let decompress = |(packed, area)| {
                // The decompressors index by what the file says, and do not check all of it.
                let run = AssertUnwindSafe(|| lines::decompress(part, packed, area, &explain));
                let plain =
                    catch_unwind(run).map_err(|_| corrupt("a chunk cannot be decompressed"))?;
                plain.map(|plain| (plain, area))
            };
            for chunk in parallel_map(batch, decompress) {
                let (plain, area) = chunk?;
                lines::lines(part, area, &plain).for_each(&mut take);
            }
        }
        Ok(())
    }

    /// Reads a chunk, and checks that it is the one that the table says. So none can be missing.
    fn read(
        &self,
        input: &mut Input<'_>,
        meta: &MetaData,
        number: usize,
        offset: u64,
    ) -> Result<(Vec<u8>, IntegerBounds)> {
        let (part, explain) = (&meta.headers[self.part], explainer(input));
        if offset < self.table + 8 * self.count as u64 {
            return Err(corrupt(format!("chunk {number} is missing, as if writing was cut short")));
        }
        let tile_index = Vec2(number % self.across, number / self.across);
        let place = TileCoordinates { tile_index, level_index: Vec2(0, 0) };
        let area = part.get_absolute_block_pixel_coordinates(place).map_err(&explain)?;
        let size = area.size;
        let misfit = || corrupt(format!("chunk {number} does not fit its size"));

        // A chunk's length follows the number of its part, if there are several, and its position.
        let before_len = 4 * u64::from(meta.requirements.is_multilayer())
            + if part.blocks.has_tiles() { 16 } else { 4 };
        let [len] = input.words(offset.saturating_add(before_len))?;
        if u64::from(len) > most_bytes(part, size) {
            return Err(misfit());
        }
        input.need(offset + before_len + 4 + u64::from(len))?;
        input.read_at(offset, &mut [])?;
        let chunk = Chunk::read(&mut input.stream, meta).map_err(explain)?;
        let is_in_place = chunk.layer_index == self.part
            && part.get_block_data_indices(&chunk.compressed_block).ok() == Some(place);
        let packed = match chunk.compressed_block {
            CompressedBlock::ScanLine(lines) if is_in_place => lines.compressed_pixels_le,
            CompressedBlock::Tile(tile) if is_in_place => tile.compressed_pixels_le,
            _ => return Err(corrupt(format!("chunk {number} is not where its offset says"))),
        };
        is_plausible(part, &packed, size).then_some((packed, area)).ok_or_else(misfit)
    }
}

/// The most texels that one sample of a channel stands for. An odd row may lack a channel wholly.
fn thinning(part: &Header) -> u64 {
    part.channels.list.iter().map(|it| it.sampling.area() as u64).fold(1, u64::max)
}

/// A bound on the ratio that a part's compression can reach.
fn best_ratio(part: &Header) -> u64 {
    match part.compression {
        Compression::Uncompressed => 1,
        // Deflate reaches 1,032. DWA applies it to runs, and to one value for each 8×8 texels.
        Compression::DWAA(_) | Compression::DWAB(_) => 1 << 18,
        _ => 1 << 11,
    }
}

/// A generous bound on any length within a chunk of this size: twice the bytes of its texels, once
/// those are padded to blocks of 8×8.
fn most_bytes(part: &Header, size: Vec2<usize>) -> u64 {
    let [width, height] = [size.0, size.1].map(|side| side.next_multiple_of(8) as u64);
    2 * width * height * part.channels.bytes_per_pixel as u64 + 1024
}

/// Whether these bytes could decompress to a chunk of this size.
fn is_plausible(part: &Header, packed: &[u8], size: Vec2<usize>) -> bool {
    let plain = size.area() as u64 * part.channels.bytes_per_pixel as u64;
    let len = packed.len() as u64;
    if len != plain && matches!(part.compression, Compression::DWAA(_) | Compression::DWAB(_)) {
        // The chunk starts with a version and nine lengths.
        let most = most_bytes(part, size);
        if packed.as_chunks().0.iter().take(10).any(|&count| u64::from_le_bytes(count) > most) {
            return false;
        }
    }
    len * best_ratio(part) * thinning(part) >= plain
}
