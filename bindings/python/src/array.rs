//! An image in a NumPy array, which is read in place where its layout allows.

use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

use dxtc::{AlphaMode, ImageView, Limits, TexelType, Texture};
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::{Result, value_error};

/// The bytes of a NumPy array, from its lowest address to its highest.
#[derive(Clone)]
pub struct Span {
    buffer: Arc<AssertUnwindSafe<PyUntypedBuffer>>,
    /// The offset of the element whose indices are all 0. Negative strides put others before it.
    origin: usize,
    len: usize,
}

impl Span {
    pub fn of(array: &Bound<'_, PyAny>) -> Result<Self> {
        let buffer = PyUntypedBuffer::get(array)?;
        let (mut origin, mut len) = (0, 0);
        if buffer.suboffsets().is_some() {
            return value_error("the array is not in one piece of memory");
        }
        if buffer.item_count() > 0 {
            len = buffer.item_size();
            for (&count, &stride) in buffer.shape().iter().zip(buffer.strides()) {
                let reach = (count - 1) * stride.unsigned_abs();
                len += reach;
                origin += if stride < 0 { reach } else { 0 };
            }
        }
        Ok(Self { buffer: Arc::new(AssertUnwindSafe(buffer)), origin, len })
    }
}

impl AsRef<[u8]> for Span {
    fn as_ref(&self) -> &[u8] {
        if self.len == 0 {
            return &[];
        }
        // SAFETY: The first and the last of these bytes belong to elements of an array, which is a
        // view of one allocation. That is neither moved nor freed while `buffer` is held. As with
        // NumPy's own functions, the caller must not write to the array meanwhile. Reading it in
        // place saves a copy that would take longer than encoding it at `fast`.
        unsafe {
            let start = self.buffer.buf_ptr().cast::<u8>().sub(self.origin);
            std::slice::from_raw_parts(start, self.len)
        }
    }
}

/// Where one of red, green, blue and alpha comes from.
#[derive(Clone, Copy)]
enum Source {
    Channel(usize),
    Zero,
    One,
}

/// An array of rows, columns and 1 to 4 channels.
#[pyclass(frozen, module = "dxtc._native")]
pub struct Array {
    span: Span,
    texel_type: TexelType,
    width: u32,
    height: u32,
    channels: usize,
    /// The bytes from one row, column and channel to the next.
    strides: [isize; 3],
    sources: [Source; 4],
    notes: Notes,
}

/// What a Pillow image knows of its file.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Notes {
    name: Option<PathBuf>,
    icc_profile: Option<Vec<u8>>,
    is_premultiplied: bool,
    /// Floats may have the sRGB curve already, as those of a TIFF file may.
    may_have_curve: bool,
}

#[pymethods]
impl Array {
    /// Two channels are red and green if `is_rg`, and otherwise grey and alpha.
    #[new]
    fn new(
        array: &Bound<'_, PyAny>,
        texel_type: &str,
        is_rg: bool,
        most: u64,
        notes: Notes,
    ) -> Result<Self> {
        use Source::{Channel, One, Zero};
        let (span, texel_type) = (Span::of(array)?, texel_type.parse::<TexelType>()?);
        let (&[height, width, channels], Ok(strides), true) = (
            span.buffer.shape(),
            span.buffer.strides().try_into(),
            4 * span.buffer.item_size() == texel_type.bytes(),
        ) else {
            return value_error("expected an array of rows, columns and channels");
        };
        let sources = match channels {
            1 => [Channel(0), Channel(0), Channel(0), One],
            2 if is_rg => [Channel(0), Channel(1), Zero, One],
            2 => [Channel(0), Channel(0), Channel(0), Channel(1)],
            3 => [Channel(0), Channel(1), Channel(2), One],
            4 => [0, 1, 2, 3].map(Channel),
            _ => {
                return value_error(format!(
                    "an image is height x width x 1 to 4 channels, but the array is \
                     {height} x {width} x {channels}"
                ));
            }
        };
        let longest = Limits::MAX_SIDE as usize;
        if ![width, height].iter().all(|side| (1..=longest).contains(side)) {
            return value_error(format!("the image is {width}x{height}: sides are 1 to {longest}"));
        }
        if width as u64 * height as u64 > most {
            return value_error(format!(
                "the image is {width}x{height}, above the limit of {most} texels (max_texels \
                 raises it)"
            ));
        }
        let (width, height) = (width as u32, height as u32);
        Ok(Self { span, texel_type, width, height, channels, strides, sources, notes })
    }
}

