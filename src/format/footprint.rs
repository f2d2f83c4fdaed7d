//! The texels that a block covers, and the grid of blocks that covers an image.

/// The width and height of a format's blocks, in texels.
///
/// ```
/// let footprint = dxtc::Format::Bc7.footprint();
/// assert_eq!((footprint.width, footprint.height), (4, 4));
/// assert_eq!(footprint.round_up((10, 4)), (12, 4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Footprint {
    /// The texels across a block.
    pub width: u32,
    /// The texels down a block.
    pub height: u32,
}

impl Footprint {
    /// That of BC1 to BC7.
    pub(crate) const BC: Self = Self { width: 4, height: 4 };
    /// Those of 2D ASTC, from the narrowest to the widest.
    pub(crate) const ASTC: [Self; 14] = {
        let widths = [4, 5, 5, 6, 6, 8, 8, 8, 10, 10, 10, 10, 12, 12];
        let heights = [4, 4, 5, 5, 6, 5, 6, 8, 5, 6, 8, 10, 10, 12];
        let (mut all, mut number) = ([Self::BC; 14], 0);
        while number < all.len() {
            all[number] = Self { width: widths[number], height: heights[number] };
            number += 1;
        }
        all
    };
    /// That of an uncompressed texel.
    pub(crate) const TEXEL: Self = Self { width: 1, height: 1 };

    /// The smallest size of whole blocks that holds an image of this size.
    pub const fn round_up(self, (width, height): (u32, u32)) -> (u32, u32) {
        (width.next_multiple_of(self.width), height.next_multiple_of(self.height))
    }

    pub(crate) const fn divides(self, (width, height): (u32, u32)) -> bool {
        width.is_multiple_of(self.width) && height.is_multiple_of(self.height)
    }

    pub(crate) const fn texels(self) -> usize {
        (self.width * self.height) as usize
    }

    /// How many of these blocks have about the texels of this many of 4×4. Sizes that are tuned for
    /// the cache or for a thread's time go through this.
    #[cfg(feature = "shaders")]
    pub(crate) const fn blocks_like(self, blocks: usize) -> usize {
        (blocks * Self::BC.texels()).div_ceil(self.texels())
    }

    #[inline(always)]
    pub(crate) const fn grid(self, (width, height): (u32, u32)) -> BlockGrid {
        BlockGrid { across: width.div_ceil(self.width), down: height.div_ceil(self.height) }
    }
}

/// The blocks of one image, which are numbered row by row. The last column and row may reach past
/// the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BlockGrid {
    pub across: u32,
    pub down: u32,
}

impl BlockGrid {
    /// The number of blocks, or `usize::MAX` if that is more.
    pub const fn count(self) -> usize {
        (self.across as usize).saturating_mul(self.down as usize)
    }

    /// The column and row of the block with this number.
    #[inline(always)]
    pub const fn place(self, number: u32) -> (u32, u32) {
        (number % self.across, number / self.across)
    }
}
