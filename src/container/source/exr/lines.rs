//! Decompresses a chunk into lines, each of which holds one channel of one row.
//!
//! The `exr` crate takes every channel to have a sample for each texel. So for subsampled channels
//! it is given a header that makes its sums come out right.

use exr::compression::Compression;
use exr::math::Vec2;
use exr::meta::attribute::{ChannelDescription, ChannelList, IntegerBounds, SampleType};
use exr::meta::header::Header;

use super::errors::corrupt;
use super::features::subsampling;
use crate::error::{Error, Result};

/// The samples of one channel in one row, in this machine's byte order.
pub(super) struct Line<'a> {
    pub channel: usize,
    /// The texel of its first sample, in the data window.
    pub start: Vec2<usize>,
    pub samples: &'a [u8],
}

/// The channel, the row and the length of each line of an area, in their stored order.
fn layout(part: &Header, area: IntegerBounds) -> impl Iterator<Item = (usize, usize, usize)> {
    let rows = area.position.1 as usize..area.position.1 as usize + area.size.1;
    rows.flat_map(move |y| {
        let channels =
            part.channels.list.iter().enumerate().filter(move |it| y % it.1.sampling.1 == 0);
        channels.map(move |(number, it)| {
            (number, y, area.size.0 / it.sampling.0 * it.sample_type.bytes_per_sample())
        })
    })
}

pub(super) fn lines<'a>(
    part: &'a Header,
    area: IntegerBounds,
    mut plain: &'a [u8],
) -> impl Iterator<Item = Line<'a>> {
    layout(part, area).map_while(move |(channel, y, len)| {
        Some(Line {
            channel,
            start: Vec2(area.position.0 as usize, y),
            samples: plain.split_off(..len)?,
        })
    })
}

pub(super) fn decompress(
    part: &Header,
    packed: Vec<u8>,
    area: IntegerBounds,
    explain: impl Fn(exr::error::Error) -> Error,
) -> Result<Vec<u8>> {
    let run = |part: &Header, packed, area| {
        part.compression
            .decompress_image_section_from_le(part, packed, area, true)
            .map_err(&explain)
    };
    if part.channels.list.iter().all(|it| it.sampling == Vec2(1, 1)) {
        return run(part, packed, area);
    }
    let (mut adjusted, len) = (part.clone(), layout(part, area).map(|line| line.2).sum::<usize>());
    if matches!(part.compression, Compression::B44 | Compression::B44A) && packed.len() != len {
        // B44 holds one channel after another, so each is decompressed as an image of its own.
        let (mut rest, mut planes) = (&packed[..], Vec::new());
        for channel in &part.channels.list {
            let size = area.size / channel.sampling;
            let own =
                b44_len(rest, channel.sample_type, size).and_then(|len| rest.split_off(..len));
            let own = own.ok_or_else(|| corrupt("a chunk ends too soon"))?;
            let whole = ChannelDescription { sampling: Vec2(1, 1), ..channel.clone() };
            adjusted.channels = ChannelList::new([whole].into_iter().collect());
            // Data of the plain length would be taken as uncompressed, which a spare byte prevents.
            let is_plain_len = own.len() == size.area() * adjusted.channels.bytes_per_pixel;
            let own = [own, &[0][..usize::from(is_plain_len)]].concat();
            planes.push(run(&adjusted, own, IntegerBounds::from_dimensions(size))?.into_iter());
        }
        let mut plain = Vec::with_capacity(len);
        layout(part, area)
            .for_each(|(channel, _, len)| plain.extend(planes[channel].by_ref().take(len)));
        return Ok(plain);
    }
    if !len.is_multiple_of(area.size.area()) {
        return Err(subsampling());
    }
    adjusted.channels.bytes_per_pixel = len / area.size.area();
    run(&adjusted, packed, area)
}

/// The bytes of a channel under B44. A block of 4×4 half floats takes 14, or 3 if it is flat.
fn b44_len(packed: &[u8], sample_type: SampleType, size: Vec2<usize>) -> Option<usize> {
    const FLAT: u8 = 13 << 2;
    if sample_type != SampleType::F16 {
        return Some(4 * size.area());
    }
    (0..size.0.div_ceil(4) * size.1.div_ceil(4))
        .try_fold(0, |len, _| Some(len + if *packed.get(len + 2)? >= FLAT { 3 } else { 14 }))
}
