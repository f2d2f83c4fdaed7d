//! What an audit finds.

/// A block that is past its tolerance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Suspect {
    pub number: usize,
    /// By how much, in its worst channel.
    pub excess: u16,
}

/// What has been found in the blocks so far.
#[derive(Default)]
pub(crate) struct Audit {
    /// The sum of the words of their texels, with partial blocks padded.
    pub texel_sum: u32,
    pub suspects: Vec<Suspect>,
    /// How many there have been. They are numbered in turn.
    pub(super) count: usize,
}

/// Four rows that hold blocks side by side.
pub(super) type Rows<'a> = [&'a [u8]; 4];
