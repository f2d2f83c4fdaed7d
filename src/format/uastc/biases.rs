//! The hint that biases ETC1's colours. A transcoder gives each half of a block its mean colour,
//! rounded, and then moves each channel by a step that the bias names.

/// The biases that move every channel down, up, and nowhere. Any bias first moves 0 and the greatest
/// value inwards, so only the first keeps black, and only the second white.
pub(crate) const PLAIN_BIASES: [u8; 3] = [0, 26, 13];

/// For each bias and each half of the block, the step of red, green and blue, from -2 to 1.
pub(crate) const STEPS: [[[i8; 3]; 2]; 32] = {
    let (mut table, mut bias) = ([[[0; 3]; 2]; 32], 0);
    while bias < 27 {
        table[bias as usize] = [[bias % 3 - 1, bias / 3 % 3 - 1, bias / 9 - 1]; 2];
        bias += 1;
    }
    // These move one channel of one half: the first down and up, and then the second.
    let (lone, mut at) = ([2, 5, 6, 7, 11, 15, 18, 19, 20, 21, 24, 8], 0);
    while at < lone.len() {
        table[lone[at]] = [[0; 3]; 2];
        table[lone[at]][at / 6][at % 3] = if at / 3 % 2 == 0 { -1 } else { 1 };
        at += 1;
    }
    table[10] = [[-2; 3]; 2];
    table[27] = [[-1; 3], [0; 3]];
    table[28] = [[1; 3], [-1; 3]];
    table[29] = [[0; 3], [1; 3]];
    table[30] = [[0; 3], [-1; 3]];
    table[31] = [[1; 3], [0; 3]];
    table
};

/// [`STEPS`] in a word: each half has 16 bits, with two for each channel's step plus 2.
pub(crate) const PACKED_STEPS: [u32; 32] = {
    let (mut table, mut at) = ([0; 32], 0);
    while at < 32 * 6 {
        let (bias, half, channel) = (at / 6, at / 3 % 2, at % 3);
        table[bias] |= ((STEPS[bias][half][channel] + 2) as u32) << (16 * half + 2 * channel);
        at += 1;
    }
    table
};
