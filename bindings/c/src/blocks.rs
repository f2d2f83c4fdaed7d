//! Encodes and decodes one image in the caller's buffers.

use std::borrow::Cow;
use std::ffi::{c_char, c_void};
use std::ops::Range;
use std::slice::{from_raw_parts, from_raw_parts_mut};

use dxtc::pipeline::FormatChoice;
use dxtc::{ColorSpace, Format, ImageView};

use crate::arguments::{self, growable, null, text};
use crate::codec::Codec;
use crate::layout::Layout;
use crate::status::{Failure, Result, Status, guard};

/// The bytes of texels that are decoded at a time for a buffer with padding.
const BAND_BYTES: usize = 4 << 20;

/// # Safety
/// `name` is null or a string.
unsafe fn block_format(name: *const c_char) -> Result<Format> {
    // SAFETY: The caller's promise is the same.
    Ok(unsafe { text(name, "format") }?.parse::<FormatChoice>()?.block_format()?)
}

fn refuse_overlap(a: Range<usize>, b: Range<usize>) -> Result<()> {
    if a.start < b.end && b.start < a.end {
        return Err(Failure::argument("the buffers of texels and of blocks overlap"));
    }
    Ok(())
}

/// Sets *size to the bytes that an image's blocks need. `format` is a name such as "dxt5", "bc7"
/// or "astc6x6".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_blocks_size(
    format: *const c_char,
    layout: *const Layout,
    size: *mut usize,
) -> Status {
    guard(|| {
        if size.is_null() {
            return Err(null("size"));
        }
        // SAFETY: The pointers lead to what the header says, and `size` is not null.
        unsafe { size.write(growable(layout)?.block_rows(block_format(format)?)?.span) };
        Ok(())
    })
}

/// Compresses one image. The settings are `alpha`, `color-space`, and those under Blocks in
/// `dxtc encode --help` other than `format` and `max-loss`. ASTC and UASTC are fitted for a linear
/// texture unless they say "color-space=srgb". The padding between rows of blocks is not touched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_encode_blocks(
    codec: *const Codec,
    format: *const c_char,
    settings: *const c_char,
    layout: *const Layout,
    texels: *const c_void,
    texels_size: usize,
    blocks: *mut c_void,
    blocks_size: usize,
) -> Status {
    guard(|| {
        // SAFETY: The pointers lead to what the header says.
        let (codec, format, mut settings, layout) = unsafe {
            let (codec, format) = (Codec::from_pointer(codec)?, block_format(format)?);
            (codec, format, arguments::settings(settings)?, growable(layout)?)
        };
        if settings.format.replace(format.into()).is_some() {
            return Err(Failure::argument("`format` is an argument of its own, not a setting"));
        }
        let options = settings.block_options()?;
        let (from, to) = (layout.texel_rows()?, layout.block_rows(format)?);
        refuse_overlap(from.locate(texels, texels_size)?, to.locate(blocks, blocks_size)?)?;
        // SAFETY: The buffer holds the span, and nothing writes to it during the call.
        let texels = unsafe { from_raw_parts(texels.cast(), from.span) };
        let Layout { width, height, .. } = layout;
        let image = ImageView::of_type(layout.texel_type()?, texels, width, height, from.pitch)?;
        if to.is_packed() {
            // SAFETY: The buffer holds the span, which is all rows, and so is this call's alone.
            let blocks = unsafe { from_raw_parts_mut(blocks.cast(), to.span) };
            return codec.run(|codec| codec.encode_into(image, &options, blocks));
        }
        // RDO lets a block depend on the rows above it, so the image is not encoded in bands.
        let packed = codec.run(|codec| codec.encode(image, &options))?;
        // SAFETY: The buffer has been located, and `packed` has its number of rows.
        unsafe { to.scatter(&packed, blocks, 0) };
        Ok(())
    })
}

/// Decompresses one image to its stored values. ASTC is rounded as in a linear texture. The padding
/// between rows of texels is left untouched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_decode_blocks(
    codec: *const Codec,
    format: *const c_char,
    layout: *const Layout,
    blocks: *const c_void,
    blocks_size: usize,
    texels: *mut c_void,
    texels_size: usize,
) -> Status {
    let (blocks, texels) = ((blocks, blocks_size), (texels, texels_size));
    // SAFETY: The pointers lead to what the header says.
    unsafe { decode(codec, format, ColorSpace::Linear, layout, blocks, texels) }
}

/// dxtc_decode_blocks for the blocks of an sRGB texture. The texels stay sRGB. Only ASTC and UASTC
/// round in another way there, by at most one level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_decode_srgb_blocks(
    codec: *const Codec,
    format: *const c_char,
    layout: *const Layout,
    blocks: *const c_void,
    blocks_size: usize,
    texels: *mut c_void,
    texels_size: usize,
) -> Status {
    let (blocks, texels) = ((blocks, blocks_size), (texels, texels_size));
    // SAFETY: The pointers lead to what the header says.
    unsafe { decode(codec, format, ColorSpace::Srgb, layout, blocks, texels) }
}

/// # Safety
/// The pointers lead to what the header says of `dxtc_decode_blocks`.
unsafe fn decode(
    codec: *const Codec,
    format: *const c_char,
    color_space: ColorSpace,
    layout: *const Layout,
    (blocks, blocks_size): (*const c_void, usize),
    (texels, texels_size): (*mut c_void, usize),
) -> Status {
    let decode_as = match color_space {
        ColorSpace::Srgb => dxtc::Codec::decode_srgb_as,
        _ => dxtc::Codec::decode_as,
    };
    guard(|| {
        // SAFETY: The caller's promise is the same.
        let (codec, format, layout) =
            unsafe { (Codec::from_pointer(codec)?, block_format(format)?, growable(layout)?) };
        let (from, to) = (layout.block_rows(format)?, layout.texel_rows()?);
        refuse_overlap(from.locate(blocks, blocks_size)?, to.locate(texels, texels_size)?)?;
        // SAFETY: The buffer holds the span, and nothing writes to it during the call.
        let mut blocks = Cow::from(unsafe { from_raw_parts(blocks.cast::<u8>(), from.span) });
        if !from.is_packed() {
            let mut packed = from.scratch(usize::MAX)?;
            for (to, row) in packed.chunks_mut(from.len).zip(blocks.chunks(from.pitch)) {
                to.copy_from_slice(&row[..from.len]);
            }
            blocks = packed.into();
        }
        let (texel_type, Layout { width, height, .. }) = (layout.texel_type()?, layout);
        let decode = |blocks: &[u8], texels: &mut [u8]| {
            let rows = (texels.len() / to.len) as u32;
            codec.run(|codec| decode_as(codec, texel_type, format, blocks, width, rows, texels))
        };
        if to.is_packed() {
            // SAFETY: The buffer holds the span, which is all rows, and so is this call's alone.
            return decode(&blocks, unsafe { from_raw_parts_mut(texels.cast(), to.span) });
        }
        let (height, block_rows) = (height as usize, format.footprint().height as usize);
        let band_rows = (BAND_BYTES / to.len).next_multiple_of(block_rows);
        let mut band = to.scratch(band_rows)?;
        let band_blocks = blocks.chunks(from.len * band_rows / block_rows);
        for (first, blocks) in (0..height).step_by(band_rows).zip(band_blocks) {
            let band = &mut band[..to.len * band_rows.min(height - first)];
            decode(blocks, band)?;
            // SAFETY: The buffer has been located, and the band ends at its last row or before.
            unsafe { to.scatter(band, texels, first) };
        }
        Ok(())
    })
}
