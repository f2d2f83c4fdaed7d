//! Arm's astcenc, on one thread, in its linear profile and rounding to bytes as dxtc does.

use anyhow::Result;
use ctt_astcenc::bindings::{astcenc_image, astcenc_type_ASTCENC_TYPE_U8};
use ctt_astcenc::{Context, Flags, Preset, Profile, Swizzle};
use dxtc::Format;

use crate::encoders::Encoder;

pub const FASTEST: &str = "astcenc fastest";
pub const MEDIUM: &str = "astcenc medium";
pub const THOROUGH: &str = "astcenc thorough";

pub const PRESETS: [(&str, Preset); 4] = [
    (FASTEST, Preset::Fastest),
    ("astcenc fast", Preset::Fast),
    (MEDIUM, Preset::Medium),
    (THOROUGH, Preset::Thorough),
];

/// The context, with its tables, is made outside the timed passes.
pub fn encoder(name: String, format: Format, preset: Preset) -> Result<Encoder> {
    let mut context = context(format, preset, Flags::SELF_DECOMPRESS_ONLY)?;
    Ok(Encoder::new(name, move |source, out| {
        // astcenc only reads an image that it compresses.
        let mut slices = [source.rgba.as_ptr().cast_mut()];
        let mut image = image(&mut slices, (source.width, source.height));
        context.compress(&mut image, Swizzle::IDENTITY, out)?;
        Ok(context.compress_reset()?)
    }))
}

pub struct Decoder(Context);

impl Decoder {
    pub fn new(format: Format) -> Result<Self> {
        context(format, Preset::Medium, Flags::DECOMPRESS_ONLY).map(Self)
    }

    pub fn decode(&mut self, blocks: &[u8], size: (u32, u32), rgba: &mut [u8]) -> Result<()> {
        assert_eq!(rgba.len(), 4 * size.0 as usize * size.1 as usize);
        let mut slices = [rgba.as_mut_ptr()];
        self.0.decompress(blocks, &mut image(&mut slices, size), Swizzle::IDENTITY)?;
        Ok(self.0.decompress_reset()?)
    }
}

fn context(format: Format, preset: Preset, flags: Flags) -> Result<Context> {
    let (block, flags) = (format.footprint(), flags | Flags::USE_DECODE_UNORM8);
    let config =
        ctt_astcenc::config_init(Profile::Ldr, block.width, block.height, 1, preset, flags)?;
    Ok(Context::new(&config)?)
}

/// The result points at `slices`, which must outlive it.
fn image(slices: &mut [*mut u8; 1], (width, height): (u32, u32)) -> astcenc_image {
    astcenc_image {
        dim_x: width,
        dim_y: height,
        dim_z: 1,
        data_type: astcenc_type_ASTCENC_TYPE_U8,
        data: slices.as_mut_ptr().cast(),
    }
}
