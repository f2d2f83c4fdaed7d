//! Renders a picture, makes and compresses its mips, and samples the result, in one submission.
//!
//! `cargo run --example render_target [OUT.png]`. Only the final check reads anything back.

mod render;

use dxtc::wgpu::{self, TextureFormat, TextureUsages as Usage};
use dxtc::{Codec, Comparison, Format, ImageView, Options, Quality};
use render::{SIDE, blit, draw_scene, read, texture};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
        required_features: wgpu::Features::TEXTURE_COMPRESSION_BC,
        required_limits: wgpu::Limits::downlevel_defaults(),
        ..Default::default()
    }))?;
    // On OpenGL, wgpu cannot copy into levels narrower than 64 texels.
    let narrowest = if adapter.get_info().backend == wgpu::Backend::Gl { 64 } else { 1 };
    let levels = (SIDE / narrowest).ilog2() + 1;

    let drawn = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING | Usage::COPY_SRC;
    let scene = texture(&device, TextureFormat::Rgba8UnormSrgb, 1, drawn);
    let screen = texture(&device, TextureFormat::Rgba8UnormSrgb, levels, drawn);
    let bc3 = Format::Dxt5.to_wgpu().add_srgb_suffix();
    let compressed = texture(&device, bc3, levels, Usage::TEXTURE_BINDING | Usage::COPY_DST);

    let codec = Codec::from_device(&device, &queue);
    let options = Options::new(Format::Dxt5).quality(Quality::Fast);
    let blitter = wgpu::util::TextureBlitterBuilder::new(&device, scene.format())
        .sample_type(wgpu::FilterMode::Linear)
        .build();

    let mut encoder = device.create_command_encoder(&Default::default());
    draw_scene(&device, &mut encoder, &scene);
    // The scene has one level, so the others are filtered from it on the device.
    codec.record_encode(&mut encoder, &scene, &compressed, &options)?;
    for level in 0..levels {
        blit(&device, &mut encoder, &blitter, (&compressed, level), (&screen, level));
    }
    queue.submit([encoder.finish()]);

    let top = dxtc::image::RgbaImage::from_raw(SIDE, SIDE, read(&device, &queue, &scene, 0)?);
    let mips = Codec::cpu().mip_chain(&top.ok_or("a short read")?.try_into()?, &options.into())?;
    for level in 0..levels {
        let side = SIDE >> level;
        let sampled = read(&device, &queue, &screen, level)?;
        let view = ImageView::new(mips.level(level)?, side, side)?;
        let loss = Comparison::new(view, ImageView::new(&sampled, side, side)?)?;
        println!("level {level}: {side}x{side}, colour {:.1} dB", loss.color_psnr());

        // Samplers round in their own ways, by up to 7.
        let blocks = Codec::cpu().encode(view, &options)?;
        let expected = Codec::cpu().decode(Format::Dxt5, &blocks, side, side)?;
        if sampled.iter().zip(&expected).any(|(a, b)| a.abs_diff(*b) > 7) {
            return Err(format!("level {level} is not what the CPU makes of it").into());
        }
        if sampled.iter().all(|&byte| byte == 0) {
            return Err(format!("level {level} is empty").into());
        }
        if level == 0
            && let Some(path) = std::env::args_os().nth(1)
        {
            dxtc::image::save_buffer(path, &sampled, side, side, dxtc::image::ColorType::Rgba8)?;
        }
    }
    Ok(())
}
