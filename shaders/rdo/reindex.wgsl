// Chooses new levels for a line's endpoints, by projecting the texels onto it.

#import exact
#import plane
#import rdo/line
#import rdo/target

// How far along the line each texel is, as a fraction of `extent`.
struct Places {
    rows: array<vec4<i32>, 4>,
    extent: i32,
}

// For the shared levels, and for those of the lone channel.
struct Projection {
    joint: Places,
    lone: Places,
}

// The projections of several parts may be added, which averages them.
fn project_texels(goal: Goal, line: Line) -> Projection {
    let pull = vec4<f32>(line.b - line.a) * WEIGHTS * used_channels();
    let lone_pull = select(vec4(0.0), pull, lone_channel(line));
    return Projection(find_places(goal, line, pull - lone_pull), find_places(goal, line, lone_pull));
}

// Gives each texel that is on the line the nearest level.
fn reindex(line: Line, projection: Projection) -> Line {
    var fitted = line;
    fitted.levels = nearest_levels(projection.joint, line.tops.x);
    if HAS_HOLES {
        fitted.levels = where_above(line.levels, BLACK, fitted.levels, line.levels);
    }
    if IS_WHOLE {
        fitted.lone_levels = nearest_levels(projection.lone, line.tops.y);
    }
    return fitted;
}

// Shader only.

fn find_places(goal: Goal, line: Line, pull: vec4<f32>) -> Places {
    let start = vec4<f32>(line.a);
    var p = (goal.t.r - filled(start.r)) * pull.r;
    if CHANNELS > 1u {
        p += (goal.t.g - filled(start.g)) * pull.g + (goal.t.b - filled(start.b)) * pull.b;
    }
    if CHANNELS > 3u {
        p += (goal.t.a - filled(start.a)) * pull.a;
    }
    let rows = array(vec4<i32>(p[0]), vec4<i32>(p[1]), vec4<i32>(p[2]), vec4<i32>(p[3]));
    return Places(rows, i32(dot(vec4<f32>(line.b - line.a), pull)));
}

fn add_places(sum: Places, more: Places, weight: i32) -> Places {
    let rows = array(
        sum.rows[0] + more.rows[0] * weight,
        sum.rows[1] + more.rows[1] * weight,
        sum.rows[2] + more.rows[2] * weight,
        sum.rows[3] + more.rows[3] * weight,
    );
    return Places(rows, sum.extent + more.extent * weight);
}

fn nearest_levels(places: Places, top: i32) -> Plane {
    var first = nearest_row(places.rows[0], places.extent, top);
    if IS_WHOLE {
        // The first texel's level has no top bit.
        first.x = min(first.x, f32(top >> 1u));
    }
    return Plane(
        first,
        nearest_row(places.rows[1], places.extent, top),
        nearest_row(places.rows[2], places.extent, top),
        nearest_row(places.rows[3], places.extent, top),
    );
}

fn nearest_row(row: vec4<i32>, extent: i32, top: i32) -> vec4<f32> {
    let shift = u32(max(firstLeadingBit(max(extent, 1)) - 15, 0));
    let along = vec4<f32>(clamp(row, vec4(0), vec4(extent)) >> vec4(shift));
    let whole = f32(max(extent >> shift, 1));
    return divide(along * f32(2 * top) + whole, 2.0 * whole);
}
