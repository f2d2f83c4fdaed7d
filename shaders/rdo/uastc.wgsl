// A UASTC block without partitions as a line. Those with partitions are only ever copied whole, as
// in BC7.

#import astc/bytes
#import io/tile
#import lines/ends
#import plane
#import rdo/line
#import uastc/decode
#import uastc/fields
#import uastc/modes
#import uastc/pack
#import uastc/rules
#import uastc/unpack

fn is_line(bits: vec4<u32>) -> bool {
    return mode_of(bits) != SOLID && load_mode(mode_of(bits)).subsets == 1u;
}

fn decode_whole(bits: vec4<u32>) -> array<vec4<u32>, 4> {
    return decode_fields(unpack(bits), is_srgb());
}

fn unpack_line(bits: vec4<u32>) -> Line {
    let mode = line_mode(mode_of(bits));
    let fields = unpack_ends(bits, mode_of(bits), mode);
    let rows = unpack_indices(bits, mode, 1u);
    let is_dual = mode.planes == 2u;
    return Line(
        vec4<i32>(word_bytes(fields.low.x)),
        vec4<i32>(word_bytes(fields.high.x)),
        vec4(8u),
        false,
        levels_in(rows, mode),
        levels_in(rows >> vec4(select(0u, mode.weight_bits, is_dual)), mode),
        vec2(i32(1u << mode.weight_bits) - 1),
        select(NO_CHANNEL, read_variant(bits, mode), is_dual),
        bits.x,
    );
}

// The block keeps the hints that the line came with.
fn pack_line(line: Line) -> vec4<u32> {
    let number = mode_of(vec4(line.head));
    let mode = line_mode(number);
    let indices = line.levels + line.lone_levels * select(0.0, f32(line.tops.x + 1), mode.planes == 2u);
    let rows = digits(indices, f32(1u << (mode.weight_bits * mode.planes)));
    let fields = Fields(number, line.lone % NO_CHANNEL, vec3(word_of(line.a)), vec3(word_of(line.b)), rows);
    let bits = pack_oriented(fields, mode, 1u);
    return vec4(bits.x | (line.head & hint_mask(mode)), bits.yzw);
}

// Rounds endpoints in quarters as the encoder does.
fn round_ends(line: Line, a: vec4<i32>, b: vec4<i32>) -> array<vec4<i32>, 2> {
    let number = mode_of(vec4(line.head));
    let mode = load_mode(number);
    let alphas = select(vec2(a.w, b.w), vec2(1020), mode.channels == 3u);
    let pins = Pins(vec2(false), vec2(all(alphas == vec2(1020))), UNPINNED);
    let wanted = Ends(vec4(a.xyz, alphas.x) * 8, vec4(b.xyz, alphas.y) * 8);
    let ends = quantize(find_precision(number, mode, 0u), pins, vec4(1), wanted);
    return array(ends.low, ends.high);
}

// Shader only.

// With the number of subsets known, the compiler drops the code for the others.
fn line_mode(number: u32) -> Mode {
    var mode = load_mode(number);
    mode.subsets = 1u;
    return mode;
}

fn is_sound(line: Line) -> bool {
    return is_anchored(line);
}

fn word_of(channels: vec4<i32>) -> u32 {
    let bytes = vec4<u32>(channels) << vec4(0u, 8u, 16u, 24u);
    return bytes.x | bytes.y | bytes.z | bytes.w;
}

// The indices of the plane that is lowest in the rows.
fn levels_in(rows: vec4<u32>, mode: Mode) -> Plane {
    let shifts = vec4(0u, 1u, 2u, 3u) * (mode.weight_bits * mode.planes);
    let mask = vec4((1u << mode.weight_bits) - 1u);
    return Plane(
        vec4<f32>((rows.xxxx >> shifts) & mask),
        vec4<f32>((rows.yyyy >> shifts) & mask),
        vec4<f32>((rows.zzzz >> shifts) & mask),
        vec4<f32>((rows.wwww >> shifts) & mask),
    );
}
