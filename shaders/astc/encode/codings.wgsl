// Predicts what a layout's endpoints lose in each colour endpoint mode, and finds the best coding
// of each size.

#import astc/encode/arithmetic
#import astc/encode/block
#import astc/encode/lookup
#import astc/encode/team
#import short_float

// The misfit of a coding that must not be used.
const FORBIDDEN = MAX_TERM;
const SIZES = 12u;
// A team has the best coding of each size, and then the best mode of each partition and class.
const TEAM_CODINGS = SIZES + 16u;

struct Coded {
    // The error before the endpoints are quantised.
    misfit: f32,
    // Quantising adds this many 512ths of the square of its step.
    exposure: f32,
    // The mode or the coding.
    number: u32,
}

// The misfit, and the exposure above six bits of the number.
var<workgroup> team_codings: array<vec2<u32>, TEAMS * TEAM_CODINGS>;

// What one partition loses in a mode. Luminance misses the endpoints' distance from grey, scale
// their distance from a ray, offset the part of their span that it cannot reach, and a mode without
// alpha their distance from opaque. Endpoints at 0 or 255 are exact in every range.
fn mode_losses(low: vec4<f32>, high: vec4<f32>, count: f32, mode: u32) -> Coded {
    let first = low.rgb - low.gbr;
    let second = high.rgb - high.gbr;
    let grey = dot(first, first + second) + dot(second, second);
    let areas = shorten_each(vec4(low.rgb * high.gbr - low.gbr * high.rgb, 0.0));
    let askew = sum_of(floor(areas * areas * (1.0 / 1024.0)));
    let light = dot(low.rgb, low.rgb) + dot(high.rgb, high.rgb);
    let beyond = max(abs(high - low) - 26.0, vec4(0.0));
    let clear = 255.0 - vec2(low.a, high.a);
    let each = vec4(
        grey * (3.0 / 32.0),
        over(askew * 1024.0, light) * 0.25,
        dot(beyond, beyond) * (1.0 / 16.0),
        (dot(clear, clear) + clear.x * clear.y) * 0.25,
    );
    var misfits = min(floor(shorten_each(each) * count), vec4(0.5 * MAX_TERM));
    misfits.w = select(misfits.w, FORBIDDEN, max(clear.x, clear.y) > 32.0);
    let suffers = vec4(mode < 6u, (mode & 2u) != 0u, (mode & 1u) != 0u, (mode & 6u) == 0u || mode == 6u);
    let exposed = only(abs(low - 127.5) < vec4(127.0), vec4(count)) + only(abs(high - 127.5) < vec4(127.0), vec4(count));
    return Coded(min(sum_of(only(suffers, misfits)), FORBIDDEN), dot(exposed, endpoint_noise(mode).xxxy), mode);
}

fn add_losses(a: Coded, b: Coded) -> Coded {
    return Coded(min(a.misfit + b.misfit, FORBIDDEN), a.exposure + b.exposure, a.number);
}

// The better of two with the same range, at a typical step. The first wins a tie.
fn better(a: Coded, b: Coded) -> Coded {
    if a.misfit >= FORBIDDEN || (b.misfit < FORBIDDEN && (b.exposure - a.exposure) * (1.0 / 16.0) < a.misfit - b.misfit) {
        return b;
    }
    return a;
}

// The best mode of a class for a range of partitions that share it.
fn best_of_classes(lines: Lines, counts: vec4<f32>, parts: vec2<u32>, own: u32) -> Coded {
    var best = Coded(FORBIDDEN, 0.0, 0u);
    for (var mode = 4u * own; mode < 4u * own + vec4(1u, 3u, 3u, 2u)[own]; mode++) {
        var sum = Coded(0.0, 0.0, mode);
        for (var part = parts.x; part < parts.y; part++) {
            let low = split_color(lines.lows[part]);
            sum = add_losses(sum, mode_losses(low, split_color(lines.highs[part]), counts[part], mode));
        }
        best = better(best, sum);
    }
    return best;
}

// Finds the best coding of each size. With partitions, it returns a byte for each, with two bits
// for its mode within each class.
fn find_codings(parts: u32, lines: Lines, counts: vec4<f32>) -> u32 {
    let own_classes = select(0u, 4u * parts, parts > 1u);
    for (var item = lane; item < 4u + own_classes && texel_count > 0u; item += TEAM) {
        let is_shared = item < 4u;
        var best = best_of_classes(lines, counts, select(item / 4u - vec2(1u, 0u), vec2(0u, parts), is_shared), item % 4u);
        best.number += select(0u, SHARED, is_shared);
        store_coded(item + select(SIZES - 4u, 0u, is_shared), best);
    }
    workgroupBarrier();
    for (var size = 4u + lane; size < SIZES && parts > 1u && texel_count > 0u; size += TEAM) {
        store_coded(size, best_mixed(parts, size));
    }
    var choices = 0u;
    for (var item = 0u; item < own_classes; item++) {
        choices |= (load_coded(SIZES + item).number & 3u) << (2u * item);
    }
    workgroupBarrier();
    return choices;
}

// Shader only.

fn store_coded(place: u32, coded: Coded) {
    team_codings[team * TEAM_CODINGS + place] = vec2(u32(coded.misfit), (u32(coded.exposure) << 6u) | coded.number);
}

fn load_coded(place: u32) -> Coded {
    let words = team_codings[team * TEAM_CODINGS + place];
    return Coded(f32(words.x), f32(words.y >> 6u), words.y & 63u);
}

fn best_mixed(parts: u32, size: u32) -> Coded {
    // Where all have the higher class, the next lower class has the same coding.
    let lower = min((size - 2u) / parts, 3u) - 1u;
    var best = Coded(FORBIDDEN, 0.0, 0u);
    for (var higher = 0u; higher < (1u << parts) && size - 2u >= parts; higher++) {
        if parts * (lower + 1u) + countOneBits(higher) + 2u == size {
            var sum = Coded(0.0, 0.0, 16u * lower + higher);
            for (var part = 0u; part < parts; part++) {
                sum = add_losses(sum, load_coded(SIZES + 4u * part + lower + ((higher >> part) & 1u)));
            }
            best = better(best, sum);
        }
    }
    return best;
}
