// Finds good first indices, by quantising the texels' places along the principal axis.
//
// This is a multi-start search, since least squares only finds the nearest of many local minima. A
// *start* spreads the indices evenly over one range of the axis. The starts are compared in one
// dimension, where each costs a fraction of a fit.

#import lines/line
#import plane
#import short_float
#import tables

// Where the starts lie in `tables`. Each is a word whose low two bytes are its insets.
#const STARTS: u32

// A linear map from places to indices in 64ths, with a half added.
struct Start {
    gain: f32,
    offset: f32,
    // The part of the places' range that the indices span, in 16ths of an index.
    span: f32,
}

fn make_start(top: f32, insets: vec2<i32>) -> Start {
    let span = top * 16.0 - f32(insets.x + insets.y);
    let gain = floor(top * reciprocal(span) * 16384.0) * (1.0 / 4096.0);
    return Start(gain, 32.0 - floor(gain * f32(insets.x * 16) + 0.5), span);
}

// The squared error that is left once the places are regressed on a start's indices.
fn score_start(line: Line, places: Plane, count: f32, start: Start) -> f32 {
    let moved = product(move_places(places, start), line.fitted);
    let indices = clamped(floored(moved * (1.0 / 64.0)), 0.0, line.top);
    let left = moved - indices * 64.0;
    let index_sum = total(indices);
    let left_sum = total(left);
    let spread = inner(indices, indices) * count - index_sum * index_sum;
    let scatter = inner(left, left) * count - left_sum * left_sum;
    let trend = shorten(inner(indices, left) * count - index_sum * left_sum);
    let explained = trunc(shorten(trend * reciprocal(max(spread, 1.0))) * trend);
    return shorten(scatter - explained) * shorten(start.span * start.span);
}

// The indices of the best of `starts` starts from number `first` on. `places` are indices in
// 256ths, and `count` is the number of texels that are fitted.
fn best_start(line: Line, places: Plane, count: f32, first: u32, starts: u32) -> Plane {
    var best = make_start(line.top, signed_bytes(tables[STARTS + first]).xy);
    var lowest = 3e38;
    for (var i = select(0u, 1u, starts == 1u); i < starts; i++) {
        let start = make_start(line.top, signed_bytes(tables[STARTS + first + i]).xy);
        let score = score_start(line, places, count, start);
        if score < lowest {
            best = start;
            lowest = score;
        }
    }
    return clamped(floored(move_places(places, best) * (1.0 / 64.0)), 0.0, line.top);
}

// Shader only.

fn move_places(places: Plane, start: Start) -> Plane {
    return floored(places * start.gain + filled(start.offset + 0.5));
}
