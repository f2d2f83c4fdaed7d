//! Gives a block the candidate of least error plus price times bits.
//!
//! A finalist's cost counts as no less than a floor that comes from the screen's estimate. So a
//! shader can try all finalists at once, and the CPU can skip those whose floor is too high, with
//! the same result.

use fearless_simd::{i32x16, prelude::*};

use super::chunk::Chunk;
use super::pack::replace_weights;
use super::reindex::{Decimator, reindex};
use super::screen::{NO_ENTRY, ROW_BITS};
use super::survey::Survey;
use super::target::{Goal, error_of};
use crate::cpu::astc::decode::block::{OpenBlock, Workspace, draw};
use crate::cpu::astc::decode::tables::Tables;
use crate::cpu::lanes::stage;
use crate::format::EncodeParams;
use crate::format::astc::ise::Range;
use crate::format::rdo::astc::{AstcPlan, COPY_BITS, FORBIDDEN, REINDEX_BITS, STAY_BITS};
use crate::format::rdo::tuning::COLUMNS;

/// A candidate's key is its cost, with its column in these bits, plus 16 for a reindex.
const CHOICE_BITS: i32 = 31;

/// What the search works with, from one block to the next.
pub(super) struct Search {
    pub tables: &'static Tables,
    pub plan: AstcPlan,
    pub goal: Goal,
    pub work: Workspace,
    decimator: Decimator,
}

/// How many blocks back the finalist of a column is.
#[inline(always)]
fn distance_of(key: i32, column: usize) -> usize {
    COLUMNS * ((key & ROW_BITS) as usize + 1) - column
}

/// The least error that a finalist is charged. `own` is the block's error before RDO.
#[inline(always)]
fn find_floor(is_copy: bool, key: i32, own: i32) -> i32 {
    let estimate = (key & !ROW_BITS).min(FORBIDDEN / 4);
    if is_copy { own.max(4 * estimate) } else { own + estimate / 4 }
}

/// The estimated bits of a move with an earlier block, or `None` if that does not allow it.
#[inline(always)]
fn count_bits(is_copy: bool, earlier: Option<&OpenBlock>, distance: usize) -> Option<i32> {
    let bits = match earlier.map(|it| it.header) {
        _ if is_copy => COPY_BITS,
        Some(it) if it.partitions == 1 => REINDEX_BITS + it.weight_bits.next_multiple_of(8) as i32,
        _ => return None,
    };
    Some(bits + distance.ilog2() as i32)
}

/// Chooses for a block whose goal is loaded. `keys` are those of its finalists.
#[inline(always)]
pub(super) fn select_block<S: Simd>(
    simd: S,
    Search { tables, plan, goal, work, decimator }: &mut Search,
    chunk: &mut Chunk,
    blocks: &mut [[u8; 16]],
    (number, &Survey { price, own, .. }): (usize, &Survey),
    keys: &[i32; COLUMNS],
) {
    let batches = tables.places.len();
    let texels_of = |number: usize| number * batches..(number + 1) * batches;
    let (mut best, mut stored) = ((own + price * STAY_BITS) & !CHOICE_BITS, None);
    let earlier_of = |column: usize| number - distance_of(keys[column], column);
    let mut chosen = number;
    for is_copy in [true, false] {
        let (mut floors, mut rates) = ([i32::MAX; COLUMNS], [0; COLUMNS]);
        for column in (0..COLUMNS).filter(|&column| keys[column] < NO_ENTRY) {
            let earlier = earlier_of(column);
            if let Some(bits) =
                count_bits(is_copy, chunk.opened[earlier].as_ref(), number - earlier)
            {
                rates[column] = price * bits;
                let floor = find_floor(is_copy, keys[column], own) + rates[column];
                floors[column] =
                    floor & !CHOICE_BITS | (column + COLUMNS * usize::from(!is_copy)) as i32;
            }
        }
        let mut floors = i32x16::load_array(simd, floors);
        loop {
            let floor = floors.reduce_min();
            if floor >= best {
                break;
            }
            floors = floors.simd_eq(floor).select(i32x16::splat(simd, i32::MAX), floors);
            let column = floor as usize % COLUMNS;
            let earlier = earlier_of(column);
            let weights = chunk.opened[earlier].as_ref().filter(|_| !is_copy).map(|open| {
                stage!(simd, {
                    let weights = reindex(simd, (tables, plan, goal), open, (decimator, work));
                    draw(simd, tables, plan.is_srgb, open, work);
                    weights
                })
            });
            let texels =
                if is_copy { &chunk.decoded[texels_of(earlier)] } else { &work.texels[..batches] };
            let error = error_of(simd, plan, goal, texels);
            let key = floor.max((error + rates[column]) & !CHOICE_BITS | floor & CHOICE_BITS);
            if error < FORBIDDEN && key < best {
                (best, chosen, stored) = (key, earlier, weights);
                if is_copy {
                    chunk.decoded.copy_within(texels_of(earlier), texels_of(number).start);
                } else {
                    chunk.decoded[texels_of(number)].copy_from_slice(&work.texels[..batches]);
                }
            }
        }
    }
    (blocks[number], chunk.opened[number]) = (blocks[chosen], chunk.opened[chosen]);
    if let (Some(stored), Some(OpenBlock { header, .. })) = (stored, chunk.opened[number]) {
        let count = (header.grid[0] * header.grid[1]) << u8::from(header.lone_channel.is_some());
        let values = &stored[..count.into()];
        blocks[number] = replace_weights(blocks[number], Range(header.weight_range), values);
    }
}

// CPU only.

impl Search {
    pub fn new(params: &EncodeParams) -> Self {
        let footprint = params.format.footprint();
        Self {
            tables: Tables::of(footprint),
            plan: AstcPlan::new(params),
            goal: Goal::default(),
            work: Workspace::new(),
            decimator: Decimator::new(footprint),
        }
    }
}
