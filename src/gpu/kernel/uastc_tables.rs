//! The tables of UASTC's shaders, which take the place of the shared ones.

use std::sync::LazyLock;

use bytemuck::pod_collect_to_vec;

use super::compose::Definitions;
use super::tables::{start_words, tour_words};
use crate::format::astc::decoding::ERROR_COLOR;
use crate::format::etc::{ALPHA_STEPS, COLOR_STEPS};
use crate::format::uastc::biases::PACKED_STEPS;
use crate::format::uastc::costs::COSTS;
use crate::format::uastc::levels::{LEVELS, Steps, VALUES};
use crate::format::uastc::modes::{MODE_OF_CODE, MODES};
use crate::format::uastc::patterns::{PATTERNS, TOURS};

/// Each table, with the name by which the shaders know its start.
static TABLES: LazyLock<[(&str, Vec<u32>); 11]> = LazyLock::new(|| {
    let patterns = PATTERNS.map(|it| u32::from(it.masks[1]) | u32::from(it.masks[2]) << 16);
    [
        ("MODES", (0..MODES.len()).flat_map(mode_words).collect()),
        ("MODE_OF_CODE", pod_collect_to_vec(&MODE_OF_CODE)),
        ("PATTERNS", patterns.to_vec()),
        ("LEVELS_OF_VALUES", pod_collect_to_vec(&LEVELS)),
        ("VALUES_OF_LEVELS", pod_collect_to_vec(&VALUES)),
        ("STARTS", start_words().to_vec()),
        (TOUR_NAMES[0], tour_words(&TOURS[0])),
        (TOUR_NAMES[1], tour_words(&TOURS[1])),
        ("BIAS_STEPS", PACKED_STEPS.to_vec()),
        ("COLOR_STEPS", COLOR_STEPS.map(|[small, large]| (small | large << 8) as u32).to_vec()),
        ("ALPHA_STEPS", ALPHA_STEPS.map(|it| word(it.map(i32::cast_unsigned))).to_vec()),
    ]
});

const TOUR_NAMES: [&str; 2] = ["TOUR_OF_TWO", "TOUR_OF_THREE"];

fn word(bytes: [u32; 4]) -> u32 {
    u32::from_le_bytes(bytes.map(|byte| byte as u8))
}

/// A mode's row, as `shaders/uastc/modes.wgsl` and `rules.wgsl` read it.
fn mode_words(number: usize) -> [u32; 8] {
    let (mode, steps) = (&MODES[number], Steps::of(&MODES[number]));
    let layout = mode.layout();
    let pair = |low: i16, high: i16| low as u32 | (high as u32) << 16;
    [
        word([mode.code, mode.code_bits, mode.weight_bits, mode.channels]),
        word([mode.subsets, mode.planes, mode.first_pattern, mode.patterns]),
        word([layout.variant_start, layout.digits_start, layout.plain_start, layout.weights_start]),
        word([layout.plain_bits, layout.base, layout.group, layout.group_bits]),
        pair(mode.weight_factor() as i16, steps.slope),
        pair(steps.offset, steps.lag),
        pair(steps.rate, steps.last),
        pair(COSTS.endpoints[number] as i16, COSTS.surcharges[number] as i16),
    ]
}

pub(super) fn tables() -> Vec<u32> {
    TABLES.iter().flat_map(|table| &table.1).copied().collect()
}

fn start_of(name: &str) -> usize {
    TABLES.iter().take_while(|table| table.0 != name).map(|table| table.1.len()).sum()
}

pub(super) fn tour_start(subsets: usize) -> usize {
    start_of(TOUR_NAMES[subsets - 2])
}

pub(super) fn with_tables(definitions: Definitions) -> Definitions {
    let definitions = definitions.with("ERROR_COLOR", u32::from_le_bytes(ERROR_COLOR));
    TABLES.iter().fold(definitions, |definitions, (name, _)| definitions.with(name, start_of(name)))
}
