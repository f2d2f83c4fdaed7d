//! Cuts an image into chunks, which are optimised apart from each other.
//!
//! A chunk is as many whole rows of blocks as fit, or a piece of a row that is too long. So it is
//! contiguous in the output, and an image that is cut between chunks gives the same bytes.

use std::ops::Range;

/// The most blocks in a chunk. They are at most 32 KiB, which is as far back as Deflate looks.
pub(crate) const CHUNK_BLOCKS: u32 = 2048;

/// The rows of blocks in a chunk, for an image of this width in texels.
pub(crate) fn chunk_rows(width: u32) -> u32 {
    (CHUNK_BLOCKS / width.div_ceil(4)).max(1)
}

/// The numbers of each chunk's blocks.
pub(crate) fn chunks(width: u32, height: u32) -> impl Iterator<Item = Range<usize>> {
    let (across, longest) = (width.div_ceil(4) as usize, CHUNK_BLOCKS as usize);
    let (blocks, band) =
        (across * height.div_ceil(4) as usize, across * chunk_rows(width) as usize);
    (0..blocks).step_by(band).flat_map(move |first| {
        let end = blocks.min(first + band);
        (first..end).step_by(longest).map(move |start| start..end.min(start + longest))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_are_whole_rows_or_pieces_of_one() {
        let cut = |width, height| chunks(width, height).collect::<Vec<_>>();
        assert_eq!(cut(5, 9), vec![0..6; 1]);
        assert_eq!(cut(2400, 28), [0..1800, 1800..3600, 3600..4200]);
        assert_eq!(cut(8193, 8), [0..2048, 2048..2049, 2049..4097, 4097..4098]);
    }
}
