// Puts in the scratch buffer what the search must know of a part's texels: their sketch, and how
// much their error counts. It is a pass with one invocation for each block.

#import io/tile
#import plane
#import rdo/bits
#import rdo/encoded
#import rdo/scratch
#import rdo/line
#import rdo/target

// src/format/rdo/ explains these.
#const ROOTS: vec4<f32>
#const PATTERN_LENGTH: i32
#const CALM: i32
#const NOISE: i32
#const FAINT: i32

fn survey_part(goal: Goal) -> Record {
    let t = goal.t;
    let used = used_channels();
    let sums = vec4(total(t.r), total(t.g), total(t.b), total(t.a)) * used;
    let squares = vec4(inner(t.r, t.r), inner(t.g, t.g), inner(t.b, t.b), inner(t.a, t.a)) * used;
    let deviations = whole_roots(squares * 16.0 - sums * sums);
    let spreads = vec4<i32>(deviations * ROOTS);
    let pattern = find_pattern(t.r + t.g * used.g + t.b * used.b + t.a * used.a, dot(sums, vec4(1.0)));
    let slopes = vec4(-3.0, -1.0, 1.0, 3.0);
    let gradient = vec2(dot(slopes * pattern, vec4(1.0)), dot(pattern * slopes, vec4(1.0)));

    var record: Record;
    record.sketch = Sketch(pack_pattern(pattern), vec4<i32>(sums * ROOTS) | (spreads << vec4(16u)));
    record.energy = dot(spreads, spreads) >> 6u;
    let norm = i32(inner(pattern, pattern));
    let roughness = find_roughness(record.energy, norm, i32(dot(gradient, gradient)));
    let care = PLAIN_CARE * (roughness + CALM) / (roughness + NOISE);
    record.care = max(care * goal.visibility / (255 * 255), 1);
    record.top_price = (min(roughness, 1024) + NOISE) * (min(roughness, 1024) + FAINT);
    record.marks = u32(all(deviations == vec4(0.0))) << 16u;
    return record;
}

// Centres the texels' brightness and scales it to `PATTERN_LENGTH`. `sum` is the total of `light`.
fn find_pattern(light: Plane, sum: f32) -> Plane {
    let centred = light * 2.0 - filled(f32((i32(sum) + 4) >> 3u));
    let size = i32(whole_roots(vec4(inner(centred, centred))).x) + 1;
    return floored(centred * (f32((PATTERN_LENGTH << 12u) / size) * (1.0 / 4096.0)) + filled(0.5));
}

// Measures the detail that can hide error: the energy per channel, less 15/16 of that of its linear
// gradient, which hides none. `slope` is 80 times the squared length of the pattern's gradient.
fn find_roughness(energy: i32, norm: i32, slope: i32) -> i32 {
    let gradient_256ths = 3 * slope / max(norm, 1);
    return ((energy * (256 - gradient_256ths)) >> 8u) / i32(CHANNELS);
}

// Shader only.

// Square roots, rounded down. WGSL's are not exact, so each is rounded and then corrected.
fn whole_roots(squares: vec4<f32>) -> vec4<f32> {
    let estimate = floor(sqrt(squares) + 0.5);
    return estimate - select(vec4(0.0), vec4(1.0), estimate * estimate > squares);
}

fn pack_pattern(p: Plane) -> vec4<u32> {
    let byte = vec4(255);
    let low = (vec4<i32>(p[0]) & byte) | ((vec4<i32>(p[1]) & byte) << vec4(8u));
    let high = (vec4<i32>(p[2]) & byte) | ((vec4<i32>(p[3]) & byte) << vec4(8u));
    return vec4<u32>(low) | (vec4<u32>(high) << vec4(16u));
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let goal = load_target(id.x);
    var record = survey_part(goal);
    record.bits = encoded_bits(id.x);
    let decoded = decode_part(record.bits);
    if IS_UASTC {
        let rows = digits(above(squared(decoded.a - goal.t.a), 0.0), 2.0);
        record.marks |= rows.x | (rows.y << 4u) | (rows.z << 8u) | (rows.w << 12u);
    }
    record.own = find_error(goal, Standard(record.care, record.marks > 0xffffu, 0, record.marks & 0xffffu), decoded);
    record.links = array(id.x | FIRST_IN_RING, id.x | FIRST_IN_RING);
    record.original = scratch[id.x].original;
    scratch[id.x] = record;
}
