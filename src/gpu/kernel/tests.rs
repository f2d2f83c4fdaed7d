//! naga validates every shader, and translates it for every API that wgpu runs on.
//!
//! With `DXTC_SPIRV_DIR` set, each is also written there as `NAME.BINDINGS.spv`, `NAME.hlsl` and
//! `NAME.wgsl`, for a vendor's compiler to report on. `BINDINGS` has a letter for each binding:
//! `s` for a storage buffer, `t` for a texture and `u` for a uniform.

use std::collections::HashSet;

use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use rayon::prelude::*;

use super::*;
use crate::format::{AlphaRounding, ColorSpace, Format, Options, Quality};

fn kernels() -> Vec<(String, Kernel)> {
    let mut kernels = vec![
        ("blend".to_owned(), Kernel::Blend),
        ("mip-buffer".to_owned(), Kernel::Mip(Source::Buffer)),
        ("mip-texture".to_owned(), Kernel::Mip(Source::Texture)),
    ];
    for (name, source, is_signed) in
        [("buffer", Source::Buffer, true), ("texture", Source::Texture, false)]
    {
        kernels.push((format!("mip-float-{name}"), Kernel::FloatMip { source, is_signed }));
    }
    // DXT5 goes first, so that a shader which several formats share is named after it.
    for &format in [Format::Dxt5].iter().chain(Format::ALL) {
        kernels.push((format!("decode-{format}"), Kernel::Decode(format.into())));
        for &quality in Quality::ALL {
            let plain = Options::new(format).quality(quality);
            let mut variants = vec![
                ("", plain, Source::Strip),
                ("-weighted", plain.weight_by_alpha(true), Source::Strip),
                ("-perceptual", plain.perceptual(true), Source::Strip),
                ("-opaque", plain.alpha_cutoff(0), Source::Strip),
                ("-truncate", plain.alpha_rounding(AlphaRounding::Truncate), Source::Strip),
                ("-dither", plain.alpha_rounding(AlphaRounding::Dither), Source::Strip),
            ];
            if matches!(
                format,
                Format::Dxt5
                    | Format::Dxt1
                    | Format::Bc6h
                    | Format::Bc6hSigned
                    | Format::Bc7
                    | Format::Astc6x6
                    | Format::Uastc
            ) {
                variants.push(("-buffer", plain, Source::Buffer));
                variants.push(("-texture", plain, Source::Texture));
            }
            if format == Format::Bc5Signed {
                variants.push(("-texture", plain, Source::Texture));
            }
            if format.unrounded_layout().is_some() {
                variants.push(("-fractions", plain.with_fractions(), Source::Strip));
            }
            if format == Format::Astc6x6 {
                variants.push(("-srgb", plain.color_space(ColorSpace::Srgb), Source::Strip));
            } else if format.is_astc() {
                variants.truncate(1);
            }
            if matches!(format, Format::Bc7 | Format::Uastc) {
                // This takes the most registers.
                let both = plain.weight_by_alpha(true).perceptual(true);
                variants.push(("-weighted-perceptual", both, Source::Texture));
            }
            for (suffix, options, source) in variants {
                let (name, params) =
                    (format!("{format}-{quality}{suffix}"), EncodeParams::new(&options));
                // The quality only changes the length of one of the optimiser's loops.
                if quality == Quality::Balanced && format.info().rdo_prices.is_some() {
                    kernels.push((format!("rdo-{name}"), Kernel::Optimize(params, source)));
                }
                kernels.push((name, Kernel::Encode(params, source)));
            }
        }
    }
    kernels
}

/// Translates a shader to MSL, HLSL, GLSL and SPIR-V, and returns the SPIR-V and the HLSL.
fn translate(wgsl: &str) -> Result<(Vec<u32>, String), Box<dyn std::error::Error>> {
    let module = naga::front::wgsl::parse_str(wgsl).map_err(|e| e.emit_to_string(wgsl))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .map_err(|e| e.emit_to_string(wgsl))?;

    let options = msl::Options { lang_version: (2, 0), ..Default::default() };
    let (_, entries) = msl::write_string(&module, &info, &options, &Default::default())?;
    for entry in entries.entry_point_names {
        entry?;
    }

    // As in our pipelines, workgroup memory is not cleared. FXC takes minutes over that.
    let options = hlsl::Options { zero_initialize_workgroup_memory: false, ..Default::default() };
    let (mut text, pipeline) = (String::new(), Default::default());
    let entries = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None)?;
    for entry in entries.entry_point_names {
        entry?;
    }

    let options = glsl::Options::default();
    let mut glsl = String::new();
    let pipeline = glsl::PipelineOptions {
        shader_stage: naga::ShaderStage::Compute,
        entry_point: "main".into(),
        multiview: None,
    };
    glsl::Writer::new(&mut glsl, &module, &info, &options, &pipeline, Default::default())?
        .write()?;

    Ok((spv::write_vec(&module, &info, &spv::Options::default(), None)?, text))
}

#[test]
fn every_shader_is_valid_in_every_language() {
    let mut seen = HashSet::new();
    let mut shaders = Vec::new();
    for (name, kernel) in kernels() {
        for (index, pass) in kernel.passes().into_iter().enumerate() {
            if seen.insert(pass.wgsl.clone()) {
                let bindings = if kernel.source() == Source::Buffer { "sssu" } else { "stsu" };
                let bindings = bindings.to_owned() + kernel.scratch_bytes(0).map_or("", |_| "s");
                shaders.push((format!("{name}-{index}"), bindings, pass.wgsl));
            }
        }
    }
    assert!(shaders.len() > 100);
    shaders.par_iter().for_each(|(name, bindings, wgsl)| {
        let (spirv, hlsl) = translate(wgsl).unwrap_or_else(|error| panic!("{name}: {error}"));
        if let Some(folder) = std::env::var_os("DXTC_SPIRV_DIR").map(std::path::PathBuf::from) {
            std::fs::create_dir_all(&folder).unwrap();
            let bytes: &[u8] = bytemuck::cast_slice(&spirv);
            std::fs::write(folder.join(format!("{name}.{bindings}.spv")), bytes).unwrap();
            std::fs::write(folder.join(format!("{name}.hlsl")), hlsl).unwrap();
            std::fs::write(folder.join(format!("{name}.wgsl")), wgsl).unwrap();
        }
    });
}
