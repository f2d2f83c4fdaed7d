// Reads the blocks that the optimiser starts from.

#import rdo/line
#import {SOURCE}

// The sub-block that holds the part, unless the part is the whole block.
#const SLOT: u32

// A part as the encoder made it.
fn encoded_bits(at: u32) -> vec4<u32> {
    if IS_WHOLE {
        return vec4(load_encoded(at, 0u), load_encoded(at, 1u));
    }
    return vec4(load_encoded(at, SLOT), 0u, 0u);
}
