//! Encodes, decodes and blends single images.

use super::instance::Codec;
use crate::cpu;
use crate::error::{Error, Result};
use crate::format::rdo::Rdo;
use crate::format::{Blend, EncodeParams, Format, Options};
#[cfg(feature = "gpu")]
use crate::gpu::work;
use crate::texture::{ImageView, Surface, check_len, check_size, zeroed};

impl Codec {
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
        self.encode_surfaces(&mut [Surface { image, blocks }], options)
    }

    /// Compresses several images at once, so that small ones share dispatches and threads.
    pub(crate) fn encode_surfaces(
        &self,
        surfaces: &mut [Surface<'_>],
        options: &Options,
    ) -> Result<()> {
        self.fit_blocks(surfaces, EncodeParams::new(options))?;
        Rdo::new(options).map_or(Ok(()), |rdo| self.optimize_blocks(surfaces, rdo))
    }

    fn fit_blocks(&self, surfaces: &mut [Surface<'_>], params: EncodeParams) -> Result<()> {
        let blocks = count_blocks(surfaces, params.format);
        #[cfg(feature = "gpu")]
        {
            let (call, lent) = ((work::Recipe::Encode(params), blocks), &mut *surfaces);
            if let Some(share) = self.route.encode(call, move || work::Encode::new(lent, params))? {
                self.tally().add(blocks, share);
                return Ok(());
            }
        }
        cpu::encode(surfaces, &params);
        self.tally().add(blocks, Default::default());
        Ok(())
    }

    /// Rate-distortion optimisation is a stage of its own, since a GPU needs far larger tiles for it
    /// than an encoder at `best` may have.
    fn optimize_blocks(&self, surfaces: &mut [Surface<'_>], rdo: Rdo) -> Result<()> {
        #[cfg(feature = "gpu")]
        if self.route.sole_gpu().is_some() || self.route.helper().is_some() {
            let blocks = count_blocks(surfaces, rdo.params.format);
            let mut output = zeroed((blocks * rdo.params.format.block_bytes()) as u128)?;
            let (call, lent) =
                ((work::Recipe::Optimize(rdo.params), blocks), (&*surfaces, &mut output));
            if let Some(share) =
                self.route.encode(call, move || work::Optimize::new(lent.0, rdo, lent.1))?
            {
                surfaces.iter_mut().fold(&output[..], |rest, surface| {
                    let (own, rest) = rest.split_at(surface.blocks.len());
                    surface.blocks.copy_from_slice(own);
                    rest
                });
                // The blocks were counted when they were fitted.
                self.tally().add(0, share);
                return Ok(());
            }
        }
        cpu::optimize(surfaces, &rdo);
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
        #[cfg(feature = "gpu")]
        if self.route.run_sole(|| work::Decode::new(format, blocks, width, rgba))?.is_some() {
            return Ok(());
        }
        cpu::decode(format, blocks, (width, height), rgba);
        Ok(())
    }

    /// Draws a texture's stored values over a background, and returns the result as RGBA8.
    ///
    /// # Errors
    /// [`Error::SizeMismatch`] if the images differ in size.
    pub fn blend(
        &self,
        texture: ImageView<'_>,
        background: ImageView<'_>,
        blend: &Blend,
    ) -> Result<Vec<u8>> {
        let [first, second] = [texture, background].map(|image| (image.width(), image.height()));
        if first != second {
            return Err(Error::SizeMismatch { first, second });
        }
        let mut rgba = zeroed(4 * u128::from(first.0) * u128::from(first.1))?;
        let (images, factors) = ([texture, background], blend.masks());
        #[cfg(feature = "gpu")]
        if self.route.run_sole(|| work::Blend::new(images, factors, &mut rgba))?.is_some() {
            return Ok(rgba);
        }
        cpu::blend(images, &factors, &mut rgba);
        Ok(rgba)
    }
}

fn count_blocks(surfaces: &[Surface<'_>], format: Format) -> usize {
    surfaces.iter().map(|surface| surface.blocks.len() / format.block_bytes()).sum()
}

/// Checks that `blocks` fits the size, and returns the length of the decoded image.
fn decoded_len(format: Format, blocks: &[u8], width: u32, height: u32) -> Result<u128> {
    check_size(width, height)?;
    check_len("blocks", format.encoded_len(width, height) as u128, blocks.len())?;
    Ok(4 * u128::from(width) * u128::from(height))
}
