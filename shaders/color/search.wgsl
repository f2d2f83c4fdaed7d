// The colour search: from the first fit, splits the texels anew for each move, refits the
// endpoints, and keeps the best.

// The stretch of the line that a move's cuts divide. src/moves/color.rs explains them.
const SPAN_ENDS = 0;
const SPAN_TEXELS = 1;
const SPAN_WIDEST = 2;

// Improves on `fitted`, the first fit's endpoints. Only `uneven` blocks take the first round.
fn search_color(block: ColorBlock, fitted: u32, uneven: bool) -> vec2<u32> {
    var best = unpack_ends(fitted, block.clear != 0u || (MAY_CLEAR && (fitted & 0xffffu) <= (fitted >> 16u)));
    var result = color_codes(block, best);
    best.error = result.error;
    best = keep_better(best, solid(block));
    for (var turn = 0u; turn < ROUNDS; turn++) {
        if turn == 0u && !uneven {
            continue;
        }
        for (var at = COLOR_MOVES[turn]; at < COLOR_MOVES[turn + 1u]; at += 4u) {
            best = keep_better(best, try_move(block, best, at));
        }
        // The search's weights are rounded, so each round's winner must also win by the exact
        // ones. That makes a block never worse for a higher quality.
        let coded = color_codes(block, best);
        best.error = coded.error;
        if coded.exact.x < result.exact.x || (coded.exact.x == result.exact.x && coded.exact.y < result.exact.y) {
            result = coded;
        }
    }
    return result.bits;
}

fn keep_better(best: Ends, other: Ends) -> Ends {
    let take = other.error < best.error;
    let three = (take && other.three) || (!take && best.three);
    return Ends(select(best.a, other.a, take), select(best.b, other.b, take), three, min(best.error, other.error));
}

fn unpack_ends(ends: u32, three: bool) -> Ends {
    let a = (vec3(ends) >> vec3(11u, 5u, 0u)) & vec3(31u, 63u, 31u);
    let b = (vec3(ends) >> vec3(27u, 21u, 16u)) & vec3(31u, 63u, 31u);
    return Ends(widen(vec3<f32>(a)), widen(vec3<f32>(b)), three, 0);
}

// One colour for all texels: the nearest to their mean.
fn solid(block: ColorBlock) -> Ends {
    let three = block.clear != 0u;
    var ends = unpack_ends(solid_ends(vec3<u32>(vec3<i32>(block.mean) + 8) >> vec3(4u), three), three);
    ends.error = weigh_channels(cost(between(ends.a, ends.b, three)[0], block.sums));
    return ends;
}

// The weighted sums of the texels beyond a cut, then their weight.
fn past(block: ColorBlock, along: Plane, cut: f32) -> vec4<f32> {
    let weights = where_above(along, cut, block.weights, filled(0.0));
    return vec4(inner(weights, block.t.r), inner(weights, block.t.g), inner(weights, block.t.b), total(weights));
}

// A move is four words of signed bytes: the cuts and the span, the same for smooth blocks, then each
// endpoint's shake, with the three-colour flag after the first.
fn try_move(block: ColorBlock, best: Ends, at: u32) -> Ends {
    let head = signed_bytes(tables[at + u32(block.is_smooth)]);
    var a = best.a;
    var b = best.b;
    var asks_three = false;
    if MAY_CLEAR || ROUNDS == 3u {
        let shake = signed_bytes(tables[at + 2u]);
        let reach = floor(peak(b - a) * (11.0 / 64.0) + 8.0) * 0.0625;
        a = floor(a + reach * vec3<f32>(shake.rgb));
        b = floor(b + reach * vec3<f32>(signed_bytes(tables[at + 3u]).rgb));
        asks_three = shake.w != 0;
    }
    // Shaken endpoints are at most 411 apart in a channel, so projections stay below 2^23.
    var axis = (b - a) * CHANNEL_WEIGHTS;
    axis = select(axis, block.widest, head.w == SPAN_WIDEST || (head.w == SPAN_TEXELS && peak(axis) == 0.0));
    let along = project(block.t, axis);
    let extent = select(extent_of(along, block.weights), vec2(dot(a, axis), dot(b - a, axis)), head.w == SPAN_ENDS);

    let three = MAY_CLEAR && (block.clear != 0u || asks_three || (best.three && head.w == SPAN_ENDS));
    let places = head.xyz + select(vec3(0), vec3(THREE_COLOR_INSET, 0, -THREE_COLOR_INSET), three);
    let cuts = extent.x + vec3<f32>((i32(extent.y) * places) >> vec3(6u));
    let first = past(block, along, cuts.x);
    let second = past(block, along, cuts.y);
    let third = past(block, along, cuts.z);
    return refit(block, mat4x4(block.sums - first, first - second, second - third, third), three);
}
