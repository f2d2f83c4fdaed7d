// Quantises a partition's endpoints, in its colour endpoint mode.
//
// The first value of a channel is rounded, and the second then makes up for it. The direct and the
// offset modes are tried with blue contraction and without. A decoder tells the two apart by the
// order of the endpoints, so a result counts only if it has the right order.

#import astc/bytes
#import astc/encode/arithmetic
#import astc/encode/regress
#import short_float

// The weights of red, green, blue and alpha.
#const METRIC: vec4<f32>

// White, in 16ths of a level.
const TOP = 4080.0;

// How the endpoints are stored.
struct Coding {
    mode: u32,
    // The range's `nearest_levels`. It is loaded ahead, because llvmpipe's OpenGL would reuse a load
    // from within the loop of `quantize_endpoints`, which is 0 for an invocation that left it first.
    nearest: u32,
    // The distance between two levels of the range, in 16ths.
    spacing: f32,
}

struct Quantized {
    // The first and the second level that is stored for each channel.
    firsts: vec4<f32>,
    seconds: vec4<f32>,
    low: vec4<f32>,
    high: vec4<f32>,
    // Whether a decoder will see the contraction that was meant.
    is_right: bool,
}

fn nearest_level(value: f32, coding: Coding) -> f32 {
    return f32(table_byte(coding.nearest, u32(clamp(value, 0.0, TOP) * 0.125)));
}

// Quantises one channel, and returns its two stored levels and what they stand for. `pulls` say how
// far each value should move for each 16th that the other is too low.
fn quantize_pair(aims: vec2<f32>, pulls: vec2<f32>, coding: Coding) -> vec4<f32> {
    let is_offset = (coding.mode & 1u) != 0u;
    let first = aims.x + floor(times(aims.y - clamp(aims.y, 0.0, TOP), pulls.x));
    // An offset mode stores the lower seven bits of the first value, doubled. The second level has
    // the top bit, and then the offset as six signed bits.
    let top = select(0.0, 128.0, is_offset && first >= 2040.0);
    let stored_first = nearest_level(select(first, (first - top * 16.0) * 2.0 + 8.0, is_offset), coding);
    let base = select(stored_first, top + floor(stored_first * 0.5), is_offset);
    let second = aims.y + floor(times(aims.x - base * 16.0, pulls.y));
    let limit = 504.0 - floor(coding.spacing * 0.25);
    let offset = clamp(second - base * 16.0, -limit - 16.0, limit);
    let wrapped = select(max(offset, 0.0), offset + 1024.0, offset < -8.0) * 2.0 + 8.0;
    let stored_second = nearest_level(select(second, top * 16.0 + min(wrapped, 2032.0), is_offset), coding);
    let reached = base + f32(bitcast<i32>(u32(stored_second) << 25u) >> 26u);
    return vec4(stored_first, stored_second, base, select(stored_second, reached, is_offset));
}

// Quantises all channels. `push` widens red, green and blue, to keep the endpoints in order, and
// then nothing pulls.
fn quantize_colors(fit: Regression, is_contracted: bool, push: f32, coding: Coding) -> Quantized {
    let firsts = select(fit.low, fit.high, is_contracted) - vec4(vec3(push), 0.0);
    let seconds = select(fit.high, fit.low, is_contracted) + vec4(vec3(push), 0.0);
    let stiff_firsts = select(fit.a, fit.c, is_contracted) + 4.0;
    let stiff_seconds = select(fit.c, fit.a, is_contracted) + 4.0;
    var result = Quantized();
    var blue = vec2(0.0);
    var rise = 0.0;
    for (var turn = 0u; turn < 4u; turn++) {
        let c = vec4(2u, 0u, 1u, 3u)[turn];
        let is_doubled = is_contracted && c < 2u;
        let aims = vec2(firsts[c], seconds[c]);
        let pulls = select(vec2(0.0), vec2(over(fit.b[c], stiff_firsts[c]), over(fit.b[c], stiff_seconds[c])), push == 0.0);
        let pair = quantize_pair(select(aims, aims * 2.0 + 8.0 - blue * 16.0, is_doubled), pulls, coding);
        rise += select(0.0, pair.w - pair.z, c < 3u);
        blue = select(blue, pair.zw, c == 2u);
        let values = clamp(select(pair.zw, floor((pair.zw + blue) * 0.5), is_doubled), vec2(0.0), vec2(255.0));
        let own = vec4<f32>(FOUR == vec4(c));
        result.firsts += own * pair.x;
        result.seconds += own * pair.y;
        result.low += own * select(values.x, values.y, is_contracted);
        result.high += own * select(values.y, values.x, is_contracted);
    }
    result.is_right = (rise < 0.0) == is_contracted;
    return result;
}

