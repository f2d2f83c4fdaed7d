//! Decodes a colour block of ETC1 or ETC2.
//!
//! ETC1 gives each half of a block a colour, which each texel makes lighter or darker. The second
//! colour may be stored as an offset from the first. ETC2 uses the offsets that would overflow to
//! name three more modes: T, H and planar.

use crate::format::etc::COLOR_STEPS;

type Color = [i32; 3];
type Texels = [[u8; 4]; 16];

/// The steps of the T and H modes.
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];
/// The index that is transparent in a block with holes.
const HOLE: usize = 2;

#[derive(Clone, Copy)]
struct Block {
    bits: u64,
    has_holes: bool,
}

/// With `punch_through`, the bit that would choose between two whole colours and an offset says
/// whether the block is opaque.
pub(super) fn decode(bits: u64, punch_through: bool) -> Texels {
    let flag = bits >> 33 & 1 == 1;
    let block = Block { bits, has_holes: punch_through && !flag };
    if !flag && !punch_through {
        return block.halves([block.color([60, 52, 44], 4), block.color([56, 48, 40], 4)]);
    }
    let first = [59, 51, 43].map(|at| block.field(at, 5));
    let offsets = [56, 48, 40].map(|at| (block.field(at, 3) ^ 4) - 4);
    let second: Color = std::array::from_fn(|channel| first[channel] + offsets[channel]);
    match second.iter().position(|value| !(0..32).contains(value)) {
        None => block.halves([first, second].map(|color| color.map(|it| widen(it, 5)))),
        Some(0) => block.t_mode(),
        Some(1) => block.h_mode(),
        Some(_) => block.planar(),
    }
}

impl Block {
    fn field(self, lowest: u32, len: u32) -> i32 {
        (self.bits >> lowest) as i32 & ((1 << len) - 1)
    }

    /// Joins several fields, each a lowest bit and a length. The first is the most significant.
    fn joined(self, fields: &[(u32, u32)]) -> i32 {
        fields.iter().fold(0, |value, &(lowest, len)| value << len | self.field(lowest, len))
    }

    fn color(self, lowest: [u32; 3], len: u32) -> Color {
        lowest.map(|at| widen(self.field(at, len), len))
    }

    /// Gives each texel the colour that `paint` makes of its number and its index.
    fn indexed(self, paint: impl Fn(usize, usize) -> [u8; 4]) -> Texels {
        std::array::from_fn(|texel| {
            let index = self.joined(&[(16 + texel as u32, 1), (texel as u32, 1)]) as usize;
            if self.has_holes && index == HOLE { [0; 4] } else { paint(texel, index) }
        })
    }

    fn halves(self, colors: [Color; 2]) -> Texels {
        let steps = [37, 34].map(|at| COLOR_STEPS[self.field(at, 3) as usize]);
        let are_stacked = self.field(32, 1) == 1;
        self.indexed(|texel, index| {
            let half = if are_stacked { texel % 4 / 2 } else { texel / 8 };
            // A hole takes the small step down, and the small step up then becomes none.
            let step = if self.has_holes && index == 0 { 0 } else { steps[half][index % 2] };
            lighten(colors[half], if index < 2 { step } else { -step })
        })
    }

    fn t_mode(self) -> Texels {
        let lone = [self.joined(&[(59, 2), (56, 2)]), self.field(52, 4), self.field(48, 4)];
        let (lone, middle) = (lone.map(|it| widen(it, 4)), self.color([44, 40, 36], 4));
        let step = DISTANCES[self.joined(&[(34, 2), (32, 1)]) as usize];
        let palette = [(lone, 0), (middle, step), (middle, 0), (middle, -step)];
        self.indexed(|_, index| lighten(palette[index].0, palette[index].1))
    }

    fn h_mode(self) -> Texels {
        let first =
            [self.field(59, 4), self.joined(&[(56, 3), (52, 1)]), self.joined(&[(51, 1), (47, 3)])];
        let colors = [first.map(|it| widen(it, 4)), self.color([43, 39, 35], 4)];
        // The order of the two colours is the lowest bit of the step's number.
        let number = self.joined(&[(34, 1), (32, 1)]) << 1 | i32::from(colors[0] >= colors[1]);
        let step = DISTANCES[number as usize];
        self.indexed(|_, index| lighten(colors[index / 2], [step, -step][index % 2]))
    }

    /// A gradient, from the colours at the top left, past the right edge and past the bottom edge.
    fn planar(self) -> Texels {
        let color = |[r, g, b]: [&[(u32, u32)]; 3]| {
            [widen(self.joined(r), 6), widen(self.joined(g), 7), widen(self.joined(b), 6)]
        };
        let origin = color([&[(57, 6)], &[(56, 1), (49, 6)], &[(48, 1), (43, 2), (39, 3)]]);
        let right = color([&[(34, 5), (32, 1)], &[(25, 7)], &[(19, 6)]]);
        let below = color([&[(13, 6)], &[(6, 7)], &[(0, 6)]]);
        std::array::from_fn(|texel| {
            let (x, y) = (texel as i32 / 4, texel as i32 % 4);
            let mix = |c: usize| (x * right[c] + y * below[c] + (4 - x - y) * origin[c] + 2) >> 2;
            lighten(std::array::from_fn(mix), 0)
        })
    }
}

/// Widens a value of 4 to 7 bits to 8 by repeating its top bits.
fn widen(value: i32, bits: u32) -> i32 {
    value << (8 - bits) | value >> (2 * bits - 8)
}

fn lighten(color: Color, step: i32) -> [u8; 4] {
    let [r, g, b] = color.map(|value| (value + step).clamp(0, 255) as u8);
    [r, g, b, 255]
}
