//! Reads the first image of a TIFF file, in strips or tiles, interleaved or in planes.
//!
//! The `tiff` crate parses the tags and decompresses. It is shown the file as plain bands of grey,
//! so that it hands over every sample as stored, and [`model`] says what those samples mean.

mod as_bands;
mod jpeg;
mod model;

use std::io::ErrorKind;

use image::metadata::Orientation;
use tiff::TiffError;
use tiff::decoder::{ChunkType, Decoder, DecodingResult};
use tiff::tags::Tag;

use self::as_bands::AsBands;
use self::model::{Alpha, JPEG_COMPRESSION, Meaning};
use super::picture::{Header, Inks, Reader, make_opaque_as, make_opaque_if_invisible};
use super::samples::ycbcr_to_rgb;
use crate::container::input::{DEFLATE_BEST_RATIO, Input, ended_early};
use crate::error::{Error, Result};
use crate::format::{AlphaMode, TexelType};
use crate::texture::{Description, Limits, zeroed};

const UNCOMPRESSED: u32 = 1;

pub(super) struct Tiff<'a> {
    decoder: Decoder<AsBands<'a>>,
    header: Header,
    meaning: Meaning,
    is_planar: bool,
    is_tiled: bool,
    is_jpeg: bool,
    file_len: u64,
}

impl<'a> Tiff<'a> {
    pub fn open(input: Input<'a>, limits: &Limits) -> Result<Self> {
        let file_len = input.len;
        let explain = |error| explain(error, file_len);
        let (stream, photometric) = AsBands::new(input)?;
        let mut decoder = Decoder::new(stream).map_err(explain)?;
        let (width, height) = decoder.dimensions().map_err(explain)?;
        let mut header = Header::new(width, height, limits)?;

        let mut tag =
            |tag| Ok(decoder.find_tag_unsigned_vec(tag).map_err(explain)?.unwrap_or_default());
        let meaning = Meaning::new(photometric, &mut tag)?;
        header.texel_type = meaning.model.texel_type();
        let is_planar = tag(Tag::PlanarConfiguration)? == [2];
        let compression = tag(Tag::Compression)?;
        let is_jpeg = compression == [JPEG_COMPRESSION];
        if let Ok([code @ 1..=8]) = tag(Tag::Orientation).as_deref() {
            header.orientation = Orientation::from_exif(*code as u8).unwrap_or(header.orientation);
        }
        if meaning.alpha == Alpha::Premultiplied {
            header.alpha_mode = AlphaMode::Premultiplied;
        }

        // The padding of a tile is decompressed too, so the tiles must be in scale with the image.
        let (tile_width, tile_height) = decoder.chunk_dimensions();
        let most = |side: u32| 2 * side.max(1024);
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        if is_tiled && (tile_width > most(width) || tile_height > most(height)) {
            let reason = format!("its tiles of {tile_width}x{tile_height} are far larger than it");
            return Err(Error::corrupt("TIFF", reason));
        }
        let texel_bits = meaning.model.roles.len() * meaning.model.sample.bits();
        let expected = least_len(&compression, header, texel_bits as u64)?;
        if file_len < expected {
            return Err(Error::Truncated { kind: "TIFF", expected, actual: file_len });
        }
        // Other data may make the file long enough, so the strips or tiles must be so themselves.
        let tag = if is_tiled { Tag::TileByteCounts } else { Tag::StripByteCounts };
        let lens = decoder.get_tag_u64_vec(tag).map_err(explain)?;
        let stored = lens.into_iter().fold(0, u64::saturating_add);
        if stored < expected && !matches!(compression[..], [] | [UNCOMPRESSED]) {
            let reason = format!("its {stored} bytes of image data cannot hold {width}x{height}");
            return Err(Error::corrupt("TIFF", reason));
        }
        Ok(Self { decoder, header, meaning, is_planar, is_tiled, is_jpeg, file_len })
    }

    /// Checks that each JPEG stream has the size and the channels of its strip or tile.
    fn check_jpeg_frames(&mut self) -> Result<()> {
        let explain = |error| explain(error, self.file_len);
        let (chunk_width, chunk_height) = self.decoder.chunk_dimensions();
        // Some writers give a strip all its nominal rows, even past the end of the image.
        let most_rows = chunk_height.min(2 * self.header.height.max(1024));
        let channels = if self.is_planar { 1 } else { self.meaning.model.roles.len() as u32 };
        let tag = if self.is_tiled { Tag::TileOffsets } else { Tag::StripOffsets };
        for offset in self.decoder.get_tag_u64_vec(tag).map_err(explain)? {
            let frame = jpeg::frame_size(self.decoder.inner(), offset);
            let [width, height, count] = frame.map_err(|error| explain(error.into()))?;
            if (width, count) != (chunk_width, channels) || height > most_rows {
                let reason =
                    format!("a JPEG frame of {width}x{height} does not fit its strip or tile");
                return Err(Error::corrupt("TIFF", reason));
            }
        }
        Ok(())
    }
}

