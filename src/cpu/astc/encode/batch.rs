//! What the stages of the search hand to each other.

#[derive(Clone, Copy, Default)]
pub(super) struct Layout {
    /// The dual-plane channel, or the number of the pattern. Until the survey, it is a whole key.
    pub choice: i32,
    /// For each partition and class, two bits for its mode within the class.
    pub modes: i32,
    /// The first guess at each partition's endpoints, as RGBA8.
    pub ends: [[i32; 2]; 4],
}

/// Blocks that are not flat, and the state of their search.
#[derive(Default)]
pub(super) struct Batch {
    /// The most blocks that it takes.
    pub room: usize,
    /// Each block's texels, padded to a multiple of four.
    pub texels: Vec<[u8; 4]>,
    pub has_alpha: Vec<bool>,
    /// Each block's place in the output.
    pub places: Vec<u32>,
    /// For each block and slot, the layout, and the keys of its proposals.
    pub layouts: Vec<Layout>,
    pub keys: Vec<i32>,
    /// Each block's least prediction.
    pub least: Vec<i32>,
    /// The error of what the output holds, and that finalist's rank, which breaks ties.
    pub stored: Vec<(i32, u8)>,
}

impl Batch {
    pub fn new(room: usize, texels: usize) -> Self {
        Self { room, texels: vec![[0; 4]; room * texels.next_multiple_of(4)], ..Self::default() }
    }
}
