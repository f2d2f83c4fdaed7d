//! Basis Universal: its UASTC encoder on one thread, and its transcoder, which judges both sides.
//!
//! Its C interface takes addresses as integers, and the buffers behind them outlive each call.

use std::sync::Once;

use anyhow::{Error, Result, ensure};
use basisu_c_sys::common::{
    BTF_UASTC_LDR_4X4, BU_COMP_FLAGS_KTX2_OUTPUT, TF_ASTC_LDR_4X4_RGBA, TF_BC3_RGBA, TF_BC7_RGBA,
    TF_ETC2_RGBA,
};
use basisu_c_sys::{encoder as bu, transcoder as bt};
use dxtc::{Codec, Container, Format, Texture, WriteOptions};

use crate::corpus::Image;
use crate::encoders::Encoder;

/// A format that a loader transcodes to.
#[derive(Clone, Copy)]
pub enum Target {
    Astc,
    Bc7,
    Etc2,
    Bc3,
}

fn start() {
    static TABLES: Once = Once::new();
    // SAFETY: every other call comes after this has returned.
    TABLES.call_once(|| unsafe {
        bu::bu_init();
        bt::bt_init();
    });
}

/// `level` is from 0 to 4. A `lambda` of 0 leaves RDO off.
pub fn encoder(name: String, level: u64, lambda: f32) -> Encoder {
    start();
    Encoder::new(name, move |image, out| {
        let (texels, flags) = (image.rgba.as_ptr() as u64, level | BU_COMP_FLAGS_KTX2_OUTPUT);
        // SAFETY: the image has `height` rows of `4 * width` bytes, and the file is copied before
        // its owner is deleted.
        let file = unsafe {
            let job = bu::bu_new_comp_params();
            let Image { width, height, .. } = *image;
            let is_done =
                bu::bu_comp_params_set_image_rgba32(job, 0, texels, width, height, 4 * width)
                    .is_ok()
                    && bu::bu_compress_texture(job, BTF_UASTC_LDR_4X4, -1, -1, flags, lambda)
                        .is_ok();
            let file = is_done.then(|| {
                let start = bu::bu_comp_params_get_comp_data_ofs(job) as *const u8;
                std::slice::from_raw_parts(
                    start,
                    bu::bu_comp_params_get_comp_data_size(job) as usize,
                )
                .to_vec()
            });
            _ = bu::bu_delete_comp_params(job);
            file.unwrap_or_default()
        };
        ensure!(file.len() > out.len(), "Basis Universal made no file");
        // The one level is at the end of the file.
        out.copy_from_slice(&file[file.len() - out.len()..]);
        Ok(())
    })
}

/// The RGBA texels that a device shows, once UASTC blocks have been transcoded for it.
pub fn show(blocks: &[u8], image: &Image, target: Target) -> Result<Vec<u8>> {
    let Image { width, height, .. } = *image;
    let file = Texture::from_blocks(Format::Uastc, blocks.to_vec(), width, height)?
        .to_bytes(&WriteOptions::new(Container::Ktx2).zstd(false))?;
    let (code, format) = match target {
        Target::Astc => (TF_ASTC_LDR_4X4_RGBA, Some(Format::Astc4x4)),
        Target::Bc7 => (TF_BC7_RGBA, Some(Format::Bc7)),
        Target::Bc3 => (TF_BC3_RGBA, Some(Format::Dxt5)),
        Target::Etc2 => (TF_ETC2_RGBA, None),
    };
    let mut made = vec![0; blocks.len()];
    start();
    // SAFETY: every target has 16 bytes a block, as UASTC does, and the handle is closed last.
    let is_done = unsafe {
        let handle = bt::bt_ktx2_open(file.as_ptr() as u64, file.len().try_into()?);
        ensure!(handle != 0, "Basis Universal does not open the file");
        let (to, count) = (made.as_mut_ptr() as u64, made.len() as u32 / 16);
        let is_done = bt::bt_ktx2_start_transcoding(handle).is_ok()
            && bt::bt_ktx2_transcode_image_level(
                handle, 0, 0, 0, to, count, code, 0, 0, 0, -1, -1, 0,
            )
            .is_ok();
        bt::bt_ktx2_close(handle);
        is_done
    };
    ensure!(is_done, "Basis Universal does not transcode the file");
    if let Some(format) = format {
        return Ok(Codec::cpu().decode(format, &made, width, height)?);
    }
    let mut words = vec![0; image.rgba.len() / 4];
    texture2ddecoder::decode_etc2_rgba8(&made, width as usize, height as usize, &mut words)
        .map_err(Error::msg)?;
    Ok(words.into_iter().map(u32::to_le_bytes).flat_map(|[b, g, r, a]| [r, g, b, a]).collect())
}
