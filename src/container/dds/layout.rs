//! Where a DDS file's images lie. Headers are often wrong about that, so the file's length settles
//! how many levels and cubes there are, and whether rows are padded.

use crate::texture::{Shape, Storage};

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub storage: Storage,
    /// The shape that the file was laid out for, even if it ends before its last levels.
    pub shape: Shape,
    /// Where the images start.
    pub start: u64,
    /// Each row is padded to a multiple of this many bytes.
    pub row_alignment: u64,
}

impl Layout {
    /// The layers and faces, each of which has all its levels together.
    pub fn chains(self) -> u64 {
        u64::from(self.shape.layers * self.shape.faces)
    }

    /// The bytes of one row of texels or blocks of a level, without and with its padding.
    pub fn row_lens(self, level: u32) -> (u64, u64) {
        let len = self.storage.level_len(Shape::new(self.shape.level_size(level).0, 1), 0);
        (len, len.next_multiple_of(self.row_alignment))
    }

    /// The bytes that one chain's level takes in the file.
    fn level_len(self, level: u32) -> u64 {
        let (row_len, pitch) = self.row_lens(level);
        self.storage.level_len(self.shape, level) / self.chains() / row_len * pitch
    }

    fn levels_len(self, levels: u32) -> u64 {
        (0..levels).map(|level| self.level_len(level)).sum()
    }

    /// Where a level of a chain starts.
    pub fn offset(self, chain: u64, level: u32) -> u64 {
        self.start + chain * self.levels_len(self.shape.levels) + self.levels_len(level)
    }

    /// The length of a file in which every chain has this many whole levels.
    pub fn end_of(self, levels: u32) -> u64 {
        self.offset(self.chains() - 1, levels)
    }

    pub fn end(self) -> u64 {
        self.end_of(self.shape.levels)
    }

    /// Sets the number of levels from the header's `count`, which may lack its flag.
    pub fn count_levels(&mut self, count: u32, flagged: bool, len: u64) {
        self.shape.levels = match count {
            0 => 1,
            // Without its flag the count may be garbage, so it is ignored if it is implausible.
            _ if !flagged && (count > u32::BITS || len == self.end()) => 1,
            // Some writers count levels past 1×1. That is harmless unless another layer follows.
            ..=u32::BITS if self.chains() == 1 => count.min(self.shape.full_levels()),
            _ => count,
        };
    }

    /// Some writers give a cube array's size in faces rather than in cubes. This detects that by
    /// the file's length, which must then be that of a sixth as many cubes, plus less than a block.
    /// A file of any other length is taken at its word, since it may have been cut short.
    pub fn count_cubes(&mut self, len: u64) {
        let shape = self.shape;
        let fewer = Self { shape: Shape { layers: shape.layers / 6, ..shape }, ..*self };
        let fits = || (fewer.end()..fewer.end() + 16).contains(&len);
        if shape.faces == 6 && shape.layers.is_multiple_of(6) && fits() {
            *self = fewer;
        }
    }

    /// Detects padded rows of uncompressed texels. Some writers pad their rows, and others only
    /// state a padded pitch, so the file's length must bear the padding out.
    ///
    /// `size` is the header's field that holds either the pitch or the bytes of the base level.
    pub fn find_padding(&mut self, size: u64, len: u64) {
        if self.storage.format().is_some() || len <= self.end() {
            return;
        }
        let (row_len, height) = (self.row_lens(0).0, u64::from(self.shape.height));
        let states = |pitch: u64| size == pitch || size == pitch * height;
        let aligned = |row_alignment| Self { row_alignment, ..*self };
        let by_alignment = [4, 2, 8, 16, 32, 64, 128, 256].map(aligned);
        // A lone level may have any pitch.
        let by_pitch = (self.shape.levels == 1 && size > row_len).then(|| aligned(size));
        let stated = || by_alignment.into_iter().filter(|layout| states(layout.row_lens(0).1));

        let exact = stated().chain(by_pitch).find(|layout| layout.end() == len);
        let with_trailing_bytes =
            || stated().find(|layout| !states(row_len) && layout.end() <= len);
        let unstated = || Some(aligned(4)).filter(|layout| !states(row_len) && layout.end() == len);
        *self = exact.or_else(with_trailing_bytes).or_else(unstated).unwrap_or(*self);
    }
}
