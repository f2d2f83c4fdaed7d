//! Walks the markers of a JPEG file, for what its decoder does not tell.

use std::io::Read;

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
