//! The read-only buffer at binding 0, to which each family adds its tables.

use std::sync::LazyLock;

use super::scratch;
use crate::format::Quality;
use crate::format::bc6h;
use crate::format::bc7::effort::STARTS;
use crate::format::bc7::modes::{MODES, Mode, Parity};
use crate::format::bc7::partitions::partitions;
use crate::format::bc7::tour::{Stop, TOURS};
use crate::format::dxt::solid::SOLID;
use crate::format::dxt::{color_moves, ramp_moves};

pub(in crate::gpu) fn tables() -> &'static [u32] {
    &TABLES.words
}

/// The buffer's words, and where each family's tables lie among them.
pub(super) struct Tables {
    words: Vec<u32>,
    pub dxt: Dxt,
    pub bc6h: Bc6h,
    pub bc7: Bc7,
}

pub(super) static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let mut words = Vec::new();
    Tables { dxt: add_dxt(&mut words), bc6h: add_bc6h(&mut words), bc7: add_bc7(&mut words), words }
});

pub(super) struct Dxt {
    /// Where each of [`ramp_moves::lists`] starts.
    pub ramp_moves: [usize; 4],
    /// Where each round starts, and where the last ends. The first set leaves out the three-colour
    /// moves, and the second has them.
    pub color_moves: [[usize; 4]; 2],
}

/// Adds the single-colour tables, the ramp moves and the colour moves. They must come first, since
/// the shaders look for the single-colour tables at word 0.
fn add_dxt(words: &mut Vec<u32>) -> Dxt {
    let word = |bytes: [i8; 4]| u32::from_le_bytes(bytes.map(i8::cast_unsigned));
    words.extend_from_slice(bytemuck::cast_slice(std::slice::from_ref(&*SOLID)));
    let ramp_moves = ramp_moves::lists().map(|moves| {
        words.extend(moves.iter().map(|step| word([step.start as i8, step.low, step.high, 0])));
        words.len() - moves.len()
    });
    let color_moves = [false, true].map(|punch_through| {
        let mut starts = [words.len(); 4];
        for (&quality, end) in Quality::ALL.iter().zip(&mut starts[1..]) {
            for step in
                color_moves::round(quality).iter().filter(|step| punch_through || !step.three)
            {
                let lines = [step.cuts.1, step.smooth_cuts.1, step.jitter[0], step.jitter[1]];
                let tags = [
                    step.cuts.0 as i8,
                    step.smooth_cuts.0 as i8,
                    step.three.into(),
                    step.projects.into(),
                ];
                words.extend(
                    lines.into_iter().zip(tags).map(|([a, b, c], tag)| word([a, b, c, tag])),
                );
            }
            *end = words.len();
        }
        starts
    });
    Dxt { ramp_moves, color_moves }
}

pub(super) struct Bc6h {
    /// Two words for each value of a block's first five bits, which `shaders/bc6h/decode.wgsl`
    /// reads.
    pub layouts: usize,
    /// Two floats for each start, and one for each slack.
    pub starts: usize,
    pub slacks: usize,
    /// Where the summaries of the modes of one subset start, where those of two do, and their end.
    pub summaries: [usize; 3],
}

fn add_bc6h(words: &mut Vec<u32>) -> Bc6h {
    let modes = bc6h::modes::MODES.map(|mode| {
        // A run is bits that are consecutive both in the block and in an endpoint.
        let mut runs: Vec<[u8; 4]> = Vec::new();
        for stored in mode.stored_bits() {
            let word = (stored.endpoint / 2 * 3 + stored.channel) as u8;
            let place = (stored.endpoint % 2 * 16) as u8 + stored.bit as u8;
            match runs.last_mut() {
                Some([_, len, own, start]) if (*own, *start + *len) == (word, place) => *len += 1,
                _ => runs.push([stored.at as u8, 1, word, place]),
            }
        }
        let (start, [r, g, b]) = (words.len() as u32, mode.delta_bits);
        words.extend(runs.into_iter().map(u32::from_le_bytes));
        [mode.precision | r << 8 | g << 16 | b << 24, start | (words.len() as u32) << 16]
    });
    // A reserved mode has no runs, and so is black.
    let reserved = [modes[0][0], 0];
    let layout = |code| bc6h::modes::Mode::number_of(code).map_or(reserved, |it| modes[it]);
    words.extend((0..32).flat_map(layout));
    let (layouts, starts) = (words.len() - 64, words.len());
    words.extend(bc6h::effort::STARTS.as_flattened().iter().map(|it| it.to_bits()));
    let slacks = words.len();
    words.extend(bc6h::effort::SLACKS.map(f32::to_bits));
    let mut summaries = [words.len(); 3];
    for (numbers, end) in bc6h::modes::BY_PRECISION.iter().zip(&mut summaries[1..]) {
        words.extend(numbers.iter().map(|&it| bc6h::modes::MODES[it].summary().cast_unsigned()));
        *end = words.len();
    }
    Bc6h { layouts, starts, slacks, summaries }
}

pub(super) struct Bc7 {
    /// Two words for each partition, which `shaders/bc7/partitions.wgsl` reads.
    pub partitions: usize,
    /// Four words for each mode, which `shaders/bc7/modes.wgsl` reads.
    pub modes: usize,
    /// A word for each start.
    pub starts: usize,
    /// The tour of the partitions of two subsets, and of three, which
    /// `shaders/lines/partitions.wgsl` reads.
    pub tours: [usize; 2],
    /// A word for each list in the scratch buffer.
    pub list_rows: usize,
}

fn add_bc7(words: &mut Vec<u32>) -> Bc7 {
    let first_partition = words.len();
    for partition in [2, 3, 1].into_iter().flat_map(partitions) {
        let (masks, anchors) = (partition.masks.map(u32::from), partition.anchors.map(u32::from));
        words.extend([masks[1] | masks[2] << 16, anchors[1] | anchors[2] << 16]);
    }
    let first_mode = words.len();
    for (number, mode) in MODES.iter().enumerate() {
        let starts = Mode::starts(number);
        let [has_parity, is_shared] =
            [mode.parity != Parity::None, mode.parity == Parity::Shared].map(u32::from);
        let (second_bits, second_start) = match mode.second_index_bits {
            0 => (mode.index_bits, starts.indices),
            bits => (bits, starts.second_indices),
        };
        let fields = [
            [mode.subsets, mode.partition_bits, mode.rotation_bits, mode.selection_bits],
            [mode.color_bits, mode.alpha_bits, has_parity, is_shared],
            [mode.index_bits, second_bits, starts.indices, second_start],
            [starts.endpoints, starts.parity, 0, 0],
        ];
        words.extend(fields.map(|four| u32::from_le_bytes(four.map(|field| field as u8))));
    }
    let starts = words.len();
    words.extend(start_words());
    let tours = TOURS.each_ref().map(|tour| {
        words.extend(tour_words(tour));
        words.len() - 2 * tour.len()
    });
    let list_rows = words.len();
    words.extend(scratch::list_rows());
    Bc7 { partitions: first_partition, modes: first_mode, starts, tours, list_rows }
}

pub(super) fn start_words() -> [u32; STARTS.len()] {
    STARTS.map(|insets| u32::from(u16::from_le_bytes(insets.map(i8::cast_unsigned))))
}

pub(super) fn tour_words(tour: &[Stop]) -> Vec<u32> {
    let words = |stop: &Stop| {
        let [first, second] = stop.masks.map(u32::from);
        [first | u32::from(stop.partition) << 16, second]
    };
    tour.iter().flat_map(words).collect()
}
