//! From a file to a pair of pictures: the source, its encoding, and one image of both.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use dxtc::image::RgbaImage;
use dxtc::{AlphaMode, Blend, BlendFactor, Codec, Comparison, Decoding, Format, Result, Texture};

use crate::light::Light;
use crate::settings::Settings;

pub struct Source {
    /// `None` for the sample.
    pub path: Option<PathBuf>,
    pub texture: Texture,
}

impl Source {
    pub fn open(path: Option<PathBuf>) -> Result<Self> {
        let texture = match &path {
            Some(path) => Texture::open(path)?,
            None => Texture::from_bytes(include_bytes!("../../samples/butterfly.png"))?,
        };
        Ok(Self { path, texture })
    }

    pub fn name(&self) -> String {
        let name = self.path.as_ref().and_then(|path| path.file_name());
        name.map_or("butterfly.png".into(), |name| name.to_string_lossy().into_owned())
    }
}

/// What a format's channels stand for. Numbered as in canvas.wgsl.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Color,
    /// Red alone, shown as grey.
    Grey,
    RedGreen,
    /// A normal's X and Y, in red and green.
    NormalRg,
    /// A normal's X and Y, in alpha and green.
    NormalAg,
    /// A normal with X in alpha.
    NormalAgb,
    /// Linear light of any brightness.
    Light,
}

impl Meaning {
    fn of(format: Format, normal_map: bool) -> Self {
        match format {
            Format::Bc4 | Format::Bc4Signed => Self::Grey,
            Format::Bc5 | Format::Bc5Signed if normal_map => Self::NormalRg,
            Format::Bc5 | Format::Bc5Signed => Self::RedGreen,
            Format::Dxt5nm => Self::NormalAg,
            Format::Rxgb => Self::NormalAgb,
            Format::Bc6h | Format::Bc6hSigned => Self::Light,
            _ => Self::Color,
        }
    }

    /// Drops what the format has no room for, which is no fault of the encoder's.
    fn keep(self, image: &mut RgbaImage) {
        for texel in image.pixels_mut() {
            let [r, g, b, a] = texel.0;
            texel.0 = match self {
                Self::Color => [r, g, b, a],
                Self::Grey => [r, r, r, 255],
                Self::RedGreen => [r, g, 0, 255],
                _ => [r, g, b, 255],
            };
        }
    }
}

pub struct Encoded {
    pub source: Arc<Source>,
    pub settings: Settings,
    pub texture: Texture,
    pub format: Format,
    pub meaning: Meaning,
    /// The levels that went into the encoder.
    chain: Texture,
    pub time: Duration,
    pub file_len: usize,
    /// The size of the file's download.
    pub packed_len: usize,
}

impl Encoded {
    pub fn new(codec: &Codec, source: Arc<Source>, settings: Settings) -> Result<Self> {
        let mut options = settings.texture_options();
        let start = Instant::now();
        let mut texture = codec.encode_texture(&source.texture, &options)?;
        // `auto` leaves some roles uncompressed, but the viewer is there to show blocks.
        if texture.format().is_none() {
            options = options.auto_format(false);
            texture = codec.encode_texture(&source.texture, &options)?;
        }
        let time = start.elapsed();
        let format = texture.format().expect("an encoded texture holds blocks");
        Ok(Self {
            chain: codec.mip_chain(&source.texture, &options)?,
            file_len: texture.to_bytes(&settings.write_options())?.len(),
            packed_len: texture.packed_len(&settings.write_options())?,
            meaning: Meaning::of(format, settings.normal_map),
            source,
            settings,
            texture,
            format,
            time,
        })
    }

    pub fn is_of(&self, source: &Arc<Source>, settings: Settings) -> bool {
        Arc::ptr_eq(&self.source, source) && self.settings == settings
    }

    /// The blend that a renderer would use.
    pub fn usual_blend(&self) -> Blend {
        match self.chain.alpha_mode() {
            AlphaMode::Data => Blend::new(BlendFactor::One, BlendFactor::Zero),
            AlphaMode::Premultiplied => Blend::PREMULTIPLIED,
            _ => Blend::for_format(self.format),
        }
    }

