//! Splits an image into horizontal bands, for work that must bound its memory, stay in the cache,
//! be shared among threads or stop when it is cancelled.

use std::ops::Range;

use super::shape::{Unit, image_len};

/// A division of an image into bands of equal height. The last band may be shorter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bands {
    width: u32,
    height: u32,
    band_height: u32,
}

impl Bands {
    /// Makes bands of about `texels` texels each, whose height is a multiple of `row_multiple`.
    pub fn new((width, height): (u32, u32), texels: u32, row_multiple: u32) -> Self {
        Self { width, height, band_height: (texels / width).max(1).next_multiple_of(row_multiple) }
    }

    /// The rows of each band, from the top.
    pub fn rows(self) -> impl Iterator<Item = Range<u32>> {
        let tops = (0..self.height).step_by(self.band_height as usize);
        tops.map(move |top| top..self.height.min(top.saturating_add(self.band_height)))
    }

    /// The bytes of a full band.
    pub fn byte_len(self, unit: impl Into<Unit>) -> usize {
        image_len(unit, (self.width, self.band_height)) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{Format, TexelType};

    #[test]
    fn bands_cover_every_row_once_in_whole_blocks() {
        let bands = Bands::new((10, 21), 60, 4);
        assert_eq!(bands.rows().collect::<Vec<_>>(), [0..8, 8..16, 16..21]);
        assert_eq!([bands.byte_len(TexelType::Rgba8), bands.byte_len(Format::Dxt1)], [320, 48]);
        // A row that is longer than the wanted band still makes progress.
        assert_eq!(Bands::new((100, 5), 60, 4).rows().collect::<Vec<_>>(), [0..4, 4..5]);
    }
}
