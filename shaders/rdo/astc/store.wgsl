// The last pass, with one invocation for each block. It copies the block from the scratch buffer to
// the output.

#import io/tile
#import rdo/astc/scratch
#import {SOURCE}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        store_block(id.x, scratch[id.x].bits);
    }
}
