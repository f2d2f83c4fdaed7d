//! Turns a file into a file.

use std::ffi::c_char;

use dxtc::pipeline::{Encoded, Settings};
use dxtc::{Container, Limits, Texture};

use crate::arguments::{self, path};
use crate::codec::Codec;
use crate::status::{Failure, Status, guard};

/// Compresses an image or a texture file with its mips, to the bytes that `dxtc encode --no-config`
/// writes. The output's extension, .dds, .ktx2 or .astc, chooses the container. It is written whole
/// or not at all, and its folder is made if need be. On Windows the paths are UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dxtc_encode_file(
    codec: *const Codec,
    settings: *const c_char,
    input: *const c_char,
    output: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: The pointers lead to what the header says.
        let (codec, mut settings, input, output) = unsafe {
            let (codec, settings) = (Codec::from_pointer(codec)?, arguments::settings(settings)?);
            (codec, settings, path(input, "input")?, path(output, "output")?)
        };
        // Comparing files opens them, which would block on a pipe.
        let are_files = input.is_file() && output.is_file();
        if are_files && same_file::is_same_file(input, output).unwrap_or(false) {
            let output = output.display();
            return Err(Failure::argument(format!("{output} is the input, and would be lost")));
        }
        codec.run(|codec| {
            let mut source = Texture::open(input)?;
            if let Some(packing) = settings.pack {
                source = Texture::pack(packing, [source])?;
            }
            // A container that cannot hold the result is then refused before the work is done.
            settings.container = settings.container.or(Container::from_path(output));
            let encoded = Encoded::new(codec, &source, &settings, &Limits::new());
            encoded.map_err(|error| error.in_file(input))?.save(output, &Settings::default())
        })
    })
}
