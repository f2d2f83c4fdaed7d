//! Encodes, decodes and blends single images.

use super::instance::Codec;
use super::report::GpuShare;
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
        let blocks = count_blocks(surfaces, options.format);
        let mut share = self.fit_blocks(surfaces, EncodeParams::new(options))?;
        if let Some(rdo) = Rdo::new(options) {
            // A block counts where it was optimised.
            let last = self.optimize_blocks(surfaces, rdo)?;
            share = GpuShare { submissions: share.submissions + last.submissions, ..last };
        }
        self.tally().add(blocks, share);
        Ok(())
    }

    fn fit_blocks(&self, surfaces: &mut [Surface<'_>], params: EncodeParams) -> Result<GpuShare> {
        #[cfg(feature = "gpu")]
        {
            let call = (work::Recipe::Encode(params), count_blocks(surfaces, params.format));
            let lent = &mut *surfaces;
            if let Some(share) = self.route.encode(call, move || work::Encode::new(lent, params))? {
                return Ok(share);
            }
        }
        cpu::encode(surfaces, &params);
        Ok(GpuShare::default())
    }

    /// Rate-distortion optimisation is a stage of its own, since a GPU needs far larger tiles for
    /// it than an encoder at `best` may have.
    fn optimize_blocks(&self, surfaces: &mut [Surface<'_>], rdo: Rdo) -> Result<GpuShare> {
        #[cfg(feature = "gpu")]
        if self.route.sole_gpu().is_some() || self.route.helper().is_some() {
            let blocks = count_blocks(surfaces, rdo.params.format);
            let mut output = zeroed((blocks * rdo.params.format.block_bytes()) as u128)?;
            let (encoded, lent) = (&*surfaces, &mut output);
            let call = (work::Recipe::Optimize(rdo.params), blocks);
            if let Some(share) =
                self.route.encode(call, move || work::Optimize::new(encoded, rdo, lent))?
            {
                let mut rest = &output[..];
                for Surface { blocks, .. } in surfaces {
                    let own;
                    (own, rest) = rest.split_at(blocks.len());
                    blocks.copy_from_slice(own);
                }
                return Ok(share);
            }
        }
        cpu::optimize(surfaces, &rdo);
        Ok(GpuShare::default())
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
