//! The codec's calls in a form that returns at once.

use std::sync::Arc;

use image::RgbaImage;

use super::{BatchJob, BatchOptions, BatchReport, CancelToken, Progress, Task};
use crate::view::zeroed;
use crate::{Codec, Format, ImageView, Options, Texture, TextureOptions};

/// The texels between two looks at a task's token.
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
        let (codec, image, options) = (self.clone(), image.into(), *options);
        Task::spawn(CancelToken::new(), move |cancel| {
            let view = ImageView::try_from(&*image)?;
            let (width, height) = (view.width(), view.height());
            let mut blocks = zeroed(options.format.encoded_len(width, height) as u128)?;
            let rows = (BAND_TEXELS / width).max(1).next_multiple_of(4);
            let bands = blocks.chunks_mut(options.format.encoded_len(width, rows));
            for (top, blocks) in (0..height).step_by(rows as usize).zip(bands) {
                cancel.check()?;
                let stride = 4 * width as usize;
                let rgba = &image.as_raw()[top as usize * stride..];
                let band = ImageView::with_stride(rgba, width, rows.min(height - top), stride)?;
                codec.encode_into(band, &options, blocks)?;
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
        let codec = self.clone();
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
        let (codec, source, options) = (self.clone(), source.into(), options.clone());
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
        let (codec, options) = (self.clone(), options.clone());
        Task::spawn(options.cancel.clone().unwrap_or_default(), move |cancel| {
            Ok(codec.encode_batch(&mut jobs, &options.cancel_token(cancel), progress))
        })
    }
}
