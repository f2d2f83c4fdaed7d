//! What every kind of work provides.

use std::borrow::Cow;
use std::ops::Range;

use wgpu::WriteOnly;

use super::items::Items;
use crate::format::mips::Filter;
use crate::format::{DecodeParams, EncodeParams, Footprint, Format, TexelType};
use crate::gpu::kernel::{Kernel, Load, Source, Tile, UNIFORM_BYTES};

/// A tile's input starts with a header: its uniform, and in the last 8 bytes its nonce.
pub(in crate::gpu) const HEADER_BYTES: usize = 512;
/// One thread stages or checks about this many blocks of 4×4 at a time.
pub(in crate::gpu) const PIECE_BLOCKS: usize = 4096;

/// A kind of work, with every option that changes what the shaders do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Recipe {
    Encode(EncodeParams),
    /// Filters mips and encodes them. This is only ever recorded: the host needs a level's texels
    /// to check its blocks, so it filters the mips of its own images itself.
    Chain(EncodeParams, Filter),
    /// Rate-distortion optimisation. Its strength changes no shader.
    Optimize(EncodeParams),
    Decode(DecodeParams),
    Blend,
}

impl Recipe {
    /// The type of the texels that it reads or makes.
    pub(in crate::gpu) fn texel_type(self) -> TexelType {
        self.format().map_or(TexelType::Rgba8, Format::texel_type)
    }

    pub(in crate::gpu) fn format(self) -> Option<Format> {
        match self {
            Self::Encode(params) | Self::Chain(params, _) | Self::Optimize(params) => {
                Some(params.format)
            }
            Self::Decode(params) => Some(params.format),
            Self::Blend => None,
        }
    }

    /// A blend has no blocks, and its sizes are tuned as if it had these.
    pub fn footprint(self) -> Footprint {
        self.format().map_or(Footprint::BC, Format::footprint)
    }

    /// The kernel that takes most of the time.
    pub(in crate::gpu) fn main_kernel(self) -> Kernel {
        match self {
            Self::Encode(params) => Kernel::Encode(params, Source::Strip),
            Self::Chain(params, _) => Kernel::Encode(params, Source::Buffer),
            Self::Optimize(params) => Kernel::Optimize(params, Source::Strip),
            Self::Decode(params) => Kernel::Decode(params),
            Self::Blend => Kernel::Blend,
        }
    }

    /// The blocks that it takes to keep a large card busy.
    pub fn filling_blocks(self) -> usize {
        self.main_kernel().filling_blocks() as usize
    }
}

/// A tile's passes, from its input to its output.
pub(crate) struct Dispatch {
    pub kernel: Kernel,
    pub load: Load,
    pub uniform: [u32; UNIFORM_BYTES / 4],
}

impl Dispatch {
    pub fn new(kernel: Kernel, tile: Tile) -> Self {
        Self {
            kernel,
            load: Load { blocks: tile.blocks, chunks: 0 },
            uniform: bytemuck::cast(kernel.complete(tile)),
        }
    }
}

/// The bytes that a tile takes.
pub(crate) struct Needs {
    /// Without the header.
    pub input: usize,
    /// Without the seals.
    pub output: usize,
    /// Whether the output is blocks, and is followed by a word for each 8 bytes of them.
    pub is_sealed: bool,
}

/// What the host has found in some items' output without making it again.
pub(crate) struct Findings {
    /// The sum of the words of the texels that the shaders should have read.
    pub texel_sum: u32,
    /// The items that may be wrong.
    pub suspects: Vec<usize>,
}

/// Work on a sequence of items: blocks, chunks or texels. None of its calls may use rayon.
pub(crate) trait TiledWork: Send + Sync {
    fn recipe(&self) -> Recipe;
    fn items(&self) -> Items<'_>;
    /// What a tile of this many blocks takes.
    fn needs(&self, blocks: usize) -> Needs;

    fn tile_needs(&self, items: &Range<usize>) -> Needs {
        self.needs(self.items().blocks(items))
    }

    fn dispatch(&self, items: &Range<usize>) -> Dispatch;

    /// Cuts a tile's input, which follows the header, into parts that may be filled at once.
    fn input_parts(&self, items: &Range<usize>) -> Vec<Range<usize>> {
        let all = 0..self.tile_needs(items).input;
        vec![all]
    }

    /// Writes the part of a tile's input that starts at this byte.
    fn fill(&self, items: &Range<usize>, start: usize, input: WriteOnly<'_, [u8]>);

    /// Makes a tile's output with the CPU twins.
    fn on_cpu(&self, items: &Range<usize>, output: &mut [u8]);

    /// Picks out of a tile's output what would be the output of a tile of only some of its items.
    fn piece_of<'o>(
        &self,
        items: &Range<usize>,
        piece: &Range<usize>,
        output: &'o [u8],
    ) -> Cow<'o, [u8]> {
        let start = self.tile_needs(&(items.start..piece.start)).output;
        output[start..][..self.tile_needs(piece).output].into()
    }

    /// Holds a tile's output to its input. It is `None` if making the output again costs as little.
    fn audit(&self, _items: &Range<usize>, _output: &[u8]) -> Option<Findings> {
        None
    }

    /// Whether these of a tile's items came out as the CPU twins make them.
    fn agree(&self, items: &Range<usize>, chosen: &[usize], output: &[u8]) -> bool {
        chosen.iter().all(|&item| {
            let own = self.piece_of(items, &(item..item + 1), output);
            let mut expected = vec![0; own.len()];
            self.on_cpu(&(item..item + 1), &mut expected);
            *own == expected
        })
    }

    /// Copies a tile's output to where it belongs.
    fn drain(&self, items: &Range<usize>, output: &[u8]);

    /// Makes a tile's output in `buffer` with the CPU twins, and drains it.
    fn do_on_cpu(&self, items: &Range<usize>, buffer: &mut Vec<u8>) {
        buffer.resize(self.tile_needs(items).output, 0);
        self.on_cpu(items, buffer);
        self.drain(items, buffer);
    }
}

/// Splits a range of items into rows of `across`. For each row that it touches, this yields the
/// row, the columns, and the position of their first item within the range.
pub(super) fn split_by_row(
    items: &Range<usize>,
    across: usize,
) -> impl Iterator<Item = (usize, Range<usize>, usize)> + use<> {
    let items = items.clone();
    (items.start / across..items.end.div_ceil(across)).map(move |row| {
        let first = row * across;
        let (start, end) = (items.start.max(first), items.end.min(first + across));
        (row, start - first..end - first, start - items.start)
    })
}

pub(super) fn put(input: &mut WriteOnly<'_, [u8]>, at: usize, bytes: &[u8]) {
    input.slice(at..at + bytes.len()).copy_from_slice(bytes);
}
