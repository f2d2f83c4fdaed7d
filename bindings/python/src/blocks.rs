//! Encodes and decodes the blocks of one image.

use dxtc::pipeline::FormatChoice;
use dxtc::{Codec, ColorSpace, Format, TexelType};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::array::{Array, Span};
use crate::errors::Result;
use crate::runner::Runner;
use crate::settings::{self, Texts};
use crate::texels::Texels;

fn block_format(name: &str) -> dxtc::Result<Format> {
    name.parse::<FormatChoice>()?.block_format()
}

#[pyfunction]
pub fn encode_blocks<'py>(
    py: Python<'py>,
    runner: &Runner,
    image: &Array,
    format: &str,
    settings: Texts,
) -> Result<Bound<'py, PyAny>> {
    let (format, mut settings) = (block_format(format)?, settings::parse(&settings)?);
    settings.format = Some(format.into());
    let options = settings.block_options()?;
    let len = format.encoded_len(image.size().0, image.size().1);
    // `bytes(len)` takes zeroed pages from the system, which the encoder's threads then touch in
    // parallel. `PyBytes::new_with` would first touch them all on one thread, with the GIL held.
    let result = py.get_type::<PyBytes>().call1((len,))?;
    // SAFETY: `result` is a `bytes` of this length. It is new, since Python shares only those of
    // under two bytes and a block has eight, and so nothing else sees it until it is returned.
    let blocks = unsafe {
        std::slice::from_raw_parts_mut(pyo3::ffi::PyBytes_AsString(result.as_ptr()).cast(), len)
    };
    runner.run(py, |codec| image.with_view(|image| codec.encode_into(image, &options, blocks)))?;
    Ok(result)
}

/// `blocks` is a contiguous array of bytes. If `floats` is `None`, the format decides.
#[pyfunction]
pub fn decode_blocks(
    py: Python<'_>,
    runner: &Runner,
    blocks: &Bound<'_, PyAny>,
    format: &str,
    color_space: &str,
    size: (u32, u32),
    floats: Option<bool>,
) -> Result<Texels> {
    let (format, span) = (block_format(format)?, Span::of(blocks)?);
    let blocks = span.as_ref();
    let is_srgb =
        color_space.parse::<ColorSpace>()? == ColorSpace::Srgb && format.rounds_by_color_space();
    let decode = if is_srgb { Codec::decode_srgb } else { Codec::decode };
    runner.run(py, |codec| {
        let bytes = || decode(codec, format, blocks, size.0, size.1);
        Ok(match floats.unwrap_or(format.texel_type() != TexelType::Rgba8) {
            true if is_srgb => {
                Texels::floats(bytes()?.into_iter().map(|it| f32::from(it) / 255.0).collect(), size)
            }
            true => Texels::floats(codec.decode_floats(format, blocks, size.0, size.1)?, size),
            false => Texels::bytes(bytes()?, size),
        })
    })
}
