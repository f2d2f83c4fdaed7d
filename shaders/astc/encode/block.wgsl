// The texels of a team's block, and the layout that divides them into lines.

#import astc/bytes
#import astc/encode/arithmetic
#import astc/encode/lookup
#import astc/encode/team

#const MAX_TEXELS: u32
// The first coding that is a shared mode.
#const SHARED: u32

// The dual-plane channel of a layout that has one plane.
const NO_CHANNEL = 4u;

// Which channels a plane has the weights of.
fn plane_channels(dual: u32, plane: u32) -> vec4<bool> {
    return (FOUR == vec4(dual)) == vec4(plane == 1u);
}

fn split_color(word: u32) -> vec4<f32> {
    return vec4<f32>(word_bytes(word));
}

fn join_color(color: vec4<f32>) -> u32 {
    let bytes = vec4<u32>(color) << (8u * FOUR);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

// Shader only.

// A team with no work has no texels, so that its loops are empty.
var<private> texel_count: u32;

// RGBA8. A lane writes only its own texels.
var<workgroup> team_texels: array<u32, TEAMS * MAX_TEXELS>;

struct Layout {
    parts: u32,
    // Where `tables` has its pattern.
    pattern: u32,
    dual: u32,
}

// The first and the second endpoints as RGBA8, with a component for each partition.
struct Lines {
    lows: vec4<u32>,
    highs: vec4<u32>,
}

fn make_layout(kind: u32, choice: u32) -> Layout {
    let pattern = load_patterns(kind).x + select(0u, PATTERN_WORDS * choice, kind > 1u);
    return Layout(max(kind, 1u), pattern, select(NO_CHANNEL, choice, kind == 1u));
}

fn with_line(lines: Lines, part: u32, low: vec4<f32>, high: vec4<f32>) -> Lines {
    let is_own = FOUR == vec4(part);
    return Lines(select(lines.lows, vec4(join_color(low)), is_own), select(lines.highs, vec4(join_color(high)), is_own));
}

// Where the arrays with a value for each texel have the team's.
fn texel_at(texel: u32) -> u32 {
    return team * MAX_TEXELS + texel;
}

fn color_of(texel: u32) -> vec4<f32> {
    return split_color(team_texels[texel_at(texel)]);
}
