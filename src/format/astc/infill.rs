//! Weight infill: the bilinear filter that gives each texel a weight from a coarser grid.

use crate::format::footprint::Footprint;

/// Where a texel lies along one side of a grid, in 16ths of the distance between two weights.
pub(crate) const fn grid_position(texel: u32, texels: u32, weights: u32) -> u32 {
    ((1024 + texels / 2) / (texels - 1) * texel * (weights - 1) + 32) >> 6
}

/// The four weights that make a texel's: the number of the top left one, and the shares in 16ths
/// of that, the one to its right, the one below it, and the one below and to the right. A weight
/// that would be outside the grid has no share. The texel's weight is their sum, rounded.
pub(crate) const fn taps(footprint: Footprint, grid: (u32, u32), texel: u32) -> (u32, [u32; 4]) {
    let x = grid_position(texel % footprint.width, footprint.width, grid.0);
    let y = grid_position(texel / footprint.width, footprint.height, grid.1);
    let (right, below) = (x & 15, y & 15);
    let both = (right * below + 8) >> 4;
    ((x >> 4) + (y >> 4) * grid.0, [16 + both - right - below, right - both, below - both, both])
}
