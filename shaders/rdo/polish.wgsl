// Lloyd's centroid step: endpoints or indices that several parts share are fitted to all of them.
// It is a pass for each kind of ring, in which the invocation of a ring's first part does the ring.
//
// The shared bytes were fitted to the first part alone. Changing them in every part at once keeps
// each LZ match, so the error falls and the packed size stays.

#import io/tile
#import rdo/bits
#import rdo/scratch
#import rdo/line
#import rdo/refit
#import rdo/reindex
#import rdo/target
#import {PART}

// `ENDS` or `LEVELS`.
#const RING: u32
// The parts of a ring that its centroid is found from.
#const MEMBERS: u32

// Fits the endpoints or the levels that a ring shares to up to `MEMBERS` of its parts, and returns
// the first part's line with them.
fn find_centroid(first: u32) -> Line {
    var sums: Moments;
    var projection: Projection;
    var number = first;
    var count = 0u;
    loop {
        let goal = load_target(number);
        let line = unpack_line(scratch[number].bits);
        let weight = (scratch[number].care + 7) >> 3u;
        if RING == ENDS {
            let own = find_moments(goal, line);
            sums.n += own.n * weight;
            sums.k += own.k * weight;
            sums.kk += own.kk * weight;
            sums.r += own.r * weight;
            sums.kr += own.kr * weight;
        } else {
            let own = project_texels(goal, line);
            projection.joint = add_places(projection.joint, own.joint, weight);
            projection.lone = add_places(projection.lone, own.lone, weight);
        }
        continuing {
            number = next_in_ring(RING, number);
            count++;
            break if number == first || count == MEMBERS;
        }
    }
    let centroid = unpack_line(scratch[first].bits);
    if RING == ENDS {
        return refit(load_target(first), centroid, sums);
    }
    return reindex(centroid, projection);
}

// Gives a part's line the centroid's endpoints or levels, whichever the ring shares.
fn adopt(line: Line, centroid: Line) -> Line {
    var adopted = line;
    if RING == ENDS {
        adopted.a = centroid.a;
        adopted.b = centroid.b;
    } else {
        adopted.levels = centroid.levels;
        adopted.lone_levels = centroid.lone_levels;
    }
    return adopted;
}

// Gives a ring its centroid, if every part can take it and their error falls.
fn polish_ring(first: u32) {
    let centroid = find_centroid(first);
    let packed = pack_line(centroid);
    if !is_sound(centroid) || all(packed == scratch[first].bits) {
        return;
    }
    var change = 0;
    var is_allowed = true;
    var number = first;
    loop {
        // The lines are packed between uses, which saves registers.
        let adopted = adopt(unpack_line(scratch[number].bits), unpack_line(packed));
        let made = pack_line(adopted);
        let can_pack = is_sound(adopted);
        let goal = load_target(number);
        let standard = load_standard(number);
        let error = judge(goal, standard, decode_part(made));
        let rise = error - find_error(goal, standard, decode_part(scratch[number].bits));
        is_allowed = error < FORBIDDEN && can_pack;
        change += clamp((rise >> 6u) * standard.care, -(1 << 19u), 1 << 19u);
        continuing {
            number = next_in_ring(RING, number);
            break if number == first || !is_allowed;
        }
    }
    if is_allowed && change < 0 {
        loop {
            scratch[number].bits = pack_line(adopt(unpack_line(scratch[number].bits), unpack_line(packed)));
            continuing {
                number = next_in_ring(RING, number);
                break if number == first;
            }
        }
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= block_count() {
        return;
    }
    let link = scratch[id.x].links[RING];
    if link >= FIRST_IN_RING && link != (id.x | FIRST_IN_RING) {
        if can_refit(scratch[id.x].bits) {
            polish_ring(id.x);
        }
    }
}
