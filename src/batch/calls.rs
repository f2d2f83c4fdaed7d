//! The codec's calls on many textures, and those that return at once.

use std::sync::Arc;

use image::RgbaImage;

use super::job::BatchJob;
use super::options::BatchOptions;
use super::run::{BatchReport, Progress, encode_batch};
use super::task::{CancelToken, Task};
use crate::codec::Codec;
use crate::format::{Format, Options};
use crate::process::TextureOptions;
use crate::texture::{ImageView, Surface, Texture, zeroed};

/// A task checks whether it was cancelled after encoding this many texels.
const BAND_TEXELS: u32 = 1 << 22;

impl Codec {
    /// Loads, compresses and stores many textures on the current rayon pool.
    ///
    /// The largest go first, and small ones with equal options share dispatches. A job that fails
    /// stops no other. `progress` is called as each job ends, on that job's thread.
    ///
    /// ```
    /// use dxtc::{BatchOptions, Codec, FileJob, Format};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = |name: &str| folder.path().join(name);
    /// # dxtc::image::RgbaImage::new(16, 16).save(path("oak.png"))?;
    /// let mut jobs = [
    ///     FileJob::new(path("oak.png"), path("oak.dds"), Format::Dxt5),
    ///     FileJob::new(path("missing.png"), path("missing.ktx2"), Format::Dxt1),
    /// ];
    /// let report = Codec::new().encode_batch(&mut jobs, &BatchOptions::new(), |progress| {
    ///     println!("{} of {}", progress.done, progress.total);
    /// });
    /// assert_eq!((report.encoded, report.failed[0].0), (1, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn encode_batch<J: BatchJob>(
        &self,
        jobs: &mut [J],
        options: &BatchOptions,
        progress: impl Fn(Progress<'_, J>) + Sync,
    ) -> BatchReport<J::Error> {
        encode_batch(self, jobs, options, progress)
    }
}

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
            let texels = codec.router.band_texels(&options, BAND_TEXELS);
            codec.trusted(|codec| {
                let whole = Surface { image: view, blocks: &mut blocks };
                whole.into_bands(options.format, texels).try_for_each(|band| {
                    cancel.check()?;
                    codec.encode_into(band.image, &options, band.blocks)
                })
            })?;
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