    /// Whether the blocks hold values from −1 to 1, which are shown as 0 to 1.
    pub fn is_snorm(&self) -> bool {
        matches!(self.format, Format::Bc4Signed | Format::Bc5Signed)
    }

    /// Whether RDO has any effect on the format.
    pub fn has_rdo(&self) -> bool {
        !self.is_snorm() && self.meaning != Meaning::Light
    }

    /// Whether alpha is an opacity that colour has not been multiplied by.
    pub fn is_straight(&self) -> bool {
        self.meaning == Meaning::Color && self.texture.alpha_mode() == AlphaMode::Straight
    }
}

/// One image of one level, before and after compression, with alike channels.
pub struct Pair {
    pub encoded: Arc<Encoded>,
    pub level: u32,
    pub image: u32,
    pub before: RgbaImage,
    pub after: RgbaImage,
    pub errors: Comparison,
    /// For BC6H, the floats that `before` and `after` clip.
    pub light: Option<Light>,
    /// Where RDO is on, the figures that the same image has without it.
    pub without_rdo: Option<Tradeoff>,
}

/// The two figures that RDO trades against each other.
#[derive(Clone, Copy)]
pub struct Tradeoff {
    /// The size of the whole file's download.
    pub packed_len: usize,
    /// The PSNR of one image, pooled over the channels that the format has.
    pub psnr: f64,
}

impl Pair {
    /// The image nearest to the one asked for that the texture has.
    pub fn new(codec: &Codec, encoded: Arc<Encoded>, level: u32, image: u32) -> Result<Self> {
        let Encoded { texture, chain, meaning, format, .. } = &*encoded;
        let level = level.min(texture.shape().levels - 1);
        let image = image.min(texture.shape().images(level) - 1);

        let mut before = codec.decode_image(chain, level, image, Decoding::Raw)?;
        if format.is_premultiplied() && chain.alpha_mode() == AlphaMode::Straight {
            for texel in before.pixels_mut() {
                let [color @ .., alpha] = &mut texel.0;
                *color = color.map(|c| ((u32::from(c) * u32::from(*alpha) + 127) / 255) as u8);
            }
        }
        let decoding = match meaning {
            Meaning::Color | Meaning::Grey | Meaning::RedGreen | Meaning::Light => Decoding::Raw,
            _ => Decoding::NormalMap,
        };
        let mut after = codec.decode_image(texture, level, image, decoding)?;
        meaning.keep(&mut before);
        meaning.keep(&mut after);
        let errors = Comparison::new((&before).try_into()?, (&after).try_into()?)?;
        let light = || Light::new(codec, [chain, texture], level, image);
        let light = (*meaning == Meaning::Light).then(light).transpose()?;
        Ok(Self { encoded, level, image, before, after, errors, light, without_rdo: None })
    }

    pub fn blocks(&self) -> &[u8] {
        self.encoded.texture.image(self.level, self.image).expect("the image was decoded")
    }

    /// The bytes of the block that holds a texel.
    pub fn block(&self, [x, y]: [u32; 2]) -> &[u8] {
        let (format, footprint) = (self.encoded.format, self.encoded.format.footprint());
        let row = (y / footprint.height) as usize * format.encoded_len(self.before.width(), 1);
        let start = row + (x / footprint.width) as usize * format.block_bytes();
        &self.blocks()[start..][..format.block_bytes()]
    }

    pub fn tradeoff(&self) -> Tradeoff {
        let mut psnr = self.color_psnr();
        let Encoded { meaning, format, packed_len, .. } = *self.encoded;
        if meaning == Meaning::Color && format != Format::Dxt1 {
            let [color, alpha] = [psnr, self.errors.alpha_psnr()].map(|db| 10_f64.powf(-db / 10.0));
            psnr = -10.0 * ((3.0 * color + alpha) / 4.0).log10();
        }
        Tradeoff { packed_len, psnr }
    }

    /// The PSNR of the colour channels that the format has.
    pub fn color_psnr(&self) -> f64 {
        let share: f64 = if self.encoded.meaning == Meaning::RedGreen { 2.0 / 3.0 } else { 1.0 };
        self.errors.color_psnr() + 10.0 * share.log10()
    }
}
