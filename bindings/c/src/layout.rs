//! Where the rows of an image and of its blocks lie in the caller's buffers.

use std::ffi::c_void;
use std::ops::Range;

use dxtc::{Format, Limits, TexelType};

use crate::arguments::{Growable, null};
use crate::status::{DXTC_ERROR_MEMORY, Failure, Result};

/// The types of texel. Each has red, green, blue and alpha, in that order.
pub const DXTC_RGBA8: u32 = 0;
pub const DXTC_RGBA16: u32 = 1;
pub const DXTC_RGBA16_SIGNED: u32 = 2;
pub const DXTC_RGBA16_FLOAT: u32 = 3;
pub const DXTC_RGBA32_FLOAT: u32 = 4;

/// The size of an image, and how its texels and its blocks lie in memory. Rows run from the top,
/// the last one needs no padding, and nothing needs to be aligned.
#[repr(C)]
pub struct Layout {
    pub struct_size: usize,
    /// The sides in texels, from 1 to 65536. They need not be whole blocks.
    pub width: u32,
    pub height: u32,
    /// The bytes from one row of texels to the next, or 0 if there is no padding.
    pub texel_pitch: usize,
    /// The bytes from one row of blocks to the next, or 0 if there is no padding.
    pub block_pitch: usize,
    /// DXTC_RGBA8 or another type. Texels are converted by value, with no sRGB curve.
    pub texel_type: u32,
    /// This must be 0.
    pub reserved: u32,
}

// SAFETY: It has only integers, and starts with its size.
unsafe impl Growable for Layout {
    const NAME: &str = "dxtc_layout";
    const FIRST_SIZE: usize = 3 * size_of::<usize>() + 16;
}

impl Layout {
    pub(crate) fn texel_type(&self) -> Result<TexelType> {
        Ok(match self.texel_type {
            DXTC_RGBA8 => TexelType::Rgba8,
            DXTC_RGBA16 => TexelType::Rgba16,
            DXTC_RGBA16_SIGNED => TexelType::Rgba16Signed,
            DXTC_RGBA16_FLOAT => TexelType::Rgba16Float,
            DXTC_RGBA32_FLOAT => TexelType::Rgba32Float,
            other => return Err(Failure::argument(format!("{other} is not a type of texel"))),
        })
    }

    pub(crate) fn texel_rows(&self) -> Result<Rows> {
        self.check()?;
        let len = self.texel_type()?.bytes() * self.width as usize;
        Rows::new("texels", len, self.texel_pitch, self.height)
    }

    pub(crate) fn block_rows(&self, format: Format) -> Result<Rows> {
        self.check()?;
        let len = format.encoded_len(self.width, 1);
        Rows::new("blocks", len, self.block_pitch, self.height.div_ceil(format.footprint().height))
    }

    fn check(&self) -> Result<()> {
        let (Self { width, height, .. }, most) = (self, Limits::MAX_SIDE);
        if ![width, height].iter().all(|side| (1..=most).contains(side)) {
            let message = format!("the size is {width}x{height}, but sides are from 1 to {most}");
            return Err(Failure::argument(message));
        }
        if self.reserved != 0 {
            return Err(Failure::argument("`reserved` of dxtc_layout is not 0"));
        }
        Ok(())
    }
}

/// The rows of one buffer, in bytes.
#[derive(Clone, Copy)]
pub(crate) struct Rows {
    name: &'static str,
    pub len: usize,
    pub pitch: usize,
    count: usize,
    /// The bytes from the start of the first row to the end of the last.
    pub span: usize,
}

impl Rows {
    fn new(name: &'static str, len: usize, pitch: usize, count: u32) -> Result<Self> {
        let (pitch, count) = (if pitch == 0 { len } else { pitch }, count as usize);
        let span = pitch.checked_mul(count - 1).and_then(|start| start.checked_add(len));
        match span.filter(|&span| pitch >= len && isize::try_from(span).is_ok()) {
            Some(span) => Ok(Self { name, len, pitch, count, span }),
            None => Err(Failure::argument(format!(
                "{count} rows of {name}, each of {len} bytes, cannot have a pitch of {pitch}"
            ))),
        }
    }

    pub fn is_packed(self) -> bool {
        self.span == self.len * self.count
    }

    /// Checks that a buffer can hold the rows, and returns the addresses that they span.
    pub fn locate(self, pointer: *const c_void, size: usize) -> Result<Range<usize>> {
        let Self { name, span, .. } = self;
        if pointer.is_null() {
            return Err(null(name));
        }
        if size < span {
            let message = format!("the buffer of {name} has {size} bytes, but needs {span}");
            return Err(Failure::argument(message));
        }
        Ok(pointer.addr()..pointer.addr().saturating_add(span))
    }

    /// A buffer for some of the rows, with no padding.
    pub fn scratch(self, count: usize) -> Result<Vec<u8>> {
        let (mut bytes, len) = (Vec::new(), self.len * count.min(self.count));
        bytes.try_reserve_exact(len).map_err(|_| Failure {
            status: DXTC_ERROR_MEMORY,
            message: format!("out of memory: could not allocate {len} bytes"),
        })?;
        bytes.resize(len, 0);
        Ok(bytes)
    }

    /// Copies packed rows into a buffer, from row `first` on, and leaves its padding untouched.
    ///
    /// # Safety
    /// `buffer` has passed [`locate`](Self::locate), and `packed` has no rows beyond its last.
    pub unsafe fn scatter(self, packed: &[u8], buffer: *mut c_void, first: usize) {
        for (y, row) in (first..).zip(packed.chunks_exact(self.len)) {
            // SAFETY: Row `y` is one of the buffer's, and `packed` is memory of our own.
            unsafe {
                let start = buffer.cast::<u8>().add(y * self.pitch);
                start.copy_from_nonoverlapping(row.as_ptr(), self.len);
            }
        }
    }
}
