//! Packs endpoints and indices into the 128 bits of a block.

use fearless_simd::prelude::*;

use crate::cpu::lanes::{Int, Short, each, int};
use crate::cpu::lines::polish::Fit;
use crate::cpu::pairs::{Plane, both, dot, first, pair, swapped};
use crate::format::bc7::modes::{MODES, Parity};

/// A block's fields, as the format orders them.
pub(super) struct Fields<S: Simd> {
    /// The partition, or the rotation with the index selection above it.
    pub variant: Int<S>,
    /// What the two endpoints decode to, by subset and channel.
    pub ends: [[Short<S>; 4]; 3],
    /// The indices, and the second indices.
    pub indices: [Plane<S>; 2],
    /// The anchors of the second and the third subset, or 0.
    pub anchors: [Int<S>; 2],
}

/// Reverses a line if its anchor's index has the top bit set, since that bit is not stored.
#[inline(always)]
pub(super) fn orient<S: Simd, const N: usize>(
    fit: &mut Fit<S, N>,
    top: Int<S>,
    anchor: Option<Int<S>>,
) {
    let top = both::<S>(top);
    let reverses: Short<S> = match anchor {
        None => first::<S>(fit.indices[0].simd_gt(top >> 1).to_vector()),
        Some(anchor) => {
            let anchor = both::<S>(anchor);
            let mut index = pair(top.token(), 0, 0);
            for i in 0..8 {
                let texels = pair(top.token(), 2 * i as i16, 2 * i as i16 + 1);
                index |= fit.indices[i] & anchor.simd_eq(texels).to_vector();
            }
            (index | swapped::<S>(index)).simd_gt(top >> 1).to_vector()
        }
    };
    fit.indices = each!(i in 8 => fit.indices[i] ^ reverses & top);
    fit.ends = each!(c in N => fit.ends[c] ^ reverses & (fit.ends[c] ^ swapped::<S>(fit.ends[c])));
}

struct Writer<S: Simd> {
    words: [Int<S>; 4],
    at: u32,
}

/// Appends a value that has no bits above the lowest `bits`.
#[inline(always)]
fn put<S: Simd>(writer: &mut Writer<S>, value: Int<S>, bits: u32) {
    let (word, shift) = (writer.at as usize / 32, writer.at % 32);
    if bits > 0 {
        writer.words[word] |= value << shift;
    }
    if shift + bits > 32 {
        writer.words[word + 1] |= (value.cast_unsigned() >> (32 - shift)).cast_signed();
    }
    writer.at += bits;
}

/// Appends the two halves of a pair, each of `bits` bits.
#[inline(always)]
fn put_pair<S: Simd>(writer: &mut Writer<S>, values: Short<S>, bits: u32) {
    put(writer, dot::<S>(values, pair(values.token(), 1, 1 << bits)), 2 * bits);
}

/// Appends 16 indices, without the top bits of the anchors.
#[inline(always)]
fn put_indices<S: Simd>(writer: &mut Writer<S>, indices: &Plane<S>, bits: u32, anchors: &[Int<S>]) {
    let simd = indices[0].token();
    let (one, width) = (int(simd, 1), 8 * bits as i32);
    let [mut low, mut high] = each!(half in 2 => {
        let [a, b, c, d] = each!(i in 4 => indices[4 * half + i]);
        let places = pair(simd, 1, 1 << bits);
        dot::<S>(a | b << (2 * bits), places) | dot::<S>(c | d << (2 * bits), places) << (4 * bits)
    });
    // The later anchor goes first, so that the earlier one stays where it is.
    for turn in 0..anchors.len() {
        let (a, b) = (anchors[0], anchors[anchors.len() - 1]);
        let gap = (if turn == 0 { a.max(b) } else { a.min(b) } + 1) * bits as i32 - 1;
        let kept = [(one << gap.min(width)) - 1, (one << (gap - width).max(0)) - 1];
        low = low & kept[0] | (low >> 1 | (high & 1) << (8 * bits - 1)) & !kept[0];
        high = high & kept[1] | high >> 1 & !kept[1];
    }
    put(writer, low & ((1 << (bits - 1)) - 1), bits - 1);
    put(writer, (low.cast_unsigned() >> bits).cast_signed(), 7 * bits);
    put(writer, high, 8 * bits - anchors.len() as u32);
}

#[inline(always)]
pub(super) fn pack<S: Simd, const MODE: usize>(fields: &Fields<S>) -> [Int<S>; 4] {
    let (simd, mode) = (fields.variant.token(), MODES[MODE]);
    let subsets = mode.subsets as usize;
    let writer = &mut Writer::<S> { words: [int(simd, 0); 4], at: 0 };
    put(writer, int(simd, 1 << MODE), MODE as u32 + 1);
    put(writer, fields.variant, mode.partition_bits + mode.rotation_bits + mode.selection_bits);
    // The compiler would keep these as loops, and every shift would then be found at run time.
    macro_rules! unrolled {
        ($i:ident in [$($value:literal),+] => $body:expr) => {{
            $({ let $i: usize = $value; $body })+
        }};
    }
    unrolled!(c in [0, 1, 2, 3] => unrolled!(subset in [0, 1, 2] => {
        let bits = if c < 3 { mode.color_bits } else { mode.alpha_bits };
        if subset < subsets && bits > 0 {
            put_pair(writer, fields.ends[subset][c] >> (8 - bits), bits);
        }
    }));
    unrolled!(subset in [0, 1, 2] => if subset < subsets && mode.parity != Parity::None {
        let parity = fields.ends[subset][0] >> (7 - mode.color_bits) & 1;
        if mode.parity == Parity::Each {
            put_pair(writer, parity, 1);
        } else {
            put(writer, parity.bitcast::<Int<S>>() & 1, 1);
        }
    });
    put_indices(writer, &fields.indices[0], mode.index_bits, &fields.anchors[..subsets - 1]);
    if mode.second_index_bits > 0 {
        put_indices(writer, &fields.indices[1], mode.second_index_bits, &[]);
    }
    writer.words
}

// CPU only.

impl<S: Simd> Fields<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (zero, zeros) = (int(simd, 0), pair(simd, 0, 0));
        Self { variant: zero, ends: [[zeros; 4]; 3], indices: [[zeros; 8]; 2], anchors: [zero; 2] }
    }
}
