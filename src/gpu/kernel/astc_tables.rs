//! Lays out the tables of the ASTC encoder for one footprint and quality.
//! `shaders/astc/encode/lookup.wgsl` reads them, and says what their words hold.

use crate::format::astc::candidate::DUAL;
use crate::format::astc::effort::INSETS;
use crate::format::astc::grid::Grid;
use crate::format::astc::ise::Range;
use crate::format::astc::menu::Menu;
use crate::format::astc::noise::{ENDPOINT_MODES, WEIGHT_NOISE};
use crate::format::astc::patterns::LABEL_WORDS;
use crate::format::astc::plan::Plan;
use crate::format::astc::quantizers::{Alphabet, QUANTIZERS, digit_codes};

/// The first words say where each table starts. The shaders know those words by these names.
pub(super) const FOUND_AT: [&str; 13] = [
    "GRIDS_AT",
    "MENUS_AT",
    "PATTERNS_AT",
    "PAIRS_AT",
    "LOST_AT",
    "ENDPOINT_RANGES_AT",
    "ENDPOINT_NOISE_AT",
    "INSETS_AT",
    "WEIGHT_STEPS_AT",
    "NEAREST_AT",
    "RANGES_AT",
    "VALUES_AT",
    "DIGIT_CODES_AT",
];

struct Words(Vec<u32>);

impl Words {
    /// Appends values of up to four bytes, and returns the word at which they start.
    fn add<T: bytemuck::Pod>(&mut self, values: impl IntoIterator<Item = T>) -> u32 {
        let (start, values) = (self.0.len(), Vec::from_iter(values));
        let bytes: &[u8] = bytemuck::cast_slice(&values);
        self.0.resize(start + bytes.len().div_ceil(4), 0);
        bytemuck::cast_slice_mut(&mut self.0[start..])[..bytes.len()].copy_from_slice(bytes);
        start as u32
    }

    fn add_grid(&mut self, grid: &Grid, mode_bits: &[[u16; 2]]) -> [u32; 5] {
        let infill = grid.infill.iter().map(|(first, shares)| {
            shares.iter().rfold(0, |word, &share| word << 5 | share as u32) << 8 | u32::from(*first)
        });
        let weights = grid.weights.iter().map(|weight| {
            let reach = self.add(weight.reach.iter().map(|&(texel, share)| [texel, share as u8]));
            [u32::from_le_bytes([weight.number, weight.texel, weight.reach.len() as u8, 0]), reach]
        });
        let weights = Vec::from_iter(weights);
        let modes = mode_bits.as_flattened().iter().zip(grid.bits.as_flattened());
        [
            grid.size.0 | grid.size.1 << 8 | u32::from(grid.is_full) << 16,
            u32::from_le_bytes(grid.class_ends),
            self.add(infill),
            self.add(weights),
            self.add(modes.map(|(&mode, &bits)| [mode, bits.into()])),
        ]
    }

    fn add_menu(&mut self, menu: &Menu) -> [u32; 2] {
        let budgets = Vec::from_iter(menu.budgets.iter().map(|budget| {
            let sizes = budget.sizes.iter().map(|&(size, noise)| noise.to_bits() | u32::from(size));
            let modes = budget.modes.iter().map(|mode| {
                let [width, height] = menu.grids[usize::from(mode.grid)];
                let rest =
                    u16::from(width) | u16::from(height) << 4 | ((64.0 * mode.gain) as u16) << 8;
                [mode.candidate, rest]
            });
            [self.add(sizes), budget.sizes.len() as u32, self.add(modes), budget.modes.len() as u32]
        }));
        [self.add(budgets), menu.budgets.len() as u32]
    }

    /// A layout without partitions has one pattern, of zeros.
    fn add_patterns(&mut self, plan: &Plan, kind: usize) -> [u32; 2] {
        let wanted = plan.effort.searches[kind].patterns;
        if kind <= DUAL || wanted == 0 {
            return [self.add([0_u32; 3 + LABEL_WORDS]), 0];
        }
        let patterns = plan.tables.patterns(kind);
        let count = wanted.min(patterns.seeds.len());
        let words = (0..count).flat_map(|it| {
            let first = patterns.signatures[it].into_iter().chain([patterns.seeds[it].into()]);
            first.chain(patterns.labels[it])
        });
        [self.add(words), count as u32]
    }
}

pub(super) fn lay_out(plan: &Plan) -> Vec<u32> {
    let (tables, quantizers, mut words) =
        (plan.tables, &*QUANTIZERS, Words(vec![0; FOUND_AT.len()]));
    let grids = tables.grids.iter().zip(&tables.mode_bits);
    let grids = Vec::from_iter(grids.map(|(grid, mode_bits)| words.add_grid(grid, mode_bits)));
    let menus = plan.menus.each_ref().map(|menu| words.add_menu(menu));
    let patterns = Vec::from_iter((0..menus.len()).map(|kind| words.add_patterns(plan, kind)));
    let lost = tables.lost.each_ref().map(|basis| words.add(basis.iter().copied()));
    let mut endpoint_noise = [[0.0_f32; 2]; 16];
    ENDPOINT_MODES.iter().for_each(|&(mode, noise)| endpoint_noise[mode as usize] = noise);
    let weight_steps = quantizers.weights.iter().zip(WEIGHT_NOISE);
    let ranges = (0..).map(Range).zip(quantizers.endpoint_steps);
    let alphabets = quantizers.endpoint_alphabets.iter().chain(&quantizers.weight_alphabets);
    let values = |it: &Alphabet| {
        it.values.map(|[plain, digit]| (u32::from(digit) << it.plain_bits) as u8 | plain)
    };
    let starts: [_; FOUND_AT.len()] = [
        words.add(grids),
        words.add(menus),
        words.add(patterns),
        words.add(tables.pairs),
        words.add(lost),
        words.add(tables.endpoint_ranges.as_flattened().as_flattened().iter().copied()),
        words.add(endpoint_noise),
        words.add(INSETS.map(|insets| insets.map(f32::from))),
        words.add(
            weight_steps
                .map(|(it, [even, scale])| [it.step, it.rate, it.lead, it.count, even, scale]),
        ),
        words.add(quantizers.nearest[..Range::COUNT].iter().copied()),
        words.add(ranges.map(|(it, step)| it.base() | it.plain_bits() << 8 | (step as u32) << 16)),
        words.add(alphabets.map(values)),
        words.add([3, 5].map(digit_codes)),
    ];
    words.0[..starts.len()].copy_from_slice(&starts);
    words.0
}
