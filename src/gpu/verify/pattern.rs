//! Test inputs that exercise every code path of the shaders.

use super::astc_pattern::{astc_blocks, astc_texel};
use crate::format::{Family, TexelType};
use crate::gpu::work::{Recipe, Rng};

/// The strength of rate-distortion optimisation in a known-answer test.
pub(in crate::gpu) const TEST_STRENGTH: u8 = 100;

/// The size of the image of such a test: 16 by 10 blocks. It has partial blocks and partial
/// workgroups, and its mips have odd and even sides.
pub(in crate::gpu) fn test_size(recipe: Recipe) -> (u32, u32) {
    (16 * recipe.footprint().width - 3, 10 * recipe.footprint().height - 2)
}

/// The bytes of an image of this size, in the recipe's type of texel. A decoder reads the first of
/// them as its blocks.
pub(in crate::gpu) fn hard_input(recipe: Recipe, size: (u32, u32)) -> Vec<u8> {
    match recipe {
        Recipe::Decode(it) if it.format.info().family == Family::Bc7 => bc7_blocks(size),
        Recipe::Decode(it) if it.format.info().family == Family::Bc6h => bc6h_blocks(size),
        Recipe::Decode(it) if it.format.is_astc() => astc_blocks(it.format, size),
        Recipe::Encode(it) | Recipe::Chain(it, _) if it.format.is_astc() => {
            let (footprint, mut noise) = (it.format.footprint(), Rng(1));
            positions(size.0, size.1).flat_map(|at| astc_texel(footprint, at, &mut noise)).collect()
        }
        // The blocks recur with fresh noise, so that every move is taken.
        Recipe::Optimize(it) if it.format.is_astc() => {
            let (footprint, mut noise) = (it.format.footprint(), Rng(1));
            let wrap = |(x, y)| (x % (8 * footprint.width), y % (5 * footprint.height));
            let texel = |at| astc_texel(footprint, wrap(at), &mut noise);
            positions(size.0, size.1).flat_map(texel).collect()
        }
        _ if recipe.texel_type() == TexelType::Rgba16Float => hard_halves(size),
        Recipe::Optimize(_) => echoing_texels(size),
        // Any bytes are valid DXT blocks, and these have every order of endpoints.
        _ => hard_texels(size),
    }
}

/// The same for timing, where texels are more like a photograph's: slopes of colour, with noise in
/// their brightness and some edges. The first rows repeat.
pub(in crate::gpu) fn plain_input(recipe: Recipe, (width, height): (u32, u32)) -> Vec<u8> {
    let (mut noise, rows) = (Rng(3), height.min(128));
    let texel = |(x, y): (u32, u32)| {
        let wave = |at: u32| (at % 256).abs_diff(128);
        let (grain, is_past_edge) = (noise.below(2 << (x / 32 % 5)) as u32, (x + 2 * y) % 61 < 20);
        let color = [x + y, 2 * y, x / 2].map(|at| wave(at) + grain + noise.below(4) as u32);
        let [r, g, b] = color.map(|value| (value + 60 * u32::from(is_past_edge)) as u8);
        [r, g, b, (wave(x) * 6 + grain).min(255) as u8]
    };
    let first: Vec<u8> = match recipe {
        Recipe::Decode(_) => hard_input(recipe, (width, rows)),
        _ if recipe.texel_type() == TexelType::Rgba16Float => {
            let halves =
                positions(width, rows).flat_map(texel).map(|it| 0x3000 + 16 * u16::from(it));
            halves.flat_map(u16::to_le_bytes).collect()
        }
        _ => positions(width, rows).flat_map(texel).collect(),
    };
    first.repeat((height / rows) as usize)
}

/// Random blocks that take the eight modes and the reserved one in turn. The three bits after the
/// mode count up, so that every rotation and index selection occurs.
fn bc7_blocks((width, height): (u32, u32)) -> Vec<u8> {
    let mut noise = Rng(1);
    let blocks = (0..).flat_map(|number: u128| {
        let random = u128::from(noise.next_u64()) << 64 | u128::from(noise.next_u64());
        ((random << 4 | (number / 9 % 8) << 1 | 1) << (number % 9)).to_le_bytes()
    });
    blocks.take(4 * width as usize * height as usize).collect()
}

/// Random blocks whose first five bits count up, so that every mode occurs. In some, most bits are
/// set or clear, which takes endpoints to the ends of their range.
fn bc6h_blocks((width, height): (u32, u32)) -> Vec<u8> {
    let mut noise = Rng(1);
    let blocks = (0..).flat_map(|number: u128| {
        let [a, b, c] =
            [(); 3].map(|()| u128::from(noise.next_u64()) << 64 | u128::from(noise.next_u64()));
        (([a, a & b & c, a | b | c][(number % 3) as usize] << 5) | (number % 32)).to_le_bytes()
    });
    blocks.take(8 * width as usize * height as usize).collect()
}

