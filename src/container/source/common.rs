//! Reads PNG, JPEG, WebP, GIF, QOI and most BMP through the `image` crate.

use std::io::ErrorKind;

use image::metadata::Orientation;
use image::{ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::picture::{Header, Inks, Reader};
use super::to_rgba::{texel_type, to_rgba};
use super::{bmp, jpeg, png};
use crate::container::input::{DEFLATE_BEST_RATIO, HEAD, Input, ended_early};
use crate::error::{Error, Result};
use crate::texture::{Description, Limits};

/// The memory that a decoder may take for itself, beyond a copy of the image.
const SCRATCH: u64 = 1 << 28;

pub(super) struct Common<'a> {
    input: Input<'a>,
    format: ImageFormat,
    header: Header,
    description: Option<Description>,
}

impl<'a> Common<'a> {
    pub fn open(mut input: Input<'a>, format: ImageFormat, limits: &Limits) -> Result<Self> {
        if let Some(error) = unsupported(&mut input, format) {
            return Err(error);
        }
        let mut decoder = decoder(&mut input, format)?;
        let (width, height) = decoder.dimensions();
        let mut header = Header::new(width, height, limits)?;
        header.texel_type = texel_type(decoder.color_type());
        // Damaged metadata is ignored.
        let mut exif = decoder.exif_metadata().ok().flatten();
        let icc = decoder.icc_profile().ok().flatten();
        let mut description = icc.map(|file| Description::Icc { file, is_linear: false });
        drop(decoder);
        let least = least_len(format, &input.head()?, header.texels());
        input.need(least)?;
        if format == ImageFormat::Png {
            let chunks = png::Chunks::read(&mut input);
            (description, exif) = (chunks.description(description), exif.or(chunks.exif));
        }
        header.orientation = exif.and_then(|it| orientation(&it)).unwrap_or(header.orientation);
        Ok(Self { input, format, header, description })
    }
}

impl Reader for Common<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn description(&mut self) -> Option<Description> {
        self.description.take()
    }

    fn read(self: Box<Self>) -> Result<Vec<u8>> {
        let Self { mut input, format, header, .. } = *self;
        if format == ImageFormat::Jpeg {
            jpeg::check_end(&mut input)?;
        }
        let explain = explainer(&input);
        let mut decoder = decoder(&mut input, format)?;
        let (color, stored) = (decoder.color_type(), decoder.total_bytes());
        if (decoder.dimensions(), texel_type(color))
            != ((header.width, header.height), header.texel_type)
        {
            return Err(std::io::Error::other("it changed while it was being read").into());
        }
        decoder.set_limits(memory_limit(SCRATCH + 4 * stored)).map_err(&explain)?;
        let mut bytes = header.allocate()?;
        decoder.read_image(&mut bytes[..stored as usize]).map_err(explain)?;
        to_rgba(&mut bytes, color).map(|()| bytes)
    }

    fn read_inks(mut self: Box<Self>) -> Result<Option<Inks>> {
        match self.format {
            ImageFormat::Jpeg => jpeg::read_inks(&mut self.input, self.header),
            _ => Ok(None),
        }
    }
}

/// Names a valid kind of file that the decoder would call corrupt.
fn unsupported(input: &mut Input<'_>, format: ImageFormat) -> Option<Error> {
    let head = input.head().ok()?;
    match format {
        ImageFormat::Jpeg => jpeg::unsupported(input),
        ImageFormat::Bmp => bmp::unsupported(&head),
        ImageFormat::Png if head[12..16] == *b"CgBI" => {
            Some(Error::unsupported("Apple's CgBI variant of PNG"))
        }
        _ => None,
    }
}

fn orientation(exif: &[u8]) -> Option<Orientation> {
    // This prefix belongs to JPEG's segment, but some writers copy it into PNG and WebP.
    Orientation::from_exif_chunk(exif.strip_prefix(b"Exif\0\0").unwrap_or(exif))
}

/// Whether the header of an image file gives it an alpha channel.
#[cfg(feature = "cli")]
pub(crate) fn declares_alpha(path: &std::path::Path) -> Option<bool> {
    let mut file = std::io::BufReader::new(std::fs::File::open(path).ok()?);
    // Every decoder is compiled again for each other type of stream.
    let mut reader = ImageReader::new(&mut file as &mut dyn crate::container::input::Stream);
    ImageFormat::from_path(path).into_iter().for_each(|format| reader.set_format(format));
    Some(reader.with_guessed_format().ok()?.into_decoder().ok()?.color_type().has_alpha())
}

fn memory_limit(bytes: u64) -> image::Limits {
    let mut limits = image::Limits::no_limits();
    limits.max_alloc = Some(bytes);
    limits
}

fn decoder<'a>(input: &'a mut Input<'_>, format: ImageFormat) -> Result<impl ImageDecoder + 'a> {
    let explain = explainer(input);
    input.read_at(0, &mut [])?;
    let mut reader = ImageReader::with_format(&mut *input.stream, format);
    reader.limits(memory_limit(SCRATCH));
    reader.into_decoder().map_err(explain)
}

/// A lower bound on a file's length, from the best ratio that its compression can reach.
fn least_len(format: ImageFormat, head: &[u8; HEAD], texels: u64) -> u64 {
    let plain = |bits: u8| texels * u64::from(bits) / 8;
    match format {
        ImageFormat::Png => plain(head[24]) / DEFLATE_BEST_RATIO,
        ImageFormat::Bmp if head[14] >= 40 && head[30] == 0 => plain(head[28]),
        ImageFormat::Qoi => texels / 62,
        // A block of 8×8 takes at least one bit.
        ImageFormat::Jpeg => texels / 512,
        _ => 0,
    }
}

/// Returns a function that converts the `image` crate's errors to ours.
fn explainer(input: &Input<'_>) -> impl Fn(ImageError) -> Error + use<> {
    let (kind, actual) = (input.kind, input.len);
    move |error| match error {
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            ended_early(kind, actual)
        }
        ImageError::IoError(error) if error.raw_os_error().is_some() => error.into(),
        ImageError::Unsupported(error) => {
            Error::unsupported(format!("this kind of {kind} file ({error})"))
        }
        ImageError::Limits(_) => {
            Error::corrupt(kind, "it claims far more memory than its size needs")
        }
        error => {
            let cause = std::error::Error::source(&error).unwrap_or(&error);
            Error::corrupt(kind, cause.to_string().trim())
        }
    }
}
