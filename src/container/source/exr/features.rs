//! Refuses what we cannot read of OpenEXR, by its name.

use std::io::{BufRead, Read};

use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::header::Header;

use super::errors::{corrupt, explainer};
use crate::container::input::Input;
use crate::error::{Error, Result};

/// Checks the part that is to be read.
pub(super) fn check(part: &Header, is_one_of_many: bool, input: &Input<'_>) -> Result<()> {
    if matches!(part.compression, Compression::HTJ2K32 | Compression::HTJ2K256) {
        return Err(compression("HTJ2K"));
    }
    // The crate refuses all subsampling, so that is checked here.
    let mut whole = part.clone();
    for channel in &mut whole.channels.list {
        let Vec2(across, down) = std::mem::replace(&mut channel.sampling, Vec2(1, 1));
        let divides = |step: usize, start: i32, len: usize| {
            step > 0
                && (start.unsigned_abs() as usize).is_multiple_of(step)
                && len.is_multiple_of(step)
        };
        let (start, size) = (part.own_attributes.layer_position, part.layer_size);
        if !divides(across, start.0, size.0)
            || !divides(down, start.1, size.1)
            || across * down > 1 && part.blocks.has_tiles()
        {
            return Err(corrupt("a channel's sampling does not fit its window"));
        }
        if across > 2 || down > 2 {
            return Err(subsampling());
        }
    }
    whole.validate(is_one_of_many, &mut false, false).map_err(explainer(input))
}

/// Looks for the reason why the crate could not parse the headers.
pub(super) fn explain_headers(input: &mut Input<'_>) -> Option<Error> {
    const LAST_KNOWN: u8 = 11;
    input.read_at(8, &mut []).ok()?;
    let mut text = Vec::new();
    // An attribute is a name, a type, a length and a value. An empty name ends a part's header.
    let mut ends = 0;
    while ends < 2 {
        text.clear();
        (&mut input.stream).take(256).read_until(0, &mut text).ok()?;
        ends = if text.len() <= 1 { ends + 1 } else { 0 };
        if ends > 0 {
            continue;
        }
        (&mut input.stream).take(256).skip_until(0).ok()?;
        let len = u32::from_le_bytes(input.next_bytes().ok()?);
        match (&text[..], input.stream.fill_buf().ok()?.first()) {
            (b"compression\0", Some(13)) => return Some(compression("ZSTD")),
            (b"compression\0", Some(&code)) if code > LAST_KNOWN => {
                return Some(compression(&format!("type {code}")));
            }
            _ => input.stream.seek_relative(len.into()).ok()?,
        }
    }
    None
}

/// Refuses a file whose only part is deep.
pub(super) fn check_flags(input: &mut Input<'_>) -> Result<()> {
    const DEEP: u32 = 0x800;
    const MULTI_PART: u32 = 0x1000;
    if input.words::<1>(4)?[0] & (DEEP | MULTI_PART) == DEEP { Err(deep()) } else { Ok(()) }
}

pub(super) fn deep() -> Error {
    Error::unsupported("OpenEXR with deep data").advise("flatten it first")
}

pub(super) fn subsampling() -> Error {
    Error::unsupported("OpenEXR with channels that are subsampled in this way")
        .advise("save it as RGB")
}

fn compression(name: &str) -> Error {
    Error::unsupported(format!("OpenEXR with {name} compression")).advise("save it with ZIP or PIZ")
}
