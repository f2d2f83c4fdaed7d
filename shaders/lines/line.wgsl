// A line: the texels that share two endpoints, and the rules for those endpoints.
//
// A line of fewer than four channels has the last ones of each vector. The others are zeros,
// which the compiler removes if `first` is a constant.

#import lines/ends
#import lines/metric
#import plane
#import texels
#import {RULES}

struct Line {
    // The first of the channels that the line has.
    first: u32,
    // Whether the last channel can be alpha.
    has_alpha: bool,
    values: Texels,
    // 1 for the texels that belong to the line, and 0 for the others.
    members: Plane,
    // The same for the members that the endpoints are fitted to. Faint texels may be left out.
    fitted: Plane,
    inside: Inside,
    // How much each texel's error counts, in 128ths. If the last channel is alpha, that counts
    // evenly instead, at the mean. These are only read if errors are weighted by alpha.
    importance: Plane,
    mean_importance: f32,
    ends_in_alpha: bool,
    // How much each channel's error counts, from 0 to 16.
    weights: vec4<i32>,
    rules: Rules,
    // The highest index: one less than a power of two, up to 15.
    top: f32,
    pins: Pins,
}

fn channel_importance(line: Line, channel: u32) -> Plane {
    return either(line.importance, filled(line.mean_importance), channel == 3u && line.ends_in_alpha);
}

// The sum of the products of each channel with a plane.
fn inner_each(t: Texels, p: Plane) -> vec4<f32> {
    return vec4(inner(t.r, p), inner(t.g, p), inner(t.b, p), inner(t.a, p));
}

fn channel_values(line: Line, channel: u32) -> Plane {
    let t = line.values;
    return either(either(t.r, t.g, channel == 1u), either(t.b, t.a, channel == 3u), channel >= 2u);
}
