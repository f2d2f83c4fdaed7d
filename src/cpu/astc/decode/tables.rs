//! The vectors that the decoder needs for one footprint. A block's texels are taken row by row, 16
//! at a time, and those are a *batch*.

use std::array::from_fn;
use std::sync::OnceLock;

use crate::format::Footprint;
use crate::format::astc::decoding::{DECODING, Decoding, packed_waves};
use crate::format::astc::infill::taps;

/// The batches of the largest block.
pub(in crate::cpu) const MAX_BATCHES: usize = 9;
/// No side of a footprint or a grid is as long as this.
const SIDES: usize = 13;

/// How the texels of a batch get their weights from one grid.
///
/// The top left taps of 8 texels in a row lie within 15 weights of each other. So a *window* of 16
/// holds all their upper taps, and the window one row further on all their lower ones.
pub(super) struct Taps {
    /// Where the upper window of each half of the batch starts.
    pub windows: [u8; 2],
    /// The places of each texel's left and right tap in its window, as two bytes.
    pub picks: [u16; 16],
    /// The shares of those in the upper window, and in the lower.
    pub shares: [[u16; 16]; 2],
}

pub(in crate::cpu) struct Tables {
    pub footprint: Footprint,
    pub shared: &'static Decoding,
    /// The columns and the rows of each batch's texels.
    pub places: Vec<[[u16; 16]; 2]>,
    pub waves: Vec<[u16; 4]>,
    /// The batches of each grid, which are made when a block first has it.
    grids: [[OnceLock<Vec<Taps>>; SIDES]; SIDES],
}

impl Tables {
    pub fn of(footprint: Footprint) -> &'static Self {
        static ALL: [[OnceLock<Box<Tables>>; SIDES]; SIDES] =
            [const { [const { OnceLock::new() }; SIDES] }; SIDES];
        ALL[footprint.width as usize][footprint.height as usize].get_or_init(|| {
            let columns = |texels: [u32; 16]| texels.map(|it| (it % footprint.width) as u16);
            let rows = |texels: [u32; 16]| texels.map(|it| (it / footprint.width) as u16);
            Box::new(Self {
                footprint,
                shared: &DECODING,
                places: batches(footprint).map(|it| [columns(it), rows(it)]).collect(),
                waves: packed_waves(footprint),
                grids: Default::default(),
            })
        })
    }

    #[inline(always)]
    pub(super) fn taps(&self, [across, down]: [u8; 2]) -> &[Taps] {
        self.grids[usize::from(across)][usize::from(down)].get_or_init(|| {
            let grid = (across.into(), down.into());
            batches(self.footprint).map(|it| Taps::new(self.footprint, grid, it)).collect()
        })
    }
}

/// The numbers of each batch's texels. The last batch is filled up with the last texel.
fn batches(footprint: Footprint) -> impl Iterator<Item = [u32; 16]> {
    let count = footprint.texels() as u32;
    (0..count).step_by(16).map(move |first| from_fn(|i| (first + i as u32).min(count - 1)))
}

impl Taps {
    fn new(footprint: Footprint, grid: (u32, u32), texels: [u32; 16]) -> Self {
        let taps = texels.map(|texel| taps(footprint, grid, texel));
        let first = |half: usize| taps[8 * half..][..8].iter().fold(u32::MAX, |a, b| b.0.min(a));
        let windows = [0, 1].map(first);
        let picks = from_fn(|i| (0x101 * (taps[i].0 - windows[i / 8]) + 0x100) as u16);
        let shares = [0, 2].map(|left| taps.map(|it| (it.1[left] | it.1[left + 1] << 8) as u16));
        Self { windows: windows.map(|it| it as u8), picks, shares }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tap_lies_in_its_window() {
        for footprint in Footprint::ASTC {
            for [across, down] in DECODING.modes.map(|mode| mode.grid) {
                if (2..=footprint.width).contains(&across.into()) && footprint.height >= down.into()
                {
                    let all = Tables::of(footprint).taps([across, down]);
                    assert!(all.iter().flat_map(|taps| taps.picks).all(|pick| pick >> 8 < 16));
                }
            }
        }
    }
}
