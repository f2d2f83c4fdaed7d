// A checksum of one sub-block, which the invocation that made it stores beside it.

// `at` is the sub-block's place in its tile. Every step can be undone, so no change to one of the
// two words leaves the seal as it was.
fn seal(bits: vec2<u32>, at: u32) -> u32 {
    let first = (bits.x + at) * 0x9e3779b1u;
    let second = ((first ^ (first >> 15u)) + bits.y) * 0x85ebca6bu;
    return second ^ (second >> 13u);
}
