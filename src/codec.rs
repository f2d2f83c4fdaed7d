//! The entry point: checks a call, then hands it to the GPU or the CPU.

use crate::recipe::Recipe;
use crate::view::{check_len, check_size, zeroed};
use crate::{Format, ImageView, Options, Result, cpu};

/// An image, and the place for its blocks, which has exactly their length.
pub(crate) struct Job<'a> {
    pub image: ImageView<'a>,
    pub blocks: &'a mut [u8],
}

/// Encodes and decodes blocks.
#[derive(Clone, Debug, Default)]
pub struct Codec {}

impl Codec {
    /// A hardware GPU where it pays, else the CPU.
    pub fn new() -> Self {
        Self::cpu()
    }

    /// SIMD on the current rayon pool.
    pub fn cpu() -> Self {
        Self {}
    }

    /// Compresses an image to blocks, row by row.
    pub fn encode(&self, image: ImageView<'_>, options: &Options) -> Result<Vec<u8>> {
        let mut blocks = zeroed(options.format.encoded_len(image.width(), image.height()) as u128)?;
        self.encode_into(image, options, &mut blocks)?;
        Ok(blocks)
    }

    /// Compresses an image into `blocks`, which is [`Format::encoded_len`] bytes long.
    pub fn encode_into(
        &self,
        image: ImageView<'_>,
        options: &Options,
        blocks: &mut [u8],
    ) -> Result<()> {
        let expected = options.format.encoded_len(image.width(), image.height());
        check_len("blocks", expected as u128, blocks.len())?;
        self.encode_jobs(&mut [Job { image, blocks }], options)
    }

    /// Compresses several images at once, so that small ones share dispatches and threads.
    pub(crate) fn encode_jobs(&self, jobs: &mut [Job<'_>], options: &Options) -> Result<()> {
        cpu::encode(jobs, &Recipe::new(options));
        Ok(())
    }

    /// Decompresses blocks to their stored values, as RGBA8.
    pub fn decode(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
    ) -> Result<Vec<u8>> {
        let mut rgba = zeroed(decoded_len(format, blocks, width, height)?)?;
        self.decode_into(format, blocks, width, height, &mut rgba)?;
        Ok(rgba)
    }

    /// Decompresses blocks into `rgba`, which is `4 × width × height` bytes long.
    pub fn decode_into(
        &self,
        format: Format,
        blocks: &[u8],
        width: u32,
        height: u32,
        rgba: &mut [u8],
    ) -> Result<()> {
        check_len("texels", decoded_len(format, blocks, width, height)?, rgba.len())?;
        cpu::decode::decode(format, blocks, width, rgba);
        Ok(())
    }
}

/// The bytes that `blocks` decode to, once they are known to fit the size.
fn decoded_len(format: Format, blocks: &[u8], width: u32, height: u32) -> Result<u128> {
    check_size(width, height)?;
    check_len("blocks", format.encoded_len(width, height) as u128, blocks.len())?;
    Ok(4 * u128::from(width) * u128::from(height))
}
