//! Turns a recipe into the compute passes that carry it out.
//!
//! A pass is WGSL with the entry point `main`. It reads [`tables`] at binding 0 of group 0, and is
//! completed by a source and a sink, which bring their own bindings and define:
//!
//! ```wgsl
//! fn block_count() -> u32
//! fn load_block(index: u32) -> Block
//! fn store_half(index: u32, half: u32, bits: vec2<u32>)
//! ```

use std::ops::Range;
use std::sync::LazyLock;

use crate::Quality;
use crate::block::Half;
use crate::block::solid::SOLID;
use crate::moves::{color, ramp};
use crate::recipe::{Prepare, Recipe};

/// One dispatch over all blocks. Passes of a recipe run in order, and write different halves.
pub(crate) struct Pass {
    pub wgsl: String,
    /// Dispatch `blocks.div_ceil(blocks_per_group)` workgroups along x.
    pub blocks_per_group: u32,
}

const COMMON: &str = wgsl!("exact", "texels", "ramp/codes", "ramp/fit", "ramp/search");
const OPTIMAL: &str = wgsl!("ramp/widest", "ramp/optimal");
const ENCODE: &str = concat!(
    wgsl!("alpha4", "color/solid", "color/fit", "color/weights", "color/refit", "color/codes"),
    wgsl!("color/search", "encode"),
);

/// The blocks that a workgroup of the optimal search shares. A block can take 1,200 turns of its
/// loops, and some drivers end an invocation's loops after 65,535.
const OPTIMAL_GROUP_BLOCKS: u32 = 32;

pub(crate) fn passes(recipe: &Recipe) -> Vec<Pass> {
    let common = format!("{}{COMMON}", constants(recipe));
    let mut passes = Vec::new();
    let mut stores = String::new();
    for (place, &half) in recipe.format.halves().iter().enumerate() {
        let plane = |channel: usize| format!("t.{}", ['r', 'g', 'b', 'a'][channel]);
        let bits = match (half, recipe.quality) {
            (Half::Ramp(channel), Quality::Best) => {
                let wgsl = format!(
                    "const GROUP_BLOCKS = {OPTIMAL_GROUP_BLOCKS}u;\nconst RAMP_HALF = {place}u;\n\
                     fn ramp_values(t: Texels) -> Plane {{ return {}; }}\n{common}{OPTIMAL}",
                    plane(channel)
                );
                passes.push(Pass { wgsl, blocks_per_group: OPTIMAL_GROUP_BLOCKS });
                continue;
            }
            (Half::Ramp(channel), Quality::Fast) => format!("fit_ramp({})", plane(channel)),
            (Half::Ramp(channel), _) => format!("ramp_balanced({}, real)", plane(channel)),
            (Half::Alpha4, _) => format!("alpha4_{}(t.a)", recipe.alpha_rounding),
            (_, Quality::Fast) if recipe.weighs_evenly() => "fit_color(t).bits".into(),
            (Half::Color | Half::ColorOrClear, _) => "color_searched(t, real)".into(),
        };
        stores += &format!("store_half(index, {place}u, {bits});\n");
    }
    if !stores.is_empty() {
        let wgsl = format!(
            "fn encode_halves(index: u32, t: Texels, real: u32) {{\n{stores}}}\n{common}{ENCODE}"
        );
        passes.push(Pass { wgsl, blocks_per_group: 64 });
    }
    passes
}

/// The recipe as WGSL, so that a pipeline holds only the code that it needs.
fn constants(recipe: &Recipe) -> String {
    let (keep, set) = match recipe.prepare {
        Prepare::RedToAlpha { keep, set } => (keep, set),
        _ => (0, 0),
    };
    let [red, green, blue] = recipe.channel_weights;
    let [fast, balanced, best, end] = TABLES.color[usize::from(recipe.may_clear())];
    let list = |moves: &Range<usize>| format!("vec2<u32>({}, {})", moves.start, moves.end);
    [
        ("PREMULTIPLY", (recipe.prepare == Prepare::Premultiply).to_string()),
        ("RED_TO_ALPHA", matches!(recipe.prepare, Prepare::RedToAlpha { .. }).to_string()),
        ("KEEP", format!("{keep}u")),
        ("SET", format!("{set}u")),
        ("MAY_CLEAR", recipe.may_clear().to_string()),
        ("ALPHA_CUTOFF", format!("{}f", recipe.alpha_cutoff)),
        ("WEIGHT_BY_ALPHA", recipe.weight_by_alpha.to_string()),
        ("CHANNEL_WEIGHTS", format!("vec3<f32>({red}, {green}, {blue})")),
        ("ROUNDS", format!("{}u", recipe.quality as u32 + 1)),
        ("COLOR_MOVES", format!("vec4<u32>({fast}, {balanced}, {best}, {end})")),
        ("SMOOTH_RANGE", format!("{}f", color::SMOOTH_RANGE)),
        ("THREE_COLOR_INSET", color::THREE_COLOR_INSET.to_string()),
        ("LOSSLESS_RANGE", format!("{}f", ramp::LOSSLESS_RANGE)),
        ("WIDE_RANGE", format!("{}f", ramp::WIDE_RANGE)),
        ("NARROW_MOVES", list(&TABLES.ramp[0])),
        ("WIDE_MOVES", list(&TABLES.ramp[1])),
    ]
    .map(|(name, value)| format!("const {name} = {value};\n"))
    .concat()
}

/// The most blocks that one submission may hold and still end soon on a slow GPU. The worst blocks
/// take about 2,000, 15,000 and 1,000,000 operations.
pub(crate) fn blocks_per_submission(recipe: &Recipe) -> u32 {
    match recipe.quality {
        Quality::Fast => 1 << 18,
        Quality::Balanced => 1 << 17,
        Quality::Best => 1 << 14,
    }
}

/// The contents of the read-only storage buffer at binding 0.
pub(crate) fn tables() -> &'static [u32] {
    &TABLES.words
}

struct Tables {
    words: Vec<u32>,
    /// Where the narrow and the wide moves lie.
    ramp: [Range<usize>; 2],
    /// Where each round starts, and the last ends: without the three-colour moves, and with them.
    color: [[usize; 4]; 2],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let word = |bytes: [i8; 4]| u32::from_le_bytes(bytes.map(i8::cast_unsigned));
    let mut words: Vec<u32> = bytemuck::cast_slice(std::slice::from_ref(&*SOLID)).to_vec();
    let ramp = [ramp::NARROW, ramp::WIDE].map(|moves| {
        words.extend(moves.iter().map(|step| word([step.from as i8, step.low, step.high, 0])));
        words.len() - moves.len()..words.len()
    });
    let color = [false, true].map(|may_clear| {
        let mut starts = [words.len(); 4];
        for (&quality, end) in Quality::ALL.iter().zip(&mut starts[1..]) {
            for step in color::round(quality).iter().filter(|step| may_clear || !step.three) {
                let lines = [step.cuts.1, step.smooth_cuts.1, step.shake[0], step.shake[1]];
                let tags = [step.cuts.0 as i8, step.smooth_cuts.0 as i8, step.three.into(), 0];
                words.extend(
                    lines.into_iter().zip(tags).map(|([a, b, c], tag)| word([a, b, c, tag])),
                );
            }
            *end = words.len();
        }
        starts
    });
    Tables { words, ramp, color }
});
