// The optimal endpoints of an interpolated half: tries every pair that the bounds leave open.
// docs/alpha.md proves that they close no pair that could win.
//
// Blocks leave very different numbers of pairs open. So one invocation finds each block's bounds,
// and then the whole workgroup shares the pairs of one block after another.

// A block in one mode: the ends that can reach the error of the best pair so far.
struct Window {
    highest_low: f32,
    lowest_high: f32,
    widest: f32,
}

struct Task {
    values: Plane,
    // 0 for a block that needs no search.
    real: u32,
    windows: array<Window, 2>,
}

var<workgroup> tasks: array<Task, GROUP_BLOCKS>;
var<workgroup> ranks: array<atomic<u32>, GROUP_BLOCKS>;

// The least wins: by error, then the narrowest, then eight values before six, then the lowest.
fn rank(pair: Pair) -> u32 {
    let ends = (pair.high - pair.low) * 512.0 + select(0.0, 256.0, pair.steps == 5.0) + pair.low;
    return (u32(min(pair.error, 32767.0)) << 17u) | u32(ends);
}

fn unrank(bits: u32) -> Pair {
    let low = f32(bits & 255u);
    return Pair(low, low + f32((bits >> 9u) & 255u), select(7.0, 5.0, (bits & 256u) != 0u), f32(bits >> 17u));
}

fn window(block: RampBlock, steps: f32, limit: f32, widest: f32) -> Window {
    let cap = caps(block, steps);
    let squares = product(cap, cap);
    let low = least(where_above(squares, limit, block.values, filled(255.0)));
    let high = greatest(where_above(squares, limit, block.values, filled(0.0)));
    // The half keeps an inexact root from falling short of an integer.
    let reach = floor(sqrt(limit + 0.5));
    // Only eight values can leave 0 or 255 among these, and then an end must be on it.
    return Window(select(low + reach, 0.0, low == 0.0), select(high - reach, 255.0, high == 255.0), widest);
}

// The invocations form an 8 by 8 tile of low ends and widths, and step it over the window.
fn scan(task: u32, mode: u32, place: vec2<f32>) {
    let open = tasks[task].windows[mode];
    let steps = 7.0 - 2.0 * f32(mode);
    let values = tasks[task].values;
    let cap = caps(ramp_block(values, tasks[task].real), steps);
    var best = atomicLoad(&ranks[task]);
    let narrowest = max(open.lowest_high - open.highest_low, 1.0 - f32(mode));
    for (var width = narrowest + place.y; width <= open.widest; width += 8.0) {
        let last = min(open.highest_low, 255.0 - width);
        for (var low = max(open.lowest_high - width, 0.0) + place.x; low <= last; low += 8.0) {
            let error = ramp_error(values, cap, vec3(low, width, steps));
            best = min(best, rank(Pair(low, low + width, steps, error)));
        }
    }
    atomicMin(&ranks[task], best);
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = group.x * GROUP_BLOCKS + lane;
    let owner = lane < GROUP_BLOCKS && index < block_count();
    if lane < GROUP_BLOCKS {
        tasks[lane].real = 0u;
    }
    if owner {
        let loaded = load_block(index);
        let block = ramp_block(ramp_values(prepare(loaded)), loaded.real);
        if block.least == block.greatest {
            store_half(index, RAMP_HALF, fit_ramp(block.values));
        } else {
            let best = search_ramp(block);
            let widths = widest(block, best);
            let windows = array(window(block, 7.0, best.error, widths.x), window(block, 5.0, best.error, widths.y));
            tasks[lane] = Task(block.values, loaded.real, windows);
            atomicStore(&ranks[lane], rank(best));
        }
    }
    workgroupBarrier();
    for (var job = 0u; job < 2u * GROUP_BLOCKS; job++) {
        if tasks[job / 2u].real != 0u {
            scan(job / 2u, job % 2u, vec2(f32(lane % 8u), f32(lane / 8u)));
        }
    }
    workgroupBarrier();
    if owner && tasks[lane].real != 0u {
        store_half(index, RAMP_HALF, ramp_codes(tasks[lane].values, unrank(atomicLoad(&ranks[lane]))));
    }
}