impl Array {
    pub fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    fn row_len(&self) -> usize {
        self.width as usize * self.texel_type.bytes()
    }

    /// The stride of the rows, if they are RGBA and follow each other.
    fn rgba_stride(&self) -> Option<usize> {
        let ([row, column, channel], texel) = (self.strides, self.texel_type.bytes() as isize);
        let is_rgba = self.channels == 4 && 4 * channel == texel;
        let row = if self.height == 1 { self.row_len() } else { row.try_into().ok()? };
        (is_rgba && (column == texel || self.width == 1) && row >= self.row_len()).then_some(row)
    }

    pub fn with_view<T>(&self, work: impl FnOnce(ImageView<'_>) -> dxtc::Result<T>) -> Result<T> {
        let view = |bytes: &[u8], stride| {
            work(ImageView::of_type(self.texel_type, bytes, self.width, self.height, stride)?)
        };
        Ok(match self.rgba_stride() {
            Some(stride) => view(self.span.as_ref(), stride),
            None => view(&self.gather()?, self.row_len()),
        }?)
    }

    pub fn texture(&self) -> Result<Texture> {
        let Self { texel_type, width, height, .. } = *self;
        let mut texture = match self.rgba_stride() == Some(self.row_len()) {
            true => Texture::from_shared(texel_type, self.span.clone(), width, height),
            false => Texture::from_shared(texel_type, self.gather()?, width, height),
        }?
        .assuming_srgb();
        if let Some(name) = &self.notes.name {
            texture = texture.named(name);
        }
        if let Some(profile) = &self.notes.icc_profile {
            texture = texture.with_icc_profile(profile);
        }
        if self.notes.is_premultiplied {
            texture = texture.with_alpha_mode(AlphaMode::Premultiplied);
        }
        Ok(if self.notes.may_have_curve { texture.with_unknown_curve() } else { texture })
    }

    /// Copies the image to tightly packed RGBA.
    fn gather(&self) -> Result<Vec<u8>> {
        let len = self.row_len().saturating_mul(self.height as usize);
        let mut rgba = bytemuck::allocation::try_zeroed_vec(len)
            .map_err(|()| PyMemoryError::new_err(format!("could not allocate {len} bytes")))?;
        const HALF_ONE: u16 = 0x3c00;
        match self.texel_type {
            TexelType::Rgba8 => self.fill(&mut rgba, [u8::MAX]),
            TexelType::Rgba16 => self.fill(&mut rgba, u16::MAX.to_ne_bytes()),
            TexelType::Rgba16Float => self.fill(&mut rgba, HALF_ONE.to_ne_bytes()),
            TexelType::Rgba32Float => self.fill(&mut rgba, 1.0_f32.to_ne_bytes()),
            other => return value_error(format!("an array cannot be {other}")),
        }
        Ok(rgba)
    }

    /// Gathers channels of `N` bytes, in which 1 is `one`.
    fn fill<const N: usize>(&self, rgba: &mut [u8], one: [u8; N]) {
        let (bytes, [row, column, channel]) = (self.span.as_ref(), self.strides);
        let is_dense = channel == N as isize && column == (N * self.channels) as isize;
        rgba.par_chunks_mut(self.row_len()).enumerate().for_each(|(y, out)| {
            let start = self.span.origin.wrapping_add_signed(y as isize * row);
            let texels = out.as_chunks_mut::<N>().0.as_chunks_mut::<4>().0;
            let values = bytes[start..].as_chunks::<N>().0;
            // The first two arms are the common layouts, in loops that the compiler can vectorise.
            match self.channels {
                4 if is_dense => {
                    let texels = texels.as_flattened_mut();
                    texels.copy_from_slice(&values[..texels.len()]);
                }
                3 if is_dense => {
                    for (texel, &[r, g, b]) in texels.iter_mut().zip(values.as_chunks().0) {
                        *texel = [r, g, b, one];
                    }
                }
                _ => {
                    for (x, texel) in (0..).zip(texels) {
                        *texel = self.sources.map(|source| match source {
                            Source::Channel(c) => {
                                let offset = x * column + c as isize * channel;
                                bytes[start.wrapping_add_signed(offset)..].as_chunks().0[0]
                            }
                            Source::Zero => [0; N],
                            Source::One => one,
                        });
                    }
                }
            }
        });
    }
}
