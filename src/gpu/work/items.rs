//! Counts the blocks of a call's items, and cuts runs of items by those.

use std::ops::Range;

/// No run has more chunks than a dispatch may have workgroups on any device.
const MOST_CHUNKS: usize = 65_535;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Items<'a> {
    /// This many blocks. A blend counts texels.
    Blocks(usize),
    /// The number of each chunk's first block, followed by the total number of blocks.
    Chunks(&'a [usize]),
}

impl Items<'_> {
    pub fn all(self) -> Range<usize> {
        match self {
            Self::Blocks(count) => 0..count,
            Self::Chunks(starts) => 0..starts.len() - 1,
        }
    }

    pub fn blocks(self, items: &Range<usize>) -> usize {
        match self {
            Self::Blocks(_) => items.len(),
            Self::Chunks(starts) => starts[items.end] - starts[items.start],
        }
    }

    pub fn total(self) -> usize {
        self.blocks(&self.all())
    }

    /// The blocks of the largest item.
    pub fn largest(self) -> usize {
        match self {
            Self::Blocks(_) => 1,
            Self::Chunks(starts) => starts.windows(2).map(|it| it[1] - it[0]).fold(1, usize::max),
        }
    }

    /// Takes from the front of some items as many as have at most these blocks, but at least one.
    pub fn take_first(self, from: &mut Range<usize>, blocks: usize) -> Range<usize> {
        let count = match self {
            Self::Blocks(_) => blocks,
            Self::Chunks(starts) => starts[from.start + 1..=from.end]
                .partition_point(|&end| end - starts[from.start] <= blocks)
                .min(MOST_CHUNKS),
        };
        let end = from.start + count.max(1).min(from.len());
        std::mem::replace(&mut from.start, end)..end
    }

    /// The same from the back.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code))]
    pub fn take_last(self, from: &mut Range<usize>, blocks: usize) -> Range<usize> {
        let count = match self {
            Self::Blocks(_) => blocks,
            Self::Chunks(starts) => {
                let is_left = |&start: &usize| starts[from.end] - start > blocks;
                (from.len() - starts[from.clone()].partition_point(is_left)).min(MOST_CHUNKS)
            }
        };
        let start = from.end - count.max(1).min(from.len());
        start..std::mem::replace(&mut from.end, start)
    }

    /// Cuts some items into runs of at most this many blocks, or of one item.
    pub fn cut(self, mut items: Range<usize>, blocks: usize) -> Vec<Range<usize>> {
        std::iter::from_fn(|| (!items.is_empty()).then(|| self.take_first(&mut items, blocks)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_are_cut_by_their_blocks_from_either_end() {
        let chunks = Items::Chunks(&[0, 100, 200, 225, 231, 232]);
        assert_eq!(chunks.cut(chunks.all(), 126), [0..1, 1..3, 3..5]);
        assert_eq!(chunks.cut(0..3, 1), [0..1, 1..2, 2..3]);
        let mut free = chunks.all();
        let taken = [32, 1, 500].map(|blocks| chunks.take_last(&mut free, blocks));
        assert_eq!((taken, free), ([2..5, 1..2, 0..1], 0..0));
    }
}
