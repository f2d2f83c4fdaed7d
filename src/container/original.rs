//! The header of a texture that another is to be written like.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::dds::{self, PixelFormat};
use super::info::TextureInfo;
use super::kind::{Container, FileKind};
use super::read::identify;
use super::{astc, ktx2};
use crate::error::{Error, Result};
use crate::texture::Limits;

pub(crate) struct Original {
    pub info: TextureInfo,
    /// How a DDS file spells its format.
    pub pixel_format: Option<PixelFormat>,
    /// Whether we can store images as it does.
    pub is_writable: bool,
}

impl Original {
    pub fn read(path: &Path) -> Result<Self> {
        let not_a_texture = || Error::invalid_request("it is not a DDS, KTX2 or .astc file");
        // Opening a pipe would wait for a writer.
        if !path.metadata()?.is_file() {
            return Err(not_a_texture());
        }
        let mut stream = BufReader::new(File::open(path)?);
        let limits = Limits::new().max_texels(u64::MAX);
        match identify(&mut stream) {
            Ok((FileKind::Container(Container::Dds), mut input)) => {
                let header = dds::Header::read(&mut input, &limits)?;
                let (pixel_format, is_writable) = (Some(header.pixel_format), header.is_writable());
                Ok(Self { info: header.info, pixel_format, is_writable })
            }
            Ok((FileKind::Container(Container::Ktx2), mut input)) => {
                let header = ktx2::Header::read(&mut input, &limits)?;
                Ok(Self {
                    info: header.info,
                    pixel_format: None,
                    is_writable: header.is_writable(),
                })
            }
            Ok((FileKind::Container(Container::Astc), mut input)) => {
                let info = astc::Header::read(&mut input, &limits)?.info;
                Ok(Self { info, pixel_format: None, is_writable: true })
            }
            _ => Err(not_a_texture()),
        }
    }
}
