//! What the filters that make a cube's faces share.

/// Splits faces of this side into rows, and gathers the same row of all faces. Those are made at
/// once, since they share their angles.
pub(super) fn rows_of_faces(floats: &mut [u8], side: usize) -> Vec<Vec<&mut [u8]>> {
    let mut rows: Vec<Vec<&mut [u8]>> = (0..side).map(|_| Vec::new()).collect();
    let stored = floats.chunks_mut(size_of::<[f32; 4]>() * side);
    stored.enumerate().for_each(|(number, row)| rows[number % side].push(row));
    rows
}

/// The texels of a line of `len` that lie under one of its `count` equal parts, each with the ends
/// of what they share. The whole line is `count × len` long.
pub(super) fn pieces(
    part: usize,
    count: usize,
    len: usize,
) -> impl Iterator<Item = (usize, [u64; 2])> {
    let (count, len) = (count as u64, len as u64);
    let (start, end) = (part as u64 * len, (part as u64 + 1) * len);
    (start / count..end.div_ceil(count)).map(move |index| {
        (index as usize, [start.max(index * count), end.min((index + 1) * count)])
    })
}
