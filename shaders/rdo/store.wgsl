// The last pass, with one invocation for each block. It copies a part from the board to the output.

#import io/tile
#import rdo/board
#import {SOURCE}

#const SLOT: u32
#const IS_BC7: bool

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < block_count() {
        store_sub_block(id.x, SLOT, board[id.x].bits.xy);
        if IS_BC7 {
            store_sub_block(id.x, 1u, board[id.x].bits.zw);
        }
    }
}
