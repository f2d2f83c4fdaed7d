// Makes a candidate from an earlier part, and finds its exact error.

#import plane
#import rdo/bits
#import rdo/line
#import rdo/refit
#import rdo/reindex
#import rdo/target
#import {PART}

// src/format/rdo/tuning.rs explains the moves. A part tries the first `MOVES` of them.
#const COPY: u32
#const REFIT: u32
#const REINDEX: u32
#const STAY: u32
#const MOVES: u32

struct Candidate {
    error: i32,
    bits: vec4<u32>,
}

// Invocations with different moves diverge only in the fit. Each step reloads the texels of block
// `number`, which saves registers.
fn try_move(number: u32, how: u32, bits: vec4<u32>) -> Candidate {
    var line = unpack_line(bits);
    if MOVES > REFIT && how == REFIT {
        let goal = load_target(number);
        line = refit(goal, line, find_moments(goal, line));
    }
    if MOVES > REINDEX && how == REINDEX {
        let goal = load_target(number);
        if PUNCH_THROUGH {
            line.levels = where_above(goal.t.a, 0.0, filled(0.0), filled(BLACK));
        }
        line = reindex(line, project_texels(goal, line));
    }
    let is_valid = how == COPY || (can_refit(bits) && is_sound(line));
    let made = select(pack_line(line), bits, how == COPY);
    let error = judge(load_target(number), load_standard(number), decode_part(made));
    return Candidate(select(FORBIDDEN, error, is_valid), made);
}
