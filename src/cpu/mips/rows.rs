//! The source rows that a filter reads.

/// Consecutive whole rows of a level, from row number `first`. The numbering continues through all
/// images of the level.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub rgba: &'a [u8],
    pub first: usize,
}

impl<'a> Rows<'a> {
    /// A row of RGBA8 texels.
    #[inline]
    pub(super) fn row(self, number: usize, width: u32) -> &'a [u8] {
        self.row_of(number, 4 * width as usize)
    }

    /// A row of `len` bytes.
    #[inline]
    pub(super) fn row_of(self, number: usize, len: usize) -> &'a [u8] {
        &self.rgba[(number - self.first) * len..][..len]
    }
}
