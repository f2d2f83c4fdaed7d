//! The codec's calls in a form that returns at once.

use std::sync::Arc;

use image::RgbaImage;

use super::job::BatchJob;
use super::options::BatchOptions;
use super::run::{BatchReport, Progress};
use super::task::{CancelToken, Task};
use crate::codec::Codec;
use crate::format::{Format, Options};
use crate::process::TextureOptions;
use crate::texture::{ImageView, Surface, Texture, zeroed};

/// A task checks whether it was cancelled after encoding this many texels.
const BAND_TEXELS: u32 = 1 << 22;

/// Each of these starts its work on the current rayon pool, and returns without waiting for it.
impl Codec {
    /// [`encode`](Self::encode) as a [`Task`]. Cancelling it stops it within about four million
    /// texels.
    pub fn spawn_encode(
        &self,
        image: impl Into<Arc<RgbaImage>>,
        options: &Options,
    ) -> Task<Vec<u8>> {
        let (codec, image, options) = (self.share(), image.into(), *options);
        Task::spawn(CancelToken::new(), move |cancel| {
            let view = ImageView::try_from(&*image)?;
            let (width, height) = (view.width(), view.height());
            let mut blocks = zeroed(options.format.encoded_len(width, height) as u128)?;
            let whole = Surface { image: view, blocks: &mut blocks };
            for band in whole.into_bands(options.format, BAND_TEXELS) {
                cancel.check()?;
                codec.encode_into(band.image, &options, band.blocks)?;
            }
            Ok(blocks)
        })
    }

    /// [`decode`](Self::decode) as a [`Task`]. It can be cancelled until it starts.
    pub fn spawn_decode(
        &self,
        format: Format,
        blocks: impl AsRef<[u8]> + Send + 'static,
        width: u32,
        height: u32,
    ) -> Task<Vec<u8>> {
        let codec = self.share();
        Task::spawn(CancelToken::new(), move |cancel| {
            cancel.check()?;
            codec.decode(format, blocks.as_ref(), width, height)
        })
    }

    /// [`encode_texture`](Self::encode_texture) as a [`Task`]. It can be cancelled until it starts.
    pub fn spawn_encode_texture(
        &self,
        source: impl Into<Arc<Texture>>,
        options: &TextureOptions,
    ) -> Task<Texture> {
        let (codec, source, options) = (self.share(), source.into(), options.clone());
        Task::spawn(CancelToken::new(), move |cancel| {
            cancel.check()?;
            codec.encode_texture(&source, &options)
        })
    }

    /// [`encode_batch`](Self::encode_batch) as a [`Task`]. Cancelling it cancels the options'
    /// token, and it still ends with a report.
    pub fn spawn_batch<J: BatchJob + 'static>(
        &self,
        mut jobs: Vec<J>,
        options: &BatchOptions,
        progress: impl Fn(Progress<'_, J>) + Send + Sync + 'static,
    ) -> Task<BatchReport<J::Error>> {
        let (codec, options) = (self.share(), options.clone());
        Task::spawn(options.cancel.clone().unwrap_or_default(), move |cancel| {
            Ok(codec.encode_batch(&mut jobs, &options.cancel_token(cancel), progress))
        })
    }
}
