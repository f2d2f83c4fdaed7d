// The last pass, with one invocation for each block. It copies a part from the scratch buffer to
// the output.

#import io/tile
#import rdo/scratch
#import {SOURCE}

#const SLOT: u32
#const IS_WHOLE: bool

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        store_sub_block(id.x, SLOT, scratch[id.x].bits.xy);
        if IS_WHOLE {
            store_sub_block(id.x, 1u, scratch[id.x].bits.zw);
        }
    }
}
