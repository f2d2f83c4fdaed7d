//! All that the encoder knows about one footprint. It is computed when it is first needed.

use std::sync::OnceLock;

use super::block_mode::BlockMode;
use super::candidate::{LAYOUT_KINDS, SIZES, endpoint_range};
use super::grid::{Grid, lost_basis};
use super::ise::Range;
use super::patterns::{Pairs, Patterns, sampled_pairs};
use crate::format::footprint::Footprint;

pub(crate) const MAX_SIDE: usize = 12;
pub(crate) const MAX_TEXELS: usize = MAX_SIDE * MAX_SIDE;

pub(crate) struct Tables {
    pub footprint: Footprint,
    /// Its place in `Footprint::ASTC`.
    pub number: usize,
    pub grids: Vec<Grid>,
    /// The 11 bits of the block mode, for each grid, range, and number of planes.
    pub mode_bits: Vec<[[u16; 2]; Range::WEIGHT_COUNT]>,
    /// Every mode with the number of its grid, in order of its weights' bits.
    pub modes: Vec<(u8, BlockMode)>,
    /// By the kind of layout, the size of the coding and the weights' bits: the endpoints' range,
    /// or 0 if the block would be illegal.
    pub endpoint_ranges: [[[u8; 97]; SIZES]; LAYOUT_KINDS],
    /// Across and down, the `lost_basis` of each side of a grid from 2 up.
    pub lost: [Vec<[f32; MAX_SIDE]>; 2],
    pub pairs: Pairs,
    patterns: [OnceLock<Patterns>; 3],
}

impl Tables {
    pub fn of(footprint: Footprint) -> &'static Self {
        static ALL: [OnceLock<Box<Tables>>; Footprint::ASTC.len()] = [const { OnceLock::new() }; _];
        let number = Footprint::ASTC.iter().position(|&it| it == footprint).expect("ASTC has it");
        ALL[number].get_or_init(|| Box::new(Self::new(footprint, number)))
    }

    /// The patterns of 2, 3 or 4 partitions.
    pub fn patterns(&self, count: usize) -> &Patterns {
        self.patterns[count - 2]
            .get_or_init(|| Patterns::new(self.footprint, count as u32, &self.pairs))
    }

    fn new(footprint: Footprint, number: usize) -> Self {
        let modes = (0..2048).filter_map(|bits| Some((bits, BlockMode::from_bits(bits)?)));
        let modes: Vec<_> = modes.filter(|it| it.1.fits(footprint)).collect();
        let mut sizes: Vec<_> = modes.iter().map(|it| it.1.grid).collect();
        sizes.sort_unstable();
        sizes.dedup();
        let grid_of = |mode: &BlockMode| sizes.partition_point(|&size| size < mode.grid);
        let mut mode_bits = vec![[[0; 2]; Range::WEIGHT_COUNT]; sizes.len()];
        for (bits, mode) in &modes {
            mode_bits[grid_of(mode)][usize::from(mode.range.0)][usize::from(mode.is_dual)] =
                *bits as u16;
        }
        let mut modes: Vec<_> = modes.iter().map(|it| (grid_of(&it.1) as u8, it.1)).collect();
        modes.sort_by_key(|it| (it.1.weight_bits(), it.0, it.1.is_dual));
        modes.dedup();
        let endpoint_ranges: [_; LAYOUT_KINDS] = std::array::from_fn(|kind| {
            std::array::from_fn(|size| {
                std::array::from_fn(|bits| {
                    endpoint_range(kind, size, bits as u32).map_or(0, |it| it.0)
                })
            })
        });
        let lost = [footprint.width, footprint.height].map(|texels| {
            let padded = |vector: Vec<f32>| std::array::from_fn(|i| *vector.get(i).unwrap_or(&0.0));
            let of_side = |side| lost_basis(texels, side).into_iter().map(padded);
            (2..texels).flat_map(of_side).collect()
        });
        Self {
            footprint,
            number,
            grids: sizes.iter().map(|&size| Grid::new(footprint, size)).collect(),
            mode_bits,
            modes,
            endpoint_ranges,
            lost,
            pairs: sampled_pairs(footprint),
            patterns: Default::default(),
        }
    }
}
