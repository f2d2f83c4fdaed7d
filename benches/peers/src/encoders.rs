//! The CPU encoders of the DXT family, each behind the same call: an image in, blocks out.

use std::sync::Once;

use anyhow::Context;
use dxtc::{Codec, Format, Options, Quality};
use rgbcx_sys::root::rgbcx;

use crate::corpus::Image;
use crate::race::Contender;

pub type Encoder = Contender<'static, Image>;

pub const QUALITIES: [(&str, Quality); 3] =
    [(FAST, Quality::Fast), (BALANCED, Quality::Balanced), (BEST, Quality::Best)];

pub const FAST: &str = "dxtc fast";
pub const BALANCED: &str = "dxtc balanced";
pub const BEST: &str = "dxtc best";
pub const BEST_WEIGHTED: &str = "dxtc best, weighted by alpha";
pub const ETCPAK: &str = "etcpak";
pub const ISPC: &str = "Intel ISPC";
pub const RGBCX_10: &str = "rgbcx level 10";
pub const RGBCX_TOP: &str = "rgbcx highest";
pub const SQUISH_WEIGHTED: &str = "squish, weighted by alpha";

/// rgbcx's highest setting: its last colour level, and both alpha modes searched this far.
const TOP_LEVEL: u32 = 18;
const RADIUS: u32 = 5;
const MODES: u32 = rgbcx::BC4_USE_ALL_MODES;

pub fn ours(name: impl Into<String>, codec: Codec, options: Options) -> Encoder {
    Encoder::new(name, move |image, out| Ok(codec.encode_into(image.view()?, &options, out)?))
}

pub fn ours_at_each_quality(format: Format) -> Vec<Encoder> {
    let encoder = |(name, quality)| ours(name, Codec::cpu(), Options::new(format).quality(quality));
    QUALITIES.map(encoder).into()
}

pub fn dxt5() -> Vec<Encoder> {
    let mut all = ours_at_each_quality(Format::Dxt5);
    for (name, quality) in QUALITIES {
        let options = Options::new(Format::Dxt5).quality(quality).weight_by_alpha(true);
        all.push(ours(format!("{name}, weighted by alpha"), Codec::cpu(), options));
    }
    all.extend([
        Encoder::plain(ETCPAK, |image, out| {
            let surface = ctt_etcpak::Surface::new(&image.rgba, image.width, image.height);
            ctt_etcpak::bc3::compress_blocks_into(&surface, out);
        }),
        Encoder::plain(ISPC, |image, out| {
            intel_tex_2::bc3::compress_blocks_into(&surface(image, &image.rgba), out);
        }),
        Encoder::new("DirectXTex", directxtex),
        image_dds("image-dds normal", dds::CompressionQuality::Normal),
        // SAFETY: see `by_block`.
        by_block::<16>(RGBCX_10, |to, from| unsafe { rgbcx::encode_bc3(10, to, from) }),
        image_dds("image-dds high", dds::CompressionQuality::High),
        Encoder::new("Compressonator", |image, out| {
            use ctt_compressonator::bc3;
            let mut options = bc3::Options::new()?;
            options.set_quality(1.0)?;
            Ok(bc3::compress_blocks_into(&image.rgba, image.width, image.height, &options, out)?)
        }),
        squish("squish", false),
        // SAFETY: see `by_block`.
        by_block::<16>(RGBCX_TOP, |to, from| unsafe {
            rgbcx::encode_bc3_hq(TOP_LEVEL, to, from, RADIUS, MODES);
        }),
        squish(SQUISH_WEIGHTED, true),
    ]);
    all
}

/// For opaque images. rgbcx may use three-colour blocks, but not their transparent black.
pub fn bc1() -> Vec<Encoder> {
    let mut all = ours_at_each_quality(Format::Dxt1);
    all.push(Encoder::plain(ISPC, |image, out| {
        intel_tex_2::bc1::compress_blocks_into(&surface(image, &image.rgba), out);
    }));
    // SAFETY: see `by_block`. The selectors are optional.
    all.push(by_block::<8>(RGBCX_TOP, |to, from| unsafe {
        rgbcx::encode_bc1(TOP_LEVEL, to, from, true, false, std::ptr::null());
    }));
    all
}

