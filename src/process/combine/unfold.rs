//! Cuts one image into the faces of a cube or the slices of a volume.

use super::common::{Common, Heritage, is_premultiplied_float};
use crate::error::{Error, Result};
use crate::format::AlphaMode;
use crate::texture::{Orientation, Shape, Texture};

/// A column and a row, in a grid of squares.
type Cell = (u32, u32);

/// The columns and rows of each layout, and its cells for +X, −X, +Y, −Y, +Z and −Z.
///
/// ```text
///    +Y              +Y
/// −X +Z +X −Z     −X +Z +X     +X −X +Y −Y +Z −Z, across or down
///    −Y              −Y
///                    −Z, upside down
/// ```
const LAYOUTS: [(Cell, [Cell; 6]); 4] = [
    ((4, 3), [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (3, 1)]),
    (UPRIGHT_CROSS, [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (1, 3)]),
    ((6, 1), [(0, 0), (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)]),
    ((1, 6), [(0, 0), (0, 1), (0, 2), (0, 3), (0, 4), (0, 5)]),
];
const UPRIGHT_CROSS: Cell = (3, 4);

/// The six faces of a cross or a strip.
pub(super) fn faces(image: &Texture) -> Result<Vec<Texture>> {
    let Shape { width, height, .. } = image.shape;
    let fits =
        |&(grid, _): &(Cell, _)| width.is_multiple_of(grid.0) && width / grid.0 * grid.1 == height;
    let Some(((columns, rows), cells)) = LAYOUTS.into_iter().find(fits) else {
        let advice =
            if width == 2 * height { "; `cube-from-panorama` takes a panorama" } else { "" };
        let reason = format!(
            "a cube takes 6 faces, or one cross (4:3 or 3:4) or strip (6:1 or 1:6) of them, not \
             one image of {width}x{height}{advice}"
        );
        return Err(Error::InvalidShape { reason });
    };
    let mut squares: Vec<_> = squares(image, width / columns)?.into_iter().map(Some).collect();
    // The top right corner is outside every usual cross, so it shows the background.
    let background = squares[columns as usize - 1].as_ref().map(|it| it.levels[0].to_vec());
    let take = |(x, y): Cell| squares[(y * columns + x) as usize].take();
    let mut faces: Vec<_> = cells.into_iter().filter_map(take).collect();

    let is_blank = |square: &&Texture| Some(&*square.levels[0]) == background.as_deref();
    let stray = squares.iter().flatten().filter(|it| !is_blank(it)).count();
    if stray >= 2 && faces.iter().filter(is_blank).count() >= 2 {
        let reason = "the arms of a cross must meet in its second row and its second column, so \
                      give this one's faces as 6 images";
        return Err(Error::InvalidShape { reason: reason.to_owned() });
    }
    if (columns, rows) == UPRIGHT_CROSS {
        let (back, side) = (&mut faces[5], width / columns);
        let half_turn = Orientation { right_to_left: true, bottom_up: true, back_to_front: false };
        half_turn.mirror_sized(back.texel_type.bytes(), back.levels[0].to_mut(), (side, side));
    }
    Ok(faces)
}

/// The square slices of a strip, from the left or the top. Returns `None` for any other image.
pub(super) fn slices(image: &Texture) -> Result<Option<Vec<Texture>>> {
    let Shape { width, height, .. } = image.shape;
    let (side, length) = (width.min(height), width.max(height));
    let is_strip = image.shape.images(0) == 1 && length > side && length.is_multiple_of(side);
    is_strip.then(|| squares(image, side)).transpose()
}

/// Cuts the base level into squares, row by row.
fn squares(image: &Texture, side: u32) -> Result<Vec<Texture>> {
    let (texel_type, is_premultiplied) = (image.value_type(), is_premultiplied_float(image));
    let rgba = Common { texel_type, is_light: true, is_premultiplied, converts: false }
        .texels(image, 0)?;
    let alpha_mode = match image.encoding.alpha {
        AlphaMode::Premultiplied if !is_premultiplied => AlphaMode::Straight,
        mode => mode,
    };
    let [row_len, len] =
        [image.shape.width, side].map(|texels| texels as usize * texel_type.bytes());
    let heritage = Heritage::of(std::slice::from_ref(image));
    let square = |band: &[u8], left: usize| {
        let rows: Vec<_> = band.chunks(row_len).map(|row| &row[left..][..len]).collect();
        let square = Texture::from_texels(texel_type, Shape::new(side, side), vec![rows.concat()])?;
        Ok(heritage.clone().give(square, (image.encoding.stated(), alpha_mode)))
    };
    let bands = rgba.chunks(row_len * side as usize);
    bands.flat_map(|band| (0..row_len).step_by(len).map(move |left| square(band, left))).collect()
}