/// RGBA half floats. Each block has one of several kinds of content, at a scale from a few units in
/// the last place to the whole range. Most are positive, and some lie around 0 or near 65,504.
fn hard_halves((width, height): (u32, u32)) -> Vec<u8> {
    const ODD: [u16; 8] = [0, 0x8000, 1, 0x7bff, 0x7c00, 0xfc00, 0x7e00, 0xfe00];
    let mut noise = Rng(1);
    let texel = |(x, y): (u32, u32)| {
        let number = u64::from(y / 4 * width + x / 4);
        let mut rng = Rng(number << 8);
        let (kind, scale) = (rng.below(9), 4 << rng.below(14));
        let level = rng.below(0x7c00) as i32;
        let level = [0, 0x7b00, -level, level, level, level, level, level][rng.below(8)];
        let tint = [1, 0x100, 0x1000][rng.below(3)];
        // Which side of a random straight edge the texel is on.
        let [a, b] = [x, y].map(|at| (2 * (at % 4) as i32 - 3) * (rng.below(7) as i32 - 3));
        let (side, along, chance) =
            (usize::from(a + b > 0), (x % 4 + y % 4) as i32, noise.below(48));
        [0, 1, 2, 3].map(|_| {
            let base = level + rng.below(tint) as i32;
            let colors = [(); 4].map(|()| base + rng.below(scale) as i32 - scale as i32 / 2);
            let ramp = |from: usize| colors[from] + (colors[from + 1] - colors[from]) * along / 6;
            let value = match kind {
                0 => colors[0],
                1 => ramp(0),
                2 => colors[side],
                3 => colors[chance % 3],
                4 => ramp(2 * side),
                5 => colors[side] + noise.below(scale / 8 + 1) as i32,
                6 => ramp(0) + noise.below(scale / 8 + 1) as i32,
                7 if chance < 12 => return ODD[noise.below(8)],
                _ => base + noise.below(scale) as i32 - scale as i32 / 2,
            };
            value.abs().min(0x7bff) as u16 | u16::from(value < 0) << 15
        })
    };
    let texels = positions(width, height).flat_map(texel);
    texels.flat_map(u16::to_le_bytes).collect()
}

/// RGBA8 texels. Each block has one of several kinds of colour, and one of several kinds of alpha.
fn hard_texels((width, height): (u32, u32)) -> Vec<u8> {
    let mut noise = Rng(1);
    let texel = |(x, y): (u32, u32)| {
        let number = u64::from(y / 4 * width + x / 4);
        let [kinds, first, second] =
            [0, 1, 2].map(|i| Rng(3 * number + i).next_u64().to_le_bytes());
        let (random, along) = (noise.next_u64().to_le_bytes(), x % 4 + y % 4);
        [0, 1, 2, 3].map(|c| match kinds[c / 3] % 8 {
            0 => first[c],
            1 => first[c].saturating_add(random[c] % 6),
            2 => first[c].saturating_add(random[c] % 24),
            3 => [first[c], second[c]][usize::from(random[7] % 2)],
            4 => ((u32::from(first[c]) * along + u32::from(second[c]) * (6 - along)) / 6) as u8,
            5 => [0, 255, random[c]][usize::from(random[c + 4] % 3)],
            6 if c == 3 => [0, 255, 255][usize::from(first[c] % 3)],
            _ => random[c],
        })
    };
    positions(width, height).flat_map(texel).collect()
}

/// Hard texels in which most blocks resemble an earlier one, so that every move wins somewhere.
/// They are copies with a little noise, copies of another brightness, or mirror images.
fn echoing_texels((width, height): (u32, u32)) -> Vec<u8> {
    let (hard, mut noise) = (hard_texels((width, height)), Rng(2));
    let texel = |(x, y): (u32, u32)| {
        let echo = (y / 4 + x / 4 / 8) % 4;
        let from = 4 * (y / 16 * 16 + y % 4).min(height - 1) as usize * width as usize;
        let column = ((x % 32) ^ if echo == 3 { 3 } else { 0 }).min(width - 1) as usize;
        let random = noise.next_u64().to_le_bytes();
        [0, 1, 2, 3].map(|c| match (hard[from + 4 * column + c], echo) {
            (value @ (0 | 255), _) => value,
            (value, 1) => value.saturating_add(random[c] % 3),
            (value, 2) => value / 4 * 3,
            (value, _) => value,
        })
    };
    positions(width, height).flat_map(texel).collect()
}

/// The column and the row of every texel, in row-major order.
fn positions(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::format::Format;
    use crate::format::bc7::modes::MODES;

    const TEST_SIZE: (u32, u32) = (61, 38);

    #[test]
    fn the_halves_have_every_class_of_value_in_both_signs() {
        let halves = hard_halves(TEST_SIZE);
        let values = halves.as_chunks().0.iter().map(|&bytes| half::f16::from_le_bytes(bytes));
        let classes = values.map(|it| (it.classify() as u8, it.is_sign_negative()));
        assert_eq!(classes.collect::<HashSet<_>>().len(), 2 * 5);
    }

    #[test]
    fn the_bc7_blocks_have_every_mode_rotation_and_index_selection() {
        let input = hard_input(Recipe::Decode(Format::Bc7.into()), TEST_SIZE);
        let blocks = input[..Format::Bc7.encoded_len(TEST_SIZE.0, TEST_SIZE.1)].chunks(16);
        let kind = |block: &[u8]| {
            let number = block[0].trailing_zeros();
            let mode = MODES.get(number as usize);
            let bits = mode.map_or(0, |mode| mode.rotation_bits + mode.selection_bits);
            (number, u32::from(block[0]) >> (number + 1) & ((1 << bits) - 1))
        };
        // Mode 4 has eight kinds and mode 5 has four. The other six and the reserved one have one.
        assert_eq!(blocks.map(kind).collect::<HashSet<_>>().len(), 8 + 4 + 7);
    }
}
