//! Reads blocks from an image. It encodes the flat ones at once, and puts the others in a batch.

use super::batch::Batch;
use super::pack::pack_flat;
use crate::cpu::runs::Run;
use crate::format::astc::tables::MAX_SIDE;

/// Gives the invisible texels the mean colour of the visible, so that no line bends to reach them.
fn hide_invisible(texels: &mut [[u8; 4]]) {
    let mut sums = [0; 4];
    for &[r, g, b, a] in &*texels {
        for (sum, value) in sums.iter_mut().zip([r, g, b, 1]) {
            *sum += u32::from(value) * u32::from(a);
        }
    }
    if sums[3] > 0 {
        let [r, g, b, _] = sums.map(|sum| (sum / sums[3]) as u8);
        texels.iter_mut().filter(|texel| texel[3] == 0).for_each(|texel| *texel = [r, g, b, 0]);
    }
}

// CPU only.

/// Fills a batch from this block of a run on, and returns the number of the next.
#[inline(always)]
pub(super) fn gather(run: &mut Run<'_>, next: usize, batch: &mut Batch) -> usize {
    batch.places.clear();
    batch.has_alpha.clear();
    match run.params.format.footprint().width {
        4 => gather_of::<4>(run, next, batch),
        5 => gather_of::<5>(run, next, batch),
        6 => gather_of::<6>(run, next, batch),
        8 => gather_of::<8>(run, next, batch),
        10 => gather_of::<10>(run, next, batch),
        _ => gather_of::<12>(run, next, batch),
    }
}

/// Past the image, the last column and row go on. Those are smooth, as a weight grid needs.
#[inline(always)]
fn gather_of<const W: usize>(run: &mut Run<'_>, mut next: usize, batch: &mut Batch) -> usize {
    let (image, by_alpha) = (run.image, run.params.weight_by_alpha);
    let (height, total) = (run.params.format.footprint().height, run.blocks.len() / 16);
    while next < total && batch.places.len() < batch.room {
        let (column, row) = run.place(next);
        let line =
            |y: usize| image.row((height * row + y as u32).min(image.height() - 1)).as_chunks().0;
        let mut rows: [_; MAX_SIDE] =
            std::array::from_fn(|y| &line(y)[W * column as usize..image.width() as usize]);
        let last: [[_; W]; MAX_SIDE];
        if rows[0].len() < W {
            last = rows.map(|row| std::array::from_fn(|x| row[x.min(row.len() - 1)]));
            rows = last.each_ref().map(|row| &row[..]);
        }
        let output = run.blocks.as_chunks_mut().0;
        for left in (0..rows[0].len() / W).take(total - next).map(|it| W * it) {
            if batch.places.len() == batch.room {
                break;
            }
            add_block::<W>(&rows[..height as usize], left, by_alpha, batch, (output, next));
            next += 1;
        }
    }
    next
}

/// Takes the block that starts at this column of some rows.
#[inline(always)]
fn add_block<const W: usize>(
    rows: &[&[[u8; 4]]],
    left: usize,
    by_alpha: bool,
    batch: &mut Batch,
    (output, place): (&mut [[u8; 16]], usize),
) {
    let first = u32::from_le_bytes(rows[0][left]);
    let start = batch.places.len() * (W * rows.len()).next_multiple_of(4);
    let texels = &mut batch.texels[start..][..W * rows.len()];
    let (mut any, mut all) = ([0; W], [u32::MAX; W]);
    for (to, row) in texels.as_chunks_mut::<W>().0.iter_mut().zip(rows) {
        to.copy_from_slice(&row[left..left + W]);
        for x in 0..W {
            let texel = u32::from_le_bytes(row[left..left + W][x]);
            (any[x], all[x]) = (any[x] | texel, all[x] & texel);
        }
    }
    let (any, all) =
        (any.into_iter().fold(0, |a, b| a | b), all.into_iter().fold(first, |a, b| a & b));
    if any == all {
        output[place] = pack_flat(first.to_le_bytes());
        return;
    }
    if by_alpha {
        hide_invisible(texels);
    }
    batch.has_alpha.push(all >> 24 != 255);
    batch.places.push(place as u32);
}
