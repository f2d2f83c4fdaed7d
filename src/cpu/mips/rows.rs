//! The source rows that a filter reads.

/// Consecutive whole rows of a level, from row number `first`. The numbering continues through all
/// images of the level.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub rgba: &'a [u8],
    pub first: usize,
}

impl<'a> Rows<'a> {
    #[inline]
    pub(super) fn row(self, number: usize, width: u32) -> &'a [u8] {
        let len = 4 * width as usize;
        &self.rgba[(number - self.first) * len..][..len]
    }
}
