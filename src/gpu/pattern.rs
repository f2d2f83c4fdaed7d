//! An image whose blocks take every way through the shaders.

use super::work::Dice;

/// The size of the image of a known-answer test. It has partial blocks and partial workgroups, and
/// its mips have odd and even sides.
pub(super) const TEST_SIZE: (u32, u32) = (61, 38);

/// RGBA8 texels. Each block has one of several kinds of colour, and one of several kinds of alpha.
pub(super) fn hard_texels((width, height): (u32, u32)) -> Vec<u8> {
    let mut noise = Dice(1);
    let texel = |(x, y): (u32, u32)| {
        let number = u64::from(y / 4 * width + x / 4);
        let [kinds, first, second] = [0, 1, 2].map(|i| Dice(3 * number + i).roll().to_le_bytes());
        let (random, along) = (noise.roll().to_le_bytes(), x % 4 + y % 4);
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
    (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).flat_map(texel).collect()
}
