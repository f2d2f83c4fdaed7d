//! The codec that C holds: the library's own, with a pool of threads.

use std::ffi::c_char;

use dxtc::Backend;
use dxtc_bindings_common::Threads;

use crate::arguments::{Growable, growable, null, text};
use crate::status::{DXTC_ERROR_MEMORY, Failure, Result, Status, guard};

/// The threads that do the work of all calls on it, and a GPU if it has opened one.
pub struct Codec {
    codec: dxtc::Codec,
    threads: Threads,
}

/// Where a codec works. The bytes that it makes are the same everywhere.
#[repr(C)]
pub struct CodecOptions {
    pub struct_size: usize,
    /// "auto", "cpu", "gpu" or "both". NULL is "auto", which shares work with a hardware GPU.
    pub backend: *const c_char,
    /// The most threads to start. 0 is one for each core.
    pub threads: usize,
}

// SAFETY: It has only integers and a raw pointer, and starts with its size.
unsafe impl Growable for CodecOptions {
    const NAME: &str = "dxtc_codec_options";
    const FIRST_SIZE: usize = 3 * size_of::<usize>();
}

impl Codec {
    fn new(backend: Backend, most_threads: usize) -> Result<Self> {
        let codec = dxtc::Codec::with_backend(backend)?;
        let threads = Threads::start(most_threads)
            .map_err(|message| Failure { status: DXTC_ERROR_MEMORY, message })?;
        Ok(Self { codec, threads })
    }

    /// # Safety
    /// `pointer` is null, or a codec that outlives `'a`.
    pub(crate) unsafe fn from_pointer<'a>(pointer: *const Self) -> Result<&'a Self> {
        // SAFETY: The caller's promise is the same.
        unsafe { pointer.as_ref() }.ok_or_else(|| null("codec"))
    }

    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce(&dxtc::Codec) -> dxtc::Result<T> + Send,
    ) -> Result<T> {
        Ok(self.threads.pool.install(|| work(&self.codec))?)
    }
}

/// Makes a codec, or sets *codec to NULL if that fails. `options` may be NULL, for the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_codec_create(
    options: *const CodecOptions,
    codec: *mut *mut Codec,
) -> Status {
    guard(|| {
        if codec.is_null() {
            return Err(null("codec"));
        }
        // SAFETY: The pointers lead to what the header says, and `codec` is not null.
        unsafe {
            codec.write(std::ptr::null_mut());
            let (mut backend, mut threads) = (Backend::Auto, 0);
            if !options.is_null() {
                let options = growable(options)?;
                threads = options.threads;
                if !options.backend.is_null() {
                    backend = text(options.backend, "backend")?.parse()?;
                }
            }
            codec.write(Box::into_raw(Box::new(Codec::new(backend, threads)?)));
        }
        Ok(())
    })
}

/// Frees a codec, and waits for its threads to end. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_codec_destroy(codec: *mut Codec) {
    if codec.is_null() {
        return;
    }
    // SAFETY: It came from `Box::into_raw`, and no other call is using it.
    let Codec { codec, threads } = *unsafe { Box::from_raw(codec) };
    guard(|| {
        #[allow(clippy::drop_non_drop, reason = "with the `gpu` feature, this closes the device")]
        drop(codec);
        threads.join();
        Ok(())
    });
}
