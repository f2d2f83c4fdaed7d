//! One texture of a batch: where it comes from and where it goes.

use std::path::{Path, PathBuf};

use crate::container::ownership::{check_replaceable, is_marked};
use crate::container::{Container, WriteOptions};
use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::process::TextureOptions;
use crate::setters::setters;
use crate::texture::{Limits, Texture, Unit};

/// One texture of [`Codec::encode_batch`](crate::Codec::encode_batch).
///
/// [`FileJob`] goes from file to file. Implement this for any other source or destination.
///
/// ```
/// use dxtc::{BatchJob, BatchOptions, Codec, Error, Texture, TextureOptions};
///
/// struct Swatch {
///     color: [u8; 4],
///     options: TextureOptions,
///     result: Option<Texture>,
/// }
///
/// impl BatchJob for Swatch {
///     type Error = Error;
///
///     fn texels(&self) -> u64 {
///         8 * 8
///     }
///     fn options(&self) -> &TextureOptions {
///         &self.options
///     }
///     fn load(&mut self) -> Result<Texture, Error> {
///         Texture::from_rgba(self.color.repeat(8 * 8), 8, 8)
///     }
///     fn store(&mut self, texture: Texture) -> Result<(), Error> {
///         self.result = Some(texture);
///         Ok(())
///     }
/// }
///
/// let swatch = |color| Swatch { color, options: TextureOptions::default(), result: None };
/// let mut jobs = [[255, 0, 0, 255], [0, 0, 255, 128]].map(swatch);
/// let report = Codec::new().encode_batch(&mut jobs, &BatchOptions::new(), |_| {});
/// assert_eq!(report.encoded, 2);
/// assert!(jobs.iter().all(|job| job.result.is_some()));
/// ```
pub trait BatchJob: Send {
    /// Why the job failed.
    type Error: From<Error> + Send;

    /// The texels of the source's base level, which order the jobs and count against the memory
    /// budget. It is asked once, before any job is loaded. It may be 0 for a source that
    /// will fail to load.
    fn texels(&self) -> u64;

    /// The job's [`texels`](Self::texels), and the bytes that loading and compressing it hold. The
    /// batch asks this, once. By default the source is taken to be RGBA8, so override it for
    /// floats.
    fn texels_and_memory(&self) -> (u64, u64) {
        let texels = self.texels();
        (texels, texels.saturating_mul(self.options().bytes_per_texel(TexelType::Rgba8)))
    }

    /// The bytes that [`store`](Self::store) needs for its own work, such as the tables of a high
    /// Zstandard level, given the job's [`texels`](Self::texels). They count against the memory
    /// budget too.
    fn store_memory(&self, _texels: u64) -> u64 {
        0
    }

    /// How the source is to be compressed. [`load`](Self::load) may change that, by what it finds.
    fn options(&self) -> &TextureOptions;

    /// Reads the source.
    ///
    /// If a GPU is caught giving wrong results, the jobs that it had a part in earlier are loaded
    /// and stored a second time, at the end of the batch. Nothing else repeats a job.
    fn load(&mut self) -> Result<Texture, Self::Error>;

    /// Takes the compressed texture.
    fn store(&mut self, texture: Texture) -> Result<(), Self::Error>;

    /// Converts an error from compressing the source. Override it to add context, such as the
    /// source's name.
    fn encode_error(&self, error: Error) -> Self::Error {
        error.into()
    }
}

/// A job that reads one file and writes another, whole or not at all, making its folder if need
/// be. No two jobs of a batch should share an output.
///
/// ```
/// use dxtc::{Container, FileJob, Format, WriteOptions};
///
/// let job = FileJob::new("art/oak.png", "out/oak.ktx2", Format::Dxt5)
///     .write_options(WriteOptions::new(Container::Ktx2).zstd(true));
/// assert!(job.output().starts_with("out"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FileJob {
    input: PathBuf,
    output: PathBuf,
    options: TextureOptions,
    write_options: WriteOptions,
    limits: Limits,
    overwrite: bool,
}

impl FileJob {
    /// A job whose container is the one that the extension of `output` names. With any other
    /// extension it is DDS, or KTX2 if the options name ASTC or UASTC.
    pub fn new(
        input: impl Into<PathBuf>,
        output: impl Into<PathBuf>,
        options: impl Into<TextureOptions>,
    ) -> Self {
        let (input, output, limits) = (input.into(), output.into(), Limits::new());
        let options: TextureOptions = options.into();
        let usual = Container::usual_for(options.named_format());
        let write_options = Container::from_path(&output).unwrap_or(usual).into();
        Self { input, output, options, write_options, limits, overwrite: true }
            .write_options(write_options)
    }

    /// Sets the container, and how it is written.
    pub const fn write_options(mut self, options: WriteOptions) -> Self {
        self.write_options = options;
        options.prepare(&mut self.options);
        self
    }

    setters! {
        /// Sets the largest source that is accepted.
        fn limits(limits: Limits) => limits = limits;
        /// Says whether the output may replace a file that dxtc did not write, or that is
        /// read-only. It may by default, as any file that a caller names may. Turn this off where
        /// the program and not its user chooses the name. The job then fails with
        /// [`Error::Protected`] as its cause.
        fn overwrite(overwrite: bool) => overwrite = overwrite;
    }

    /// The file that is read.
    pub fn input(&self) -> &Path {
        &self.input
    }

    /// The file that is written.
    pub fn output(&self) -> &Path {
        &self.output
    }
}

/// The [`BatchJob::texels_and_memory`] of a file, from its header.
pub(crate) fn measure_source(path: &Path, options: &TextureOptions) -> (u64, u64) {
    let Ok(Some(info)) = Texture::probe(path) else { return (0, 0) };
    // The signed BC4 and BC5 are decoded to floats.
    let is_signed = info.format.is_some_and(|format| Unit::from(format).is_signed());
    let texel_type = if is_signed { TexelType::Rgba32Float } else { info.texel_type };
    let texels = options.most_texels(info.shape);
    (texels, texels.saturating_mul(options.bytes_per_texel(texel_type)))
}

impl BatchJob for FileJob {
    type Error = Error;

    fn texels(&self) -> u64 {
        self.texels_and_memory().0
    }

    fn texels_and_memory(&self) -> (u64, u64) {
        measure_source(&self.input, &self.options)
    }

    fn store_memory(&self, texels: u64) -> u64 {
        self.write_options.packing_memory(texels, &self.options)
    }

    fn options(&self) -> &TextureOptions {
        &self.options
    }

    fn load(&mut self) -> Result<Texture> {
        if let Ok(output) = self.output.canonicalize()
            && self.input.canonicalize().is_ok_and(|input| input == output)
        {
            return Err(Error::invalid_value(
                "output",
                self.output.display(),
                "a file other than the source",
            ));
        }
        let (container, in_output) =
            (self.write_options.container(), |it: Error| it.in_file(&self.output));
        container.check_options(&self.options).map_err(in_output)?;
        let source = Texture::open_with(&self.input, &self.limits)?;
        container.check_source(&source, &self.options).map_err(in_output)?;
        let fits = self.options.check_size(source.shape, &self.limits);
        fits.map(|()| source).map_err(|error| error.in_file(&self.input))
    }

    fn store(&mut self, texture: Texture) -> Result<()> {
        if !self.overwrite {
            check_replaceable(&self.output, is_marked)?;
        }
        if let Some(folder) = self.output.parent() {
            std::fs::create_dir_all(folder).map_err(|error| Error::from(error).in_file(folder))?;
        }
        texture.save(&self.output, &self.write_options)
    }
}
