// Encodes a block in one mode, with a given partition or rotation.

#import bc7/modes
#import bc7/pack
#import bc7/partitions
#import bc7/rules
#import lines/ends
#import lines/fit
#import lines/line
#import lines/metric
#import plane
#import texels

// Whether the modes of this pass store alpha.
#const HAS_ALPHA: bool

struct Encoded {
    fields: Fields,
    error: i32,
}

// Encodes a mode in which all channels of a texel share one index.
fn encode_subsets(t: Texels, inside: Inside, variant: u32, mode: Mode, effort: Effort) -> Encoded {
    let shape = load_partition(mode.subsets, variant);
    let seen = find_visibility(t.a);
    var line = Line();
    line.inside = inside;
    line.importance = seen.importance;
    line.mean_importance = seen.mean;
    line.ends_in_alpha = HAS_ALPHA;
    line.rules = Rules(mode.color_bits + mode.parity_bits, mode.parity_bits * (2u - mode.parity_is_shared));
    line.top = f32((1u << mode.index_bits.x) - 1u);
    line.has_alpha = HAS_ALPHA;
    var out = Encoded();
    if HAS_ALPHA {
        line.values = t;
        line.weights = WEIGHTS;
    } else {
        line.first = 1u;
        line.values = Texels(filled(0.0), t.r, t.g, t.b);
        line.weights = vec4(0, WEIGHTS.rgb);
        out.error = opaque_error(t.a, inside);
    }
    out.fields.variant = variant;
    out.fields.anchors = shape.anchors.yz;
    var subset = 0u;
    loop {
        line.members = inside_plane(shape.masks[subset]);
        line.fitted = line.members;
        line.pins = find_pins(t.a, line.members, HAS_ALPHA);
        let fit = orient(line, fit_line(line, effort), mode.index_bits.x, shape.anchors[subset]);
        let ends = select(join_ends(fit.ends).yzwx, join_ends(fit.ends), HAS_ALPHA);
        out.error += fit.error;
        out.fields.rows |= fit.rows;
        out.fields.first = select(out.fields.first, ends, subset == 0u);
        out.fields.second = select(out.fields.second, ends, subset == 1u);
        out.fields.third = ends;
        continuing {
            subset++;
            break if subset == mode.subsets;
        }
    }
    return out;
}

// The same for modes 4 and 5. The variant is the rotation, with the index selection above it.
fn encode_planes(t: Texels, inside: Inside, variant: u32, mode: Mode, effort: Effort) -> Encoded {
    let rotation = variant & 3u;
    let is_rotated = rotation > 0u;
    let is_swapped = variant > 3u;
    let index_bits = select(mode.index_bits, mode.index_bits.yx, is_swapped);
    // A rotated line includes alpha, which must come last. So alpha takes blue's place, and blue
    // takes that of the channel that was rotated out.
    let trades = vec2(rotation) == vec2(1u, 2u);
    let colors = select(WEIGHTS.rg, WEIGHTS.bb, trades);
    let seen = find_visibility(t.a);

    var line = Line();
    line.inside = inside;
    line.first = 1u;
    line.has_alpha = true;
    line.values = Texels(filled(0.0), either(t.r, t.b, trades.x), either(t.g, t.b, trades.y), either(t.b, t.a, is_rotated));
    line.members = filled(1.0);
    // A line with alpha in it must be fitted to all texels.
    line.fitted = either(seen.visible, line.members, is_rotated || !BY_ALPHA);
    line.importance = seen.importance;
    line.mean_importance = seen.mean;
    line.ends_in_alpha = is_rotated;
    line.weights = vec4(0, colors, select(WEIGHTS.b, WEIGHTS.a, is_rotated));
    line.rules.bits = mode.color_bits;
    line.top = f32((1u << index_bits.x) - 1u);
    line.pins = find_pins(line.values.a, line.members, is_rotated);
    let own = either(either(t.a, t.r, trades.x), either(t.g, t.b, rotation == 3u), rotation >= 2u);
    let three = orient(line, fit_line(line, effort), index_bits.x, 0u);

    line.first = 3u;
    line.values = Texels(filled(0.0), filled(0.0), filled(0.0), own);
    line.fitted = line.members;
    line.ends_in_alpha = !is_rotated;
    line.weights = vec4(0, 0, 0, WEIGHTS.argb[rotation]);
    line.rules.bits = mode.alpha_bits;
    line.top = f32((1u << index_bits.y) - 1u);
    line.pins = find_pins(own, line.members, !is_rotated);
    let one = orient(line, fit_line(line, effort), index_bits.y, 0u);

    var fields = Fields();
    let ends = join_ends(three.ends).yzw;
    fields.variant = variant;
    fields.first = vec4(select(select(ends, ends.zyx, trades.x), ends.xzy, trades.y), join_ends(one.ends).w);
    fields.rows = select(three.rows, one.rows, is_swapped);
    fields.second_rows = select(one.rows, three.rows, is_swapped);
    return Encoded(fields, three.error + one.error);
}
