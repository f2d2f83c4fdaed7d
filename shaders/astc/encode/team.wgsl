// A large block does not fit one invocation's registers, so a *team* of invocations shares it. A
// workgroup has 64 invocations, and so several teams.
//
// Each lane of a team takes every `TEAM`th texel, weight or pattern. The functions here then give
// all its lanes the sum or the least of what they found. All are exact, so the size of a team does
// not change the result. They have barriers, so the whole workgroup must call them together.
//
// FXC takes a value to vary if a loop that differs between lanes branches on it. So such a loop
// only ever selects on the counter or the bound of a loop that has a barrier.

#import astc/encode/arithmetic
#import io/tile

#const TEAM: u32

const TEAMS = 64u / TEAM;

var<private> team: u32;
var<private> lane: u32;

var<workgroup> team_values: array<vec4<f32>, 64>;
var<workgroup> team_keys: array<i32, 64>;
var<workgroup> group_word: u32;

// Returns the team's block. A team past the last block repeats it, and must store nothing.
fn join_team(group: u32, invocation: u32) -> u32 {
    team = invocation / TEAM;
    lane = invocation % TEAM;
    return min(group * TEAMS + team, block_count() - 1u);
}

fn has_block(group: u32) -> bool {
    return group * TEAMS + team < block_count();
}

fn team_sum(own: vec4<f32>) -> vec4<f32> {
    team_values[team * TEAM + lane] = own;
    workgroupBarrier();
    var sum = vec4(0.0);
    for (var i = 0u; i < TEAM; i++) {
        sum += team_values[team * TEAM + i];
    }
    workgroupBarrier();
    return sum;
}

fn team_least(own: vec4<f32>) -> vec4<f32> {
    team_values[team * TEAM + lane] = own;
    workgroupBarrier();
    var least = own;
    for (var i = 0u; i < TEAM; i++) {
        least = min(least, team_values[team * TEAM + i]);
    }
    workgroupBarrier();
    return least;
}

fn team_least_key(own: i32) -> i32 {
    team_keys[team * TEAM + lane] = own;
    workgroupBarrier();
    var least = own;
    for (var i = 0u; i < TEAM; i++) {
        least = min(least, team_keys[team * TEAM + i]);
    }
    workgroupBarrier();
    return least;
}

// Takes the least key out of the lanes' sorted lists, from every list that has it.
fn take_leader(leaders: ptr<function, vec4<i32>>) -> i32 {
    let least = team_least_key((*leaders).x);
    *leaders = select(*leaders, vec4((*leaders).yzw, NO_KEY), (*leaders).x == least);
    return least;
}

// The bits that any team sets. The result is uniform, so a barrier may depend on it.
fn group_bits(own: u32) -> u32 {
    team_keys[team * TEAM + lane] = i32(own);
    workgroupBarrier();
    if team + lane == 0u {
        var bits = 0;
        for (var i = 0u; i < TEAMS; i++) {
            bits |= team_keys[i * TEAM];
        }
        group_word = u32(bits);
    }
    return workgroupUniformLoad(&group_word);
}
