// Fits one candidate: a whole block, or a block in one partition.

#import bc6h/endpoints
#import bc6h/indices
#import bc6h/line
#import bc6h/load
#import bc6h/subset
#import bc7/partitions
#import plane
#import tables

// Where `tables` has a float for each round. src/format/bc6h/effort.rs explains them.
#const SLACKS: u32

// All that a block stores, before its bits are laid out.
struct Candidate {
    error: i32,
    // As in `Quantized`.
    mode: u32,
    fields: vec3<u32>,
    shape: u32,
    // The indices of the first eight texels and of the last, with all their bits.
    indices: vec2<u32>,
}

// A candidate that any other beats.
fn no_candidate() -> Candidate {
    return Candidate(0x7fffffff, 0u, vec3(0u), 0u, vec2(0u));
}

// The one with less error, or the first of two equal ones.
fn better(first: Candidate, second: Candidate) -> Candidate {
    if second.error < first.error {
        return second;
    }
    return first;
}

fn join_indices(subset: Subset, indices: Plane) -> vec2<u32> {
    let rows = digits(indices, subset.last + 1.0);
    return rows.xz | (rows.yw << vec2(select(12u, 16u, subset.last == 15.0)));
}

// Fits a line to each subset of the partition `shape`. Then each round quantises the lines, chooses
// indices for what they decode to, and refits them. `effort` is the number of starts and of rounds.
//
// The loops over the subsets move the next one to the front, since an index would take them out of
// registers.
fn fit_candidate(texels: Texels, subsets: u32, shape: u32, effort: vec2<u32>) -> Candidate {
    let masks = select(load_partition(2u, shape).masks.xy, vec2(0xffffu), subsets == 1u);
    var front = make_subset(texels, masks.x, subsets);
    var back = make_subset(texels, masks.y, subsets);
    var lines = array<Line, 2>();
    var s = 0u;
    loop {
        let fitted = fit_line(texels, front, effort.x);
        lines[0] = lines[1];
        lines[1] = fitted;
        continuing {
            swap_subsets(&front, &back);
            s++;
            break if s == subsets;
        }
    }
    var best = no_candidate();
    var turn = 0u;
    loop {
        if subsets == 1u {
            lines[0] = lines[1];
        }
        let stored = quantize(texels, lines, subsets, bitcast<f32>(tables[SLACKS + turn]), subsets == 2u || effort.y > 1u);
        var fitted = Candidate(0, stored.mode, stored.fields, shape, vec2(0u));
        var ends = stored.first;
        s = 0u;
        loop {
            var indices = choose_indices(texels, front, ends);
            // Texel 0 is an anchor, so the top bit of its index must be 0.
            indices[0].x = min(indices[0].x, 0.5 * (front.last - 1.0));
            let fractions = to_fractions(front, indices);
            fitted.error += measure_error(texels, front, ends, fractions);
            fitted.indices |= join_indices(front, indices);
            if turn + 1u < effort.y {
                lines[0] = lines[1];
                lines[1] = refit(texels, front, fractions);
            }
            continuing {
                swap_subsets(&front, &back);
                ends = stored.second;
                s++;
                break if s == subsets;
            }
        }
        best = better(best, fitted);
        continuing {
            turn++;
            break if turn == effort.y;
        }
    }
    return best;
}

// Shader only.

fn swap_subsets(a: ptr<function, Subset>, b: ptr<function, Subset>) {
    let first = *a;
    *a = *b;
    *b = first;
}
