//! The block modes that a quality considers for one kind of layout.

use super::block_mode::BlockMode;
use super::candidate::{DUAL, GRID_SHIFT, SIZES};
use super::ise::Range;
use super::tables::Tables;

pub(crate) struct Menu {
    /// The sides of its modes' grids, each once.
    pub grids: Vec<[u8; 2]>,
    pub budgets: Vec<Budget>,
}

/// The modes that leave the same ranges for the endpoints.
pub(crate) struct Budget {
    /// Each size of coding that is worth trying, with its `endpoint_noise`.
    pub sizes: Vec<(u8, f32)>,
    pub modes: Vec<Mode>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    /// The grid and the range, as a candidate has them.
    pub candidate: u16,
    /// The grid's place in the menu, and its gain as a fraction.
    pub grid: u8,
    pub gain: f32,
}

impl Menu {
    pub fn new(tables: &Tables, kind: usize, least_weight_bits: u32) -> Self {
        let (least_bits, cheap_bits) = match kind {
            0 | DUAL => (least_weight_bits, least_weight_bits + 14),
            _ => (least_weight_bits - 16, 0),
        };
        let is_wanted =
            |it: BlockMode| it.is_dual == (kind == DUAL) && it.weight_bits() >= least_bits;
        let all: Vec<_> = tables.modes.iter().filter(|it| is_wanted(it.1)).collect();
        let sizes_of = |mode: BlockMode| useful_sizes(&tables.endpoint_ranges[kind], mode);
        let mut menu = Self { grids: Vec::new(), budgets: Vec::new() };
        for own in all.chunk_by(|a, b| sizes_of(a.1) == sizes_of(b.1)) {
            // A mode is left out if another has more of everything, and costs the endpoints nothing
            // or little.
            let cheap = all.iter().take_while(|it| it.1.weight_bits() <= cheap_bits);
            let is_beaten = |mode| own.iter().chain(cheap.clone()).any(|it| has_more(it.1, mode));
            let sizes = sizes_of(own[0].1);
            let kept = own.iter().filter(|it| !sizes.is_empty() && !is_beaten(it.1));
            let modes: Vec<_> = kept.map(|it| menu.add_mode(tables, it.0, it.1)).collect();
            if !modes.is_empty() {
                menu.budgets.push(Budget { sizes, modes });
            }
        }
        menu
    }

    fn add_mode(&mut self, tables: &Tables, number: u8, mode: BlockMode) -> Mode {
        let sides = [mode.grid.0 as u8, mode.grid.1 as u8];
        let grid = self.grids.iter().position(|&it| it == sides).unwrap_or(self.grids.len());
        if grid == self.grids.len() {
            self.grids.push(sides);
        }
        Mode {
            candidate: u16::from(number) << GRID_SHIFT | u16::from(mode.range.0),
            grid: grid as u8,
            gain: tables.grids[usize::from(number)].gain as f32 / 64.0,
        }
    }
}

fn has_more(a: BlockMode, b: BlockMode) -> bool {
    a != b && a.grid.0 >= b.grid.0 && a.grid.1 >= b.grid.1 && a.range >= b.range
}

/// A size is of no use if the next stores more in the same range. But classes 1 and 2 have modes
/// that the next class lacks, so those stay until the range is the finest.
fn useful_sizes(ranges: &[[u8; 97]; SIZES], mode: BlockMode) -> Vec<(u8, f32)> {
    let ranges = ranges.each_ref().map(|it| Range(it[mode.weight_bits() as usize]));
    let is_useful = |&(size, range): &(u8, Range)| {
        let has_next = size != 3 && ranges.get(usize::from(size) + 1) == Some(&range);
        range >= Range::LEAST_FOR_ENDPOINTS
            && (!has_next || matches!(size, 1 | 2) && range != Range::FINEST)
    };
    (0..).zip(ranges).filter(is_useful).map(|(size, range)| (size, endpoint_noise(range))).collect()
}

/// What the square of a range's step exceeds the finest's by, over 512. It keeps 8 significant
/// bits, so that its product with an exposure is exact.
fn endpoint_noise(range: Range) -> f32 {
    let square = 255 * 255 / (range.levels() - 1).pow(2) - 1;
    let dropped = (square | 255).ilog2() - 7;
    (square >> dropped << dropped) as f32 / 512.0
}
