//! Reads the display window of an OpenEXR file, from the largest level of one part.
//!
//! The `exr` crate parses the header and decompresses. A *chunk* is a tile or a few scan lines.
//! See <https://openexr.com/en/latest/OpenEXRFileLayout.html>.

mod canvas;
mod channels;
mod chunks;
mod errors;
mod features;
mod lines;

use exr::math::Vec2;
use exr::meta::MetaData;
use exr::meta::attribute::{AttributeValue, SampleType};

use self::canvas::Canvas;
use self::channels::{Choice, Kind};
use self::chunks::Chunks;
use self::errors::{corrupt, explainer};
use super::picture::{Header, Reader, make_opaque_as};
use crate::container::input::Input;
use crate::error::Result;
use crate::format::{AlphaMode, TexelType};
use crate::texture::{Chromaticities, Description, Limits};

/// OpenEXR's alpha is premultiplied by convention. This attribute of ours names any other mode.
pub(in crate::container) const ALPHA_ATTRIBUTE: &str = "dxtcAlpha";

pub(super) struct Exr<'a> {
    input: Input<'a>,
    meta: MetaData,
    header: Header,
    choice: Choice,
    chunks: Chunks,
}

impl<'a> Exr<'a> {
    pub fn open(mut input: Input<'a>, limits: &Limits) -> Result<Self> {
        features::check_flags(&mut input)?;
        let explain = explainer(&input);
        input.stream.rewind()?;
        let meta = MetaData::read_from_buffered(&mut *input.stream, false).map_err(|error| {
            features::explain_headers(&mut input).unwrap_or_else(|| explain(error))
        })?;
        if meta.headers.iter().all(|part| part.deep) {
            return Err(if meta.headers.is_empty() {
                corrupt("it has no parts")
            } else {
                features::deep()
            });
        }
        let choice = channels::choose(&meta.headers)?;
        let part = &meta.headers[choice.part];
        features::check(part, meta.headers.len() > 1, &input)?;

        let window = |Vec2(width, height): Vec2<usize>| {
            let [width, height] =
                [width, height].map(|side| u32::try_from(side).unwrap_or(u32::MAX));
            Header::new(width, height, limits)
        };
        window(part.layer_size)?;
        let mut header = window(part.shared_attributes.display_window.size)?;
        let is_half = |&number: &usize| part.channels.list[number].sample_type == SampleType::F16;
        header.texel_type = match choice.sources.iter().flatten().all(is_half) {
            true => TexelType::Rgba16Float,
            false => TexelType::Rgba32Float,
        };
        if choice.sources[3].is_some() {
            header.alpha_mode = match part.own_attributes.other.get(ALPHA_ATTRIBUTE.as_bytes()) {
                Some(AttributeValue::Text(name)) => name.to_string().parse().ok(),
                _ => None,
            }
            .unwrap_or(AlphaMode::Premultiplied);
        }
        let chunks = Chunks::locate(&mut input, &meta, choice.part)?;
        Ok(Self { input, meta, header, choice, chunks })
    }

    fn primaries(&self) -> Option<Chromaticities> {
        let own = self.meta.headers[self.choice.part].shared_attributes.chromaticities?;
        Some(Chromaticities([own.red, own.green, own.blue, own.white].map(|it| [it.0, it.1])))
    }
}

impl Reader for Exr<'_> {
    fn header(&self) -> Header {
        self.header
    }

    fn description(&mut self) -> Option<Description> {
        let primaries = self.primaries().filter(|_| self.choice.kind <= Kind::LumaChroma)?;
        Some(Description::Primaries { primaries, gamma: None })
    }

    fn read(self: Box<Self>) -> Result<Vec<u8>> {
        let luminances = self.primaries().unwrap_or(Chromaticities::SRGB).luminances();
        let Self { mut input, meta, header, choice, chunks } = *self;
        let mut canvas =
            Canvas::new(&meta.headers[choice.part], choice, header.texel_type, header.allocate()?)?;
        chunks.for_each(&mut input, &meta, |line| canvas.paint(line))?;
        let mut rgba = canvas.finish(luminances.unwrap_or([1.0 / 3.0; 3]));
        if choice.sources[3].is_none() {
            make_opaque_as(header.texel_type, &mut rgba);
        }
        Ok(rgba)
    }
}