pub fn bc4() -> Vec<Encoder> {
    let mut all = ours_at_each_quality(Format::Bc4);
    all.push(Encoder::plain(ISPC, |image, out| {
        intel_tex_2::bc4::compress_blocks_into(&surface(image, &image.red), out);
    }));
    // SAFETY: see `by_block`. The selectors are optional.
    all.push(by_block::<8>(RGBCX_TOP, |to, from| unsafe {
        rgbcx::encode_bc4_hq(to, from, 4, RADIUS, MODES, std::ptr::null());
    }));
    all
}

pub fn bc5() -> Vec<Encoder> {
    let mut all = ours_at_each_quality(Format::Bc5);
    all.push(Encoder::plain(ISPC, |image, out| {
        intel_tex_2::bc5::compress_blocks_into(&surface(image, &image.red_green), out);
    }));
    // SAFETY: see `by_block`.
    all.push(by_block::<16>(RGBCX_TOP, |to, from| unsafe {
        rgbcx::encode_bc5_hq(to, from, 0, 1, 4, RADIUS, MODES);
    }));
    all
}

pub fn surface<'a, const N: usize>(image: &Image, data: &'a [u8]) -> intel_tex_2::Surface<'a, N> {
    let Image { width, height, .. } = *image;
    intel_tex_2::Surface { data, width, height, stride: width * N as u32 }
}

/// An rgbcx encoder. `encode` is called once rgbcx's tables are made, with `BYTES` to write and
/// 16 RGBA texels to read.
fn by_block<const BYTES: usize>(
    name: &str,
    encode: impl Fn(*mut std::ffi::c_void, *const u8) + Send + 'static,
) -> Encoder {
    static TABLES: Once = Once::new();
    // SAFETY: no encoder exists before this returns, so nothing is reading the tables.
    TABLES.call_once(|| unsafe { rgbcx::init(rgbcx::bc1_approx_mode::cBC1IdealRound4) });
    Encoder::plain(name, move |image, out| {
        for (texels, block) in image.blocks().zip(out.as_chunks_mut::<BYTES>().0) {
            encode(block.as_mut_ptr().cast(), texels.as_ptr().cast());
        }
    })
}

/// DirectXTex allocates its own output. The copy is under 1% of its time.
fn directxtex(image: &Image, out: &mut [u8]) -> anyhow::Result<()> {
    use directxtex::{DXGI_FORMAT, TEX_COMPRESS_FLAGS, TEX_THRESHOLD_DEFAULT};
    let source = directxtex::Image {
        width: image.width as usize,
        height: image.height as usize,
        format: DXGI_FORMAT::DXGI_FORMAT_R8G8B8A8_UNORM,
        row_pitch: 4 * image.width as usize,
        slice_pitch: image.rgba.len(),
        pixels: image.rgba.as_ptr().cast_mut(),
    };
    let flags = TEX_COMPRESS_FLAGS::TEX_COMPRESS_UNIFORM;
    let blocks =
        source.compress(DXGI_FORMAT::DXGI_FORMAT_BC3_UNORM, flags, TEX_THRESHOLD_DEFAULT)?;
    out.copy_from_slice(blocks.pixels());
    Ok(())
}

fn image_dds(name: &str, quality: dds::CompressionQuality) -> Encoder {
    let mut options = dds::EncodeOptions::default();
    options.quality = quality;
    Encoder::new(name, move |image, mut out| {
        let size = dds::Size::new(image.width, image.height);
        let view = dds::ImageView::new(&image.rgba, size, dds::ColorFormat::RGBA_U8);
        let view = view.context("wrong length")?;
        Ok(dds::encode(&mut out, view, dds::Format::BC3_UNORM, None, &options)?)
    })
}

fn squish(name: &str, weigh_colour_by_alpha: bool) -> Encoder {
    let params = texpresso::Params {
        algorithm: texpresso::Algorithm::ClusterFit,
        weights: texpresso::COLOUR_WEIGHTS_UNIFORM,
        weigh_colour_by_alpha,
    };
    Encoder::plain(name, move |image, out| {
        let (width, height) = (image.width as usize, image.height as usize);
        texpresso::Format::Bc3.compress(&image.rgba, width, height, params, out);
    })
}