impl Reader for Tiff<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn description(&mut self) -> Option<Description> {
        let file = self.decoder.get_tag_u8_vec(Tag::IccProfile).ok()?;
        Some(Description::Icc { file, is_linear: false })
    }

    fn read(mut self: Box<Self>) -> Result<Vec<u8>> {
        if self.is_jpeg {
            self.check_jpeg_frames()?;
        }
        let (Header { width, height, texel_type, .. }, model) = (self.header, &self.meaning.model);
        let mut rgba = self.header.allocate()?;
        // A chunk is a strip or a tile. It holds all channels, or one if the file is in planes.
        let (chunk_width, chunk_height) = self.decoder.chunk_dimensions();
        let (across, down) = (width.div_ceil(chunk_width), height.div_ceil(chunk_height));
        let (planes, step) = if self.is_planar {
            (model.order().collect(), 1)
        } else {
            (vec![0], model.roles.len())
        };
        let row_len = (chunk_width as usize * step * model.sample.bits()).div_ceil(8);

        // The decoder would abort if it could not allocate a chunk, so that is tried here first.
        let most_rows = if self.is_tiled { chunk_height } else { chunk_height.min(height) };
        let chunk_len = zeroed(row_len as u128 * u128::from(most_rows))?.len();
        let (mut decoder, mut buffer) =
            (self.decoder.with_limits(scratch(chunk_len)), DecodingResult::U8(Vec::new()));

        for plane in planes {
            for place in 0..across * down {
                let chunk = plane as u32 * across * down + place;
                // Rows are read with their padding. The decoder can fail on valid LZW if it has to
                // skip that: <https://github.com/image-rs/image-tiff/issues/395>
                let read = decoder.read_chunk_to_buffer(&mut buffer, chunk, row_len);
                read.map_err(|error| explain(error, self.file_len))?;
                let (stored, columns) =
                    (buffer.as_buffer(0), decoder.chunk_data_dimensions(chunk).0);

                let (left, top) = (place % across * chunk_width, place / across * chunk_height);
                let bytes = |texels: u32| texel_type.bytes() * texels as usize;
                let image_rows = rgba.chunks_mut(bytes(width)).skip(top as usize);
                for (row, stored) in image_rows.zip(stored.as_bytes().chunks(row_len)) {
                    let row = &mut row[bytes(left)..][..bytes(columns)];
                    match self.is_planar {
                        true => model.paint_plane(plane, stored, row),
                        false => model.paint_all(stored, row),
                    }
                }
            }
        }
        match texel_type {
            _ if !self.meaning.is_ycbcr => {}
            TexelType::Rgba8 => ycbcr_to_rgb::<1>(&mut rgba),
            _ => ycbcr_to_rgb::<2>(&mut rgba),
        }
        match self.meaning.alpha {
            Alpha::None => make_opaque_as(texel_type, &mut rgba),
            Alpha::Unspecified => make_opaque_if_invisible(texel_type, &mut rgba),
            Alpha::Straight | Alpha::Premultiplied => {}
        }
        Ok(rgba)
    }

    fn read_inks(mut self: Box<Self>) -> Result<Option<Inks>> {
        let are_associated = self.meaning.model.is_associated;
        if !self.meaning.model.keep_inks() {
            return Ok(None);
        }
        self.meaning.alpha = Alpha::Straight;
        Ok(Some(Inks { amounts: self.read()?, are_associated }))
    }
}

/// A lower bound on the bytes of an image's data, from the best ratio that its compression reaches.
fn least_len(compression: &[u32], header: Header, texel_bits: u64) -> Result<u64> {
    const GROUP_4: u32 = 4;
    const LZW: u32 = 5;
    const DEFLATE: u32 = 8;
    const OLD_DEFLATE: u32 = 32_946;
    const PACK_BITS: u32 = 32_773;
    let plain = header.texels() * texel_bits / 8;
    Ok(match compression.first().copied().unwrap_or(UNCOMPRESSED) {
        UNCOMPRESSED => plain,
        // A row that equals the one above takes one bit.
        GROUP_4 if texel_bits == 1 => u64::from(header.height) / 8,
        // A code of 12 bits stands for at most 4,096 bytes.
        LZW => plain / 2731,
        // A block of 8×8 takes at least one bit.
        JPEG_COMPRESSION if texel_bits <= 32 => header.texels() / 512,
        DEFLATE | OLD_DEFLATE => plain / DEFLATE_BEST_RATIO,
        PACK_BITS => plain / 64,
        other => {
            let name = match other {
                2 | 3 => "Group 3 fax ",
                6 => "old-style JPEG ",
                33_003..=33_005 | 34_712 => "JPEG 2000 ",
                34_676 | 34_677 => "LogLuv ",
                34_887 => "LERC ",
                34_925 => "LZMA ",
                34_926 | 50_000 => "Zstandard ",
                34_927 | 50_001 => "WebP ",
                50_002 | 52_546 => "JPEG XL ",
                _ => "",
            };
            let what = format!("TIFF with {name}compression {other} and {texel_bits} bits a texel");
            return Err(Error::unsupported(what));
        }
    })
}

/// Limits under which the decoder takes a chunk of this length, whatever its compressed length.
fn scratch(chunk_len: usize) -> tiff::decoder::Limits {
    let mut limits = tiff::decoder::Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (chunk_len, usize::MAX);
    limits
}

fn explain(error: TiffError, file_len: u64) -> Error {
    match error {
        TiffError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            ended_early("TIFF", file_len)
        }
        TiffError::IoError(error) if error.raw_os_error().is_some() => error.into(),
        TiffError::UnsupportedError(cause) => {
            Error::unsupported(format!("this kind of TIFF file ({cause})"))
        }
        TiffError::FormatError(cause) => Error::corrupt("TIFF", cause.to_string()),
        other => Error::corrupt("TIFF", other.to_string()),
    }
}
