//! The entry point: checks a call, then hands it to the GPU or the CPU.

mod backend;
#[cfg(feature = "gpu")]
mod route;

pub use backend::{AdapterInfo, Backend};

use crate::recipe::Recipe;
use crate::view::{check_len, check_size, zeroed};
use crate::{Blend, Error, Format, ImageView, Options, Result, cpu};

/// An image, and the place for its blocks, which has exactly their length.
pub(crate) struct Job<'a> {
    pub image: ImageView<'a>,
    pub blocks: &'a mut [u8],
}

/// Encodes, decodes and blends, with the same bytes on every backend.
///
/// Any number of threads may call one codec at once. Clones are cheap, and share the device with
/// its pipelines and buffers.
///
/// ```
/// use dxtc::{Codec, Format, ImageView, Options};
///
/// let red = [255, 0, 0, 255].repeat(8 * 8);
/// let codec = Codec::new();
/// let blocks = codec.encode(ImageView::new(&red, 8, 8)?, &Options::new(Format::Dxt5))?;
/// assert_eq!(blocks.len(), 4 * 16);
/// assert_eq!(codec.decode(Format::Dxt5, &blocks, 8, 8)?, red);
/// # Ok::<(), dxtc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codec {
    #[cfg(feature = "gpu")]
    route: route::Route,
}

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
        self.encode_jobs(&mut [Job { image, blocks }], options)
    }

    /// Compresses several images at once, so that small ones share dispatches and threads.
    pub(crate) fn encode_jobs(&self, jobs: &mut [Job<'_>], options: &Options) -> Result<()> {
        let recipe = Recipe::new(options);
        #[cfg(feature = "gpu")]
        if self.route.offer(route::saving(jobs, &recipe), |gpu| gpu.encode(jobs, &recipe))? {
            return Ok(());
        }
        cpu::encode(jobs, &recipe);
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
        if self.route.offer(route::NO_SAVING, |gpu| gpu.decode(format, blocks, width, rgba))? {
            return Ok(());
        }
        cpu::decode::decode(format, blocks, width, rgba);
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
        if self.route.offer(route::NO_SAVING, |gpu| gpu.blend(images, &factors, &mut rgba))? {
            return Ok(rgba);
        }
        cpu::blend::blend(images, &factors, &mut rgba);
        Ok(rgba)
    }
}

/// The bytes that `blocks` decode to, once they are known to fit the size.
fn decoded_len(format: Format, blocks: &[u8], width: u32, height: u32) -> Result<u128> {
    check_size(width, height)?;
    check_len("blocks", format.encoded_len(width, height) as u128, blocks.len())?;
    Ok(4 * u128::from(width) * u128::from(height))
}