// The error that quantising adds, in units that only a comparison needs.
fn added_error(fit: Regression, quantized: Quantized) -> f32 {
    let x = clamp(floor(quantized.low * 4.0 - fit.low * 0.25), vec4(-180.0), vec4(180.0));
    let y = clamp(floor(quantized.high * 4.0 - fit.high * 0.25), vec4(-180.0), vec4(180.0));
    return dot(floor((fit.a * x * x + (2.0 * fit.b * x + fit.c * y) * y) * (1.0 / 64.0)), METRIC);
}

// The scale modes, whose first endpoint is a fraction of the second. They store red and green, blue
// and that fraction, and then alpha.
fn quantize_scaled(fit: Regression, plain: Quantized, coding: Coding) -> Quantized {
    let low = clamp(fit.low + 8.0, vec4(-TOP), vec4(2.0 * TOP));
    let high = clamp(fit.high, vec4(-TOP), vec4(2.0 * TOP));
    let mean = clamp(ceil((low.rgb + high.rgb) * (1.0 / 32.0)), vec3(0.0), vec3(255.0));
    let share = nearest_level(floor(over(dot(mean, low.rgb) * 4096.0, dot(mean, high.rgb))), coding);
    let pull = fit.a * share + fit.b * 256.0;
    let stiffness = fit.c * 256.0 + floor((fit.b * 256.0 + pull) * (1.0 / 256.0)) * share;
    let pulls = vec4(over(pull.r, stiffness.r), over(pull.g, stiffness.g), over(pull.b, stiffness.b), 0.0);
    let aims = high + floor(shorten_each(pulls) * shorten_each(low - floor(high * share * (1.0 / 256.0))));
    let color = vec3(nearest_level(aims.r, coding), nearest_level(aims.g, coding), nearest_level(aims.b, coding));
    let darker = vec4(floor(color * share * (1.0 / 256.0)), plain.low.a);
    let seconds = vec4(color.g, share, plain.seconds.aa);
    return Quantized(vec4(color.rb, plain.firsts.aa), seconds, darker, vec4(color, plain.high.a), true);
}

fn quantize_endpoints(fit: Regression, coding: Coding) -> Quantized {
    let is_ordered = (coding.mode & 10u) == 8u;
    var aim = fit;
    aim.low = storable(fit.low, coding.mode);
    aim.high = storable(fit.high, coding.mode);
    // Without pulls, rounding keeps the order of two values, so a large enough push ends the plain
    // attempts. One with contraction follows, except in the finest ranges, which have little to
    // gain.
    var best = Quantized();
    var push = 0.0;
    loop {
        let is_contracted = best.is_right;
        let tried = quantize_colors(aim, is_contracted, select(push, 0.0, is_contracted), coding);
        if !is_contracted || (tried.is_right && added_error(fit, tried) < added_error(fit, best)) {
            best = tried;
        }
        push = push * 2.0 + floor(coding.spacing * 0.125);
        if is_contracted || !is_ordered || (best.is_right && coding.spacing <= 26.0) {
            break;
        }
    }
    if coding.mode < 6u {
        return Quantized(best.firsts.raaa, best.seconds.raaa, best.low.rrra, best.high.rrra, true);
    }
    if (coding.mode & 2u) != 0u {
        return quantize_scaled(fit, best, coding);
    }
    return best;
}

// Shader only.

// The nearest endpoint that has no alpha, or no colour, where a mode lacks those.
fn storable(end: vec4<f32>, mode: u32) -> vec4<f32> {
    let grey = end.g + round(over(dot(METRIC.rb, end.rb - end.g), METRIC.r + METRIC.g + METRIC.b));
    return vec4(select(end.rgb, vec3(grey), mode < 6u), select(end.a, TOP, (mode & 6u) == 0u || mode == 6u));
}
