//! Picks the parts of a tile that are checked against the CPU twins.

use crate::cpu;
use crate::format::EncodeParams;
use crate::texture::ImageView;

/// How many samples a tile gives. That many blocks are one vector's work for the CPU.
pub(super) const SAMPLES: usize = 16;
/// Each sampled block is the hardest of this many.
const CANDIDATES: usize = 4;

/// The SplitMix64 generator.
pub(crate) struct Dice(pub u64);

impl Dice {
    pub fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.roll() % count as u64) as usize
    }

    /// A position in this one of [`SAMPLES`] equal parts of `count` items. The last part gives the
    /// last item, whose workgroup may be partly idle.
    pub(super) fn in_part(&mut self, part: usize, count: usize) -> usize {
        if part == SAMPLES - 1 {
            count - 1
        } else {
            (part * count + self.below(count)) / (SAMPLES - 1)
        }
    }
}

/// Encodes the hardest of a few blocks from each part of a tile, and compares them with `output`.
/// `place` gives the image that has the tile's block of some number, and the block's number there.
pub(super) fn blocks_agree<'a>(
    params: &EncodeParams,
    output: &[u8],
    place: impl Fn(usize) -> (ImageView<'a>, usize),
    dice: &mut Dice,
) -> bool {
    match params.format.texel_type().bytes() {
        4 => blocks_of_agree::<4>(params, output, place, dice),
        _ => blocks_of_agree::<8>(params, output, place, dice),
    }
}

/// The same for texels of `N` bytes.
fn blocks_of_agree<'a, const N: usize>(
    params: &EncodeParams,
    output: &[u8],
    place: impl Fn(usize) -> (ImageView<'a>, usize),
    dice: &mut Dice,
) -> bool {
    let size = params.format.block_bytes();
    let agrees =
        |number: usize, expected: &[u8]| output[size * number..][..size] == expected[..size];
    let (mut strip, mut numbers) = ([[[[0; N]; 4]; SAMPLES]; 4], Vec::with_capacity(SAMPLES));
    let mut expected = [0; 16 * SAMPLES];
    for part in 0..SAMPLES {
        let candidates = [(); CANDIDATES].map(|()| {
            let number = dice.in_part(part, output.len() / size);
            let (image, own) = place(number);
            let across = image.width().div_ceil(4) as usize;
            (number, image.block_of::<N>((own % across) as u32, (own / across) as u32))
        });
        let hardest = candidates.into_iter().max_by_key(|(_, (texels, _))| hardness(texels));
        let Some((number, (texels, inside))) = hardest else { continue };
        if inside == u16::MAX {
            for (row, texels) in strip.iter_mut().zip(texels.as_chunks().0) {
                row[numbers.len()] = *texels;
            }
            numbers.push(number);
        } else {
            let (image, own) = place(number);
            cpu::encode_from(image, own, &mut expected[..size], params);
            if !agrees(number, &expected) {
                return false;
            }
        }
    }
    let strip = ImageView::whole_of(
        params.format.texel_type(),
        strip.as_flattened().as_flattened().as_flattened(),
        (4 * SAMPLES as u32, 4),
    );
    cpu::encode_from(strip, 0, &mut expected[..size * numbers.len()], params);
    numbers.iter().zip(expected.chunks(size)).all(|(&number, expected)| agrees(number, expected))
}

/// A solid block takes a short cut through the shaders. A block whose texels all differ, in colour
/// and in alpha, takes the longest way and makes the largest sums.
fn hardness<const N: usize>(texels: &[[u8; N]; 16]) -> u32 {
    let steps = texels.as_flattened().iter().zip(texels[1..].as_flattened());
    steps.map(|(a, b)| u32::from(a.abs_diff(*b)) + if a == b { 0 } else { 32 }).sum()
}
