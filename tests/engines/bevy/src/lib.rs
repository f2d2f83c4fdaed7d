//! Bevy's `bevy_image` loads what `--target bevy` writes. `scripts/test-engines` sets the variables.
#![cfg(test)]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use bevy_asset::RenderAssetUsages;
use bevy_image::{CompressedImageFormats as Formats, Image, ImageSampler, ImageType};

const PHONE: Formats = Formats::ASTC_LDR.union(Formats::ETC2);

fn variable(name: &str) -> PathBuf {
    std::env::var_os(name).expect(name).into()
}

fn encode(input: &str, output: &Path, flags: &str) -> Output {
    let mut command = Command::new(variable("DXTC"));
    command.arg("encode").arg(variable("SOURCES").join(input)).arg("-o").arg(output);
    command.args(format!("--target bevy -q fast --no-config {flags}").split_whitespace());
    command.output().unwrap()
}

/// Loads a file, and checks what wgpu would when Bevy uploads it.
fn load(name: &str, file: &[u8], kind: ImageType<'_>, gpu: Formats) -> Image {
    let usage = RenderAssetUsages::default();
    let image = Image::from_buffer(file, kind, gpu, false, ImageSampler::Default, usage);
    let image = image.unwrap_or_else(|error| panic!("{name}: {error}"));
    let (descriptor, format) = (&image.texture_descriptor, image.texture_descriptor.format);
    assert_eq!(
        descriptor.size,
        descriptor.size.physical_size(format),
        "{name} is not whole blocks"
    );
    assert!(!format!("{format:?}").ends_with("int"), "{name} cannot be filtered as {format:?}");
    let sizes = (0..descriptor.mip_level_count).map(|it| descriptor.mip_level_size(it).unwrap());
    let len: u64 = sizes.map(|size| format.theoretical_memory_footprint(size)).sum();
    assert_eq!(image.data.as_ref().unwrap().len() as u64, len, "{name}");
    image
}

fn load_file(path: &Path, gpu: Formats) -> Image {
    let kind = ImageType::Extension(path.extension().unwrap().to_str().unwrap());
    load(&path.display().to_string(), &std::fs::read(path).unwrap(), kind, gpu)
}

#[test]
fn every_output_of_a_tree_loads_on_its_platform() {
    let platforms: [(_, &[_]); 3] = [
        ("desktop", &[Formats::BC]),
        ("mobile", &[PHONE]),
        ("universal", &[Formats::BC, PHONE, Formats::ETC2]),
    ];
    for (platform, gpus) in platforms {
        let folder = variable("RESULTS").join("bevy").join(platform);
        assert!(encode(".", &folder, &format!("--platform {platform}")).status.success());
        let files = folder.read_dir().unwrap().map(|it| it.unwrap().path());
        let files: Vec<_> =
            files.filter(|it| it.extension().is_some_and(|it| it == "ktx2")).collect();
        assert!(files.len() >= 8, "{files:?}");
        for (path, &gpu) in files.iter().flat_map(|path| gpus.iter().map(move |gpu| (path, gpu))) {
            let image = load_file(path, gpu);
            let is_lut = path.ends_with("lut.ktx2");
            assert_eq!(image.texture_descriptor.mip_level_count == 1, is_lut, "{path:?}");
        }
    }
}

#[test]
fn every_format_that_the_target_accepts_loads() {
    let usage = String::from_utf8(encode(".", "x".as_ref(), "-f ?").stderr).unwrap();
    let formats = usage.split_once("one of ").unwrap().1.split_once(", or the").unwrap().0;
    let mut accepted = 0;
    for (format, container) in formats.split(", ").flat_map(|it| [(it, "ktx2"), (it, "dds")]) {
        let path = variable("RESULTS").join(format!("bevy/{format}.{container}"));
        let ran = encode("color.png", &path, &format!("-f {format}"));
        if ran.status.success() {
            load_file(&path, Formats::BC | PHONE);
            accepted += 1;
        } else {
            assert!(String::from_utf8_lossy(&ran.stderr).contains("Bevy cannot load"), "{ran:?}");
        }
    }
    assert!(accepted > 50, "only {accepted} were accepted");
}

#[test]
fn a_cube_loads_as_one() {
    for platform in ["desktop", "universal"] {
        let path = variable("RESULTS").join(format!("bevy/cube-{platform}.ktx2"));
        let flags = format!("--cube-from-panorama 32 --platform {platform}");
        assert!(encode("sky.hdr", &path, &flags).status.success());
        let view = load_file(&path, Formats::BC).texture_view_descriptor.unwrap();
        assert_eq!(format!("{:?}", view.dimension), "Some(Cube)");
    }
}

/// These are the steps of `bevy_gltf`, which does not know `KHR_texture_basisu`.
#[test]
fn the_textures_of_a_model_load() {
    let path = variable("RESULTS").join("bevy/squares.glb");
    assert!(encode("squares.gltf", &path, "").status.success());
    let model = gltf::Gltf::open(path).unwrap();
    assert_eq!(model.textures().len(), 5);
    for texture in model.textures() {
        let gltf::image::Source::View { view, mime_type } = texture.source().source() else {
            panic!("an image of a .glb is not in its buffer");
        };
        let file = &model.blob.as_ref().unwrap()[view.offset()..][..view.length()];
        assert!(
            load("a model's image", file, ImageType::MimeType(mime_type), Formats::BC)
                .is_compressed()
        );
    }
}
