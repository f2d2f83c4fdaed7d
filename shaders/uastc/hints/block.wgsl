// Finds all hints of a block, and writes them into its bits.

#import io/block
#import texels
#import uastc/decode
#import uastc/hints/eac
#import uastc/hints/etc
#import uastc/modes
#import uastc/unpack

// Replaces a block's hints. Both for BC1 are cleared, so that a transcoder fits that from the
// texels.
fn put_hints(bits: vec4<u32>, mode: Mode, color: u32, alpha: u32) -> vec4<u32> {
    let widths = select(vec2(1u, 8u), vec2(2u, 13u), has_bias(mode));
    let hints = ((color & ((1u << widths.y) - 1u)) | (alpha << widths.y)) << widths.x;
    let mask = hint_mask(mode);
    return vec4((bits.x & ~mask) | ((hints << mode.code_bits) & mask), bits.yzw);
}

// Shader only.

// `bits` were made from `block`, and are not solid.
fn add_hints(block: Block, bits: vec4<u32>) -> vec4<u32> {
    let fields = unpack(bits);
    // A transcoder decodes by the linear rules, whatever the texture's tag.
    let rows = decode_fields(fields, false);
    let decoded = load_texels(block_of_rows(rows[0], rows[1], rows[2], rows[3], vec2(4u)));
    let mode = load_mode(fields.mode);
    let alpha = alpha_hints(decoded.a);
    return put_hints(bits, mode, color_hints(load_texels(block), decoded, has_bias(mode)), alpha);
}
