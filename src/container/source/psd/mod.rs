//! Reads the merged image of a Photoshop file, PSD or PSB. The layers are not read.
//!
//! The file is a header, three sections that each start with their length, and the merged image,
//! which is stored one plane after another. All numbers are big-endian.
//! See <https://www.adobe.com/devnet-apps/photoshop/fileformatashtml/>.

mod matte;
mod planes;
mod sections;

use self::planes::Planes;
use self::sections::Sections;
use super::picture::{Header, Inks, Reader, make_opaque_as};
use super::samples::{ALPHA, CMYK, Model, RGB, Role, Sample};
use crate::container::input::Input;
use crate::error::{Error, Result};
use crate::texture::{Description, Limits};

pub(in crate::container) const MAGIC: &[u8; 4] = b"8BPS";

/// Colour modes. A duotone image is stored as grey.
const BITMAP: u64 = 0;
const GREY: u64 = 1;
const INDEXED: u64 = 2;
const TRUE_COLOR: u64 = 3;
const INKS: u64 = 4;
const MULTICHANNEL: u64 = 7;
const DUOTONE: u64 = 8;
const LAB: u64 = 9;

pub(super) struct Psd<'a> {
    input: Input<'a>,
    header: Header,
    model: Model,
    planes: Planes,
    has_transparency: bool,
    profile: Option<Vec<u8>>,
}

impl<'a> Psd<'a> {
    pub fn open(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        let is_large = match input.big_endian(4, 2)? {
            1 => false,
            2 => true,
            version => return Err(Error::corrupt("PSD", format!("it has the version {version}"))),
        };
        let channels = input.big_endian(12, 2)? as usize;
        let (height, width) = (input.big_endian(14, 4)?, input.big_endian(18, 4)?);
        let (depth, mode) = (input.big_endian(22, 2)?, input.big_endian(24, 2)?);
        let mut header = Header::new(width as u32, height as u32, limits)?;

        let refuse = |what: &str| Err(Error::unsupported(format!("PSD with {what}")));
        let colors: &[Role] = match mode {
            BITMAP | GREY | DUOTONE => &[Role::Grey],
            INDEXED => &[Role::Index],
            TRUE_COLOR => &RGB,
            INKS => &CMYK,
            MULTICHANNEL => return refuse("the Multichannel mode"),
            LAB => return refuse("Lab colour"),
            _ => return refuse(&format!("the colour mode {mode}")),
        };
        let sample = match (mode, depth) {
            (_, 1 | 8) => Sample::Unsigned(depth as u8),
            (INDEXED, _) => return refuse("a palette of this depth"),
            (_, 16) => Sample::Unsigned(16),
            (_, 32) => Sample::Float(32),
            _ => return refuse(&format!("{depth} bits a channel")),
        };
        if channels < colors.len() {
            return Err(Error::corrupt("PSD", "it has too few channels for its colour mode"));
        }

        let sections = Sections::read(&mut input, is_large)?;
        if sections.lacks_merged_image {
            let advice = "save it again with Maximize Compatibility on, or export it as PNG";
            return refuse("no merged image").map_err(|error: Error| error.advise(advice));
        }
        // The first extra channel is the layers' transparency, or else a saved alpha channel.
        let has_alpha = channels > colors.len() && !sections.extra_is_spot_color();
        let roles = colors.iter().copied().chain(has_alpha.then_some(ALPHA)).map(Some).collect();
        let palette = if mode == INDEXED { sections.palette(&mut input)? } else { Vec::new() };
        let (is_inverted, is_bounded) = (mode == BITMAP, mode == INKS);
        let model = Model { sample, roles, is_inverted, is_associated: false, is_bounded, palette };
        header.texel_type = model.texel_type();
        let planes = Planes::open(&mut input, sections.end, (header, channels, sample), is_large)?;
        let has_transparency = has_alpha && sections.has_transparency;
        Ok(Self { input, header, model, planes, has_transparency, profile: sections.profile })
    }
}

impl Reader for Psd<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn description(&mut self) -> Option<Description> {
        // Photoshop's floats are linear, whatever the curves of their profile.
        let is_linear = self.header.texel_type.is_float();
        self.profile.take().map(|file| Description::Icc { file, is_linear })
    }

    fn read(mut self: Box<Self>) -> Result<Vec<u8>> {
        let (Header { width, height, texel_type, .. }, model) = (self.header, &self.model);
        let (row_len, height) = (texel_type.bytes() * width as usize, height as usize);
        let mut rgba = self.header.allocate()?;
        self.planes.read(&mut self.input, model.roles.len() * height, |number, stored| {
            let row = &mut rgba[number % height * row_len..][..row_len];
            model.paint_plane(number / height, stored, row);
        })?;
        if self.has_transparency {
            matte::remove(texel_type, &mut rgba);
        } else if !model.has_alpha() && model.palette.is_empty() {
            make_opaque_as(texel_type, &mut rgba);
        }
        Ok(rgba)
    }

    fn read_inks(mut self: Box<Self>) -> Result<Option<Inks>> {
        if !self.model.keep_inks() {
            return Ok(None);
        }
        self.model.roles.truncate(CMYK.len());
        // A blend over white paper multiplies the inks by alpha.
        let are_associated = std::mem::take(&mut self.has_transparency);
        let mut amounts = self.read()?;
        amounts.iter_mut().for_each(|byte| *byte = !*byte);
        Ok(Some(Inks { amounts, are_associated }))
    }
}
