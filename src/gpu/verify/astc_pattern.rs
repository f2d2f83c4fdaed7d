//! Test inputs for ASTC, whose blocks have any footprint.

use crate::cpu::AstcBlock;
use crate::format::{Footprint, Format};
use crate::gpu::work::Rng;

/// There are this many different blocks, which then repeat.
const BLOCKS: usize = 512;

/// Random blocks, as many bytes of them as the texels have. Few random bits are a legal block, so
/// most are drawn again until they are one. They take the numbers of partitions in turn.
pub(super) fn astc_blocks(format: Format, (width, height): (u32, u32)) -> Vec<u8> {
    let mut noise = Rng(1);
    let block = |number: usize| loop {
        let random = u128::from(noise.next_u64()) << 64 | u128::from(noise.next_u64());
        let block = match number % 23 {
            0 => return random.to_le_bytes(),
            // Void extents, with an extent and without.
            1 => return (random << 12 | 0xdfc).to_le_bytes(),
            2 => return (random << 64 | u128::from(u64::MAX - 0x203)).to_le_bytes(),
            _ => (random & !(3 << 11) | (number as u128 % 4) << 11).to_le_bytes(),
        };
        if AstcBlock::parse(format, &block) != Some(AstcBlock::Illegal) {
            return block;
        }
    };
    let blocks: Vec<u8> = (0..BLOCKS).flat_map(block).collect();
    blocks.into_iter().cycle().take(4 * width as usize * height as usize).collect()
}

/// One RGBA8 texel of an image whose blocks suit every kind of ASTC block.
///
/// Straight edges cut a block into one to three regions, each with a line of colours of its own.
/// The texels lie along those lines smoothly or at random, and one channel may go its own way.
pub(super) fn astc_texel(footprint: Footprint, (x, y): (u32, u32), noise: &mut Rng) -> [u8; 4] {
    let Footprint { width, height } = footprint;
    let mut rng = Rng(u64::from(y / height) << 40 | u64::from(x / width) << 8);
    // From −64 to 64 across the block.
    let [u, v] =
        [(x, width), (y, height)].map(|(at, side)| (at % side * 128 / (side - 1)) as i32 - 64);
    let mut slope = || (u * (rng.below(9) as i32 - 4) + v * (rng.below(9) as i32 - 4)) / 8;
    let (edges, ramps) = ([slope(), slope()], [slope(), slope()]);
    let region = edges[..rng.below(6).saturating_sub(3)].iter().filter(|&&it| it > 0).count();
    let (reach, grain) = ([0, 6, 24, 64, 128, 255][rng.below(6)], [1, 1, 3, 9, 60][rng.below(5)]);
    let (is_grey, is_smooth, lone) = (rng.below(5) == 0, rng.below(3) > 0, rng.below(10));
    let (alpha_kind, along) = (rng.below(7), noise.below(129) as i32 - 64);
    let [r, g, b, a] = [0, 1, 2, 3].map(|channel| {
        let lines = [(); 3].map(|()| (rng.below(256), rng.below(2 * reach + 1)));
        let (middle, rise) = (lines[region].0 as i32, lines[region].1 as i32 - reach as i32);
        let along =
            [if is_smooth { ramps[0] } else { along }, ramps[1]][usize::from(channel == lone)];
        (middle + rise * along / 64 + noise.below(grain) as i32).clamp(0, 255) as u8
    });
    let a = [255, 255, 255, 0, 255 * u8::from(edges[0] > 0), a, a][alpha_kind];
    if is_grey { [r, r, r, a] } else { [r, g, b, a] }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_first_blocks_have_every_endpoint_mode_and_every_layout() {
        for format in [Format::Astc4x4, Format::Astc12x12] {
            let (mut modes, mut layouts, mut others) =
                (HashSet::new(), HashSet::new(), HashSet::new());
            for block in astc_blocks(format, (32, 20)).chunks(16) {
                match AstcBlock::parse(format, block).unwrap() {
                    AstcBlock::Interpolated { endpoint_modes, second_plane, .. } => {
                        layouts.insert((endpoint_modes.len(), second_plane.is_some()));
                        modes.extend(endpoint_modes);
                    }
                    other => _ = others.insert(other == AstcBlock::Illegal),
                }
            }
            // Four partitions cannot have two planes.
            assert_eq!([modes.len(), layouts.len(), others.len()], [16, 7, 2], "{format}");
        }
    }
}
