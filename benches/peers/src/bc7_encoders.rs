//! The CPU encoders of BC7, each with equal channel weights.

use ctt_bc7enc_rdo::{self as bc7e, bindings::bc7e_compress_block_params};
use dxtc::Format;
use intel_tex_2::bc7 as intel;

use crate::encoders::{Encoder, ours_at_each_quality, surface};

pub const BC7F_DEFAULT: &str = "bc7f default";
pub const BC7E_VERYFAST: &str = "bc7e veryfast";
pub const BC7E_SLOWEST: &str = "bc7e slowest";
pub const ISPC_SLOW: &str = "ISPC slow";

/// bc7f and bc7e take texels in the order of blocks. This many blocks stay in the first-level cache
/// between being gathered and being encoded, and fill bc7e's vectors.
const BATCH: usize = 64;

pub fn all() -> Vec<Encoder> {
    let mut all = ours_at_each_quality(Format::Bc7);
    #[cfg(feature = "bc7f")]
    all.extend(bc7f());
    all.extend([
        bc7e("bc7e ultrafast", bc7e::params_init_ultrafast(false)),
        bc7e(BC7E_VERYFAST, bc7e::params_init_veryfast(false)),
        bc7e("bc7e basic", bc7e::params_init_basic(false)),
        bc7e(BC7E_SLOWEST, bc7e::params_init_slowest(false)),
        ispc("ISPC ultrafast", intel::alpha_ultra_fast_settings()),
        ispc("ISPC veryfast", intel::alpha_very_fast_settings()),
        ispc("ISPC basic", intel::alpha_basic_settings()),
        ispc(ISPC_SLOW, intel::alpha_slow_settings()),
    ]);
    all
}

#[cfg(feature = "bc7f")]
fn bc7f() -> [Encoder; 5] {
    use ctt_bc7f::bindings as flags;

    let presets = [
        ("bc7f fastest", flags::cPackBC7FlagDefaultFastest),
        ("bc7f fast", flags::cPackBC7FlagDefaultFast),
        (BC7F_DEFAULT, flags::cPackBC7FlagDefault),
        ("bc7f partly analytical", flags::cPackBC7FlagDefaultPartiallyAnalytical),
        ("bc7f not analytical", flags::cPackBC7FlagDefaultNonAnalytical),
    ];
    presets.map(|(name, flags)| {
        by_batch(name, move |texels, out| {
            ctt_bc7f::compress_blocks_into(bytemuck::cast_slice(texels), out, flags);
        })
    })
}

fn bc7e(name: &str, params: bc7e_compress_block_params) -> Encoder {
    by_batch(name, move |texels, out| {
        let words = &mut [0; 2 * BATCH][..out.len() / 8];
        bc7e::compress_blocks(words, texels, &params);
        out.copy_from_slice(bytemuck::cast_slice(words));
    })
}

fn ispc(name: &str, settings: intel::EncodeSettings) -> Encoder {
    Encoder::plain(name, move |image, out| {
        intel::compress_blocks_into(&settings, &surface(image, &image.rgba), out);
    })
}

/// An encoder that takes 16 texels for each block that it is to write.
fn by_batch(name: &str, encode: impl Fn(&[u32], &mut [u8]) + Send + 'static) -> Encoder {
    Encoder::plain(name, move |image, out| {
        let (mut blocks, mut batch) = (image.blocks(), [[0_u32; 16]; BATCH]);
        for out in out.chunks_mut(16 * BATCH) {
            let batch = &mut batch[..out.len() / 16];
            for (place, texels) in batch.iter_mut().zip(&mut blocks) {
                *place = bytemuck::cast(texels);
            }
            encode(batch.as_flattened(), out);
        }
    })
}
