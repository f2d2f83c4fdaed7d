// Gives new hints to the UASTC blocks that have changed. It is a pass in which the invocation of a
// ring's first block does the ring.
//
// Blocks that share their endpoints share their hints too, since those lie in the same run of bytes.
// The hints are chosen for the first block of the ring.

#import io/tile
#import rdo/encoded
#import rdo/scratch
#import uastc/hints/block
#import uastc/modes
#import {SOURCE}

fn renew_hints(first: u32) {
    let bits = add_hints(load_block(first), scratch[first].bits);
    let mask = hint_mask(load_mode(mode_of(bits)));
    var number = first;
    loop {
        scratch[number].bits.x = (scratch[number].bits.x & ~mask) | (bits.x & mask);
        continuing {
            number = next_in_ring(ENDS, number);
            break if number == first;
        }
    }
}

// Shader only.

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() && scratch[id.x].links[ENDS] >= FIRST_IN_RING {
        let bits = scratch[id.x].bits;
        if mode_of(bits) != SOLID && any(bits != encoded_bits(id.x)) {
            renew_hints(id.x);
        }
    }
}
