//! Borrowed RGBA8 images, checked once so that the codec can trust them.

use crate::{Error, Result};

/// Borrowed RGBA8 texels, top row first. Never empty.
///
/// ```
/// let rgba = [255; 6 * 2 * 4];
/// let whole = dxtc::ImageView::new(&rgba, 6, 2)?;
/// let left_half = dxtc::ImageView::with_stride(&rgba, 3, 2, 6 * 4)?;
/// assert_eq!((whole.width(), left_half.width()), (6, 3));
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ImageView<'a> {
    bytes: &'a [u8],
    width: u32,
    height: u32,
    stride: usize,
}

impl<'a> ImageView<'a> {
    /// Views tightly packed rows.
    ///
    /// # Errors
    /// If a side is 0, or `rgba` is not `4 × width × height` bytes long.
    pub fn new(rgba: &'a [u8], width: u32, height: u32) -> Result<Self> {
        check_size(width, height)?;
        check_len("texels", 4 * u128::from(width) * u128::from(height), rgba.len())?;
        Self::with_stride(rgba, width, height, 4 * width as usize)
    }

    /// Views rows that start `stride` bytes apart. The last row needs no padding.
    ///
    /// # Errors
    /// If a side is 0, rows would overlap, or `rgba` ends before the last row does.
    pub fn with_stride(rgba: &'a [u8], width: u32, height: u32, stride: usize) -> Result<Self> {
        check_size(width, height)?;
        let row = 4 * u64::from(width);
        if (stride as u64) < row {
            return Err(Error::Stride { stride, row });
        }
        let needed = stride as u128 * u128::from(height - 1) + u128::from(row);
        if (rgba.len() as u128) < needed {
            check_len("texels", needed, rgba.len())?;
        }
        Ok(Self { bytes: rgba, width, height, stride })
    }

    /// The width in texels.
    pub const fn width(&self) -> u32 {
        self.width
    }

    /// The height in texels.
    pub const fn height(&self) -> u32 {
        self.height
    }

    #[inline]
    pub(crate) fn row(&self, y: u32) -> &'a [u8] {
        &self.bytes[y as usize * self.stride..][..4 * self.width as usize]
    }

    /// The block in a column and row of blocks, and a bit for each of its texels that is inside
    /// the image. The others repeat the real ones in turn, so they bring in no new value.
    pub(crate) fn block(&self, column: u32, row: u32) -> ([[u8; 4]; 16], u16) {
        let (left, top) = (4 * column, 4 * row);
        let (across, down) = ((self.width - left).min(4), (self.height - top).min(4));
        let mut texels = [[0; 4]; 16];
        let mut real = 0;
        for y in 0..4 {
            let source = &self.row(top + y % down).as_chunks().0[left as usize..];
            for x in 0..4 {
                texels[(4 * y + x) as usize] = source[(x % across) as usize];
                real |= u16::from(x < across && y < down) << (4 * y + x);
            }
        }
        (texels, real)
    }
}

impl<'a> TryFrom<&'a image::RgbaImage> for ImageView<'a> {
    type Error = Error;

    fn try_from(image: &'a image::RgbaImage) -> Result<Self> {
        let (width, height) = image.dimensions();
        Self::with_stride(image.as_raw(), width, height, 4 * width as usize)
    }
}

impl std::fmt::Debug for ImageView<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ImageView")
            .field("width", &self.width)
            .field("height", &self.height)
            .field("stride", &self.stride)
            .finish_non_exhaustive()
    }
}

pub(crate) fn check_size(width: u32, height: u32) -> Result<()> {
    if width == 0 || height == 0 {
        return Err(Error::ZeroSize { width, height });
    }
    Ok(())
}

pub(crate) fn check_len(what: &'static str, expected: u128, actual: usize) -> Result<()> {
    let actual = actual as u128;
    if actual != expected {
        return Err(Error::BufferLength { what, expected, actual });
    }
    Ok(())
}

/// Zeroed bytes, or an error where `vec!` would abort. Pages are touched only when written.
pub(crate) fn zeroed(bytes: u128) -> Result<Vec<u8>> {
    usize::try_from(bytes)
        .ok()
        .and_then(|len| bytemuck::allocation::try_zeroed_vec(len).ok())
        .ok_or(Error::OutOfMemory { bytes })
}
