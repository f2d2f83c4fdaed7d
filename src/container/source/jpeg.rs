//! What the `image` crate does not tell of a JPEG file.

use std::io::Read;

use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::picture::{Header, Inks};
use super::samples::ycbcr_to_rgb;
use crate::container::input::{Input, ended_early};
use crate::error::{Error, Result};

const END: u8 = 0xd9;

/// Checks that a JPEG has its end marker, because the decoder silently fills a missing end with
/// grey: <https://github.com/etemesi254/zune-image/pull/312>
pub(super) fn check_end(input: &mut Input<'_>) -> Result<()> {
    find(input, |marker| marker == END)?.map(drop).ok_or_else(|| ended_early(input.kind, input.len))
}

/// Names the coding process, if it is one that the decoder lacks and would call corrupt.
pub(super) fn unsupported(input: &mut Input<'_>) -> Option<Error> {
    let is_frame =
        |marker| matches!(marker, 0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb | 0xcd..=0xcf | 0xf7);
    let marker = find(input, is_frame).ok()??;
    let [_, _, bits] = input.next_bytes().ok()?;
    Some(Error::unsupported(match marker {
        0xf7 => "JPEG-LS",
        0xc3 => "lossless JPEG",
        0xc5..=0xc7 => "hierarchical JPEG",
        0xc9.. => "JPEG with arithmetic coding",
        _ if bits == 12 => "JPEG with 12 bits a sample",
        _ => return None,
    }))
}

/// Reads the inks of CMYK, which the `image` crate gives only as RGB.
pub(super) fn read_inks(input: &mut Input<'_>, header: Header) -> Result<Option<Inks>> {
    let explain = |error: DecodeErrors| Error::corrupt("JPEG", error.to_string());
    let mut file = Vec::new();
    input.stream.rewind()?;
    input.stream.read_to_end(&mut file)?;
    let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
    let options = options.set_strict_mode(false);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&file[..]), options);
    decoder.decode_headers().map_err(explain)?;
    let has_four = decoder.info().is_some_and(|info| info.components == 4);
    let Some(stored) = decoder.input_colorspace().filter(|_| has_four) else { return Ok(None) };
    decoder.set_options(options.jpeg_set_out_colorspace(stored));
    let mut amounts = header.allocate()?;
    decoder.decode_into(&mut amounts).map_err(explain)?;
    // Adobe's files store the complement of each ink, but YCCK that of black alone.
    let mut complements = [255; 4];
    if stored == ColorSpace::YCCK {
        ycbcr_to_rgb::<1>(&mut amounts);
        complements = [0, 0, 0, 255];
    }
    amounts.iter_mut().zip(complements.iter().cycle()).for_each(|(ink, bits)| *ink ^= bits);
    Ok(Some(Inks { amounts, are_associated: false }))
}

/// Finds the first marker that is wanted, and leaves the stream after it.
fn find(input: &mut Input<'_>, is_wanted: impl Fn(u8) -> bool) -> Result<Option<u8>> {
    input.stream.rewind()?;
    while input.stream.skip_until(0xff)? > 0 {
        let Some(&marker) = input.stream.fill_buf()?.first() else { break };
        // Stuffed bytes, padding and restart markers are not followed by a length.
        if matches!(marker, 0 | 1 | 0xd0..=0xd8 | 0xff) {
            continue;
        }
        input.stream.consume(1);
        if is_wanted(marker) {
            return Ok(Some(marker));
        }
        // A segment is skipped whole, since it may hold a thumbnail with its own markers.
        let Ok(len) = input.next_bytes() else { break };
        let rest = u16::from_be_bytes(len).saturating_sub(2);
        std::io::copy(&mut (&mut input.stream).take(rest.into()), &mut std::io::sink())?;
    }
    Ok(None)
}
