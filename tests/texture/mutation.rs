//! Damaged files either open as sound textures or are refused. None panics.

use dxtc::{Container, Format, Limits, Mips, Shape, Texture, WriteOptions};
use fastrand::Rng;

use crate::hdr_fixtures::{exr_samples, radiance_samples, wide_samples, wide_textures};
use crate::mobile_fixtures::{astc_samples, etc_samples};
use crate::sources::{FORMATS, saved};
use crate::support::*;

fn mutate(file: &[u8], random: &mut Rng) -> Vec<u8> {
    const EDGES: [u32; 10] = [0, 1, 2, 6, 12, 255, 65_536, 65_537, 1 << 31, u32::MAX];
    let mut file = file.to_vec();
    for _ in 0..random.usize(1..4) {
        let reach = if random.bool() { file.len().min(200) } else { file.len() };
        let at = random.usize(..reach - 4);
        match random.u8(..4) {
            0 => file[at] ^= 1 << random.u8(..8),
            1 => file[at] = random.u8(..),
            2 => file = patched(&file, &[(at & !3, EDGES[random.usize(..EDGES.len())])]),
            _ => file.insert(at, random.u8(..)),
        }
    }
    if random.u8(..8) == 0 {
        file.truncate(random.usize(..file.len()));
    }
    file
}

fn survive(files: &[Vec<u8>], rounds: u64) {
    let mut opened = 0;
    for seed in 0..rounds {
        let random = &mut Rng::with_seed(seed);
        let file = mutate(&files[random.usize(..files.len())], random);
        let Ok(texture) = Texture::from_bytes_with(&file, &Limits::new().max_texels(1 << 16))
        else {
            continue;
        };
        opened += 1;
        let last = texture.shape().levels - 1;
        let again = Texture::from_bytes(&texture.to_bytes(&Container::Ktx2.into()).unwrap());
        assert_eq!(texels(&again.unwrap(), last), texels(&texture, last), "seed {seed}");
        if seed % 16 == 0 {
            let shape = encode(&texture, &fast(Format::Dxt5).mips(Mips::Full)).shape();
            assert_eq!(shape.texels(), texture.shape().texels(), "seed {seed}");
        }
    }
    assert!((rounds / 20..rounds * 19 / 20).contains(&opened), "{opened} of {rounds} opened");
}

fn containers(formats: impl Iterator<Item = Format>, options: [WriteOptions; 2]) -> Vec<Vec<u8>> {
    let formats = Vec::from_iter(formats);
    let mut textures = shapes();
    textures.extend(wide_textures(Shape::new(5, 3)));
    let sources = shapes();
    let compressed = formats.iter().zip(sources.iter().cycle());
    textures.extend(compressed.map(|(&format, source)| encode(source, &fast(format))));
    textures.push(encode(&paint(64, 64, |x, y| [x as u8, 0, 0, y as u8]), &fast(Format::Dxt5)));
    for &format in &formats {
        assert!(textures.iter().any(|texture| texture.format() == Some(format)), "no {format}");
    }
    textures.iter().flat_map(|texture| options.map(|o| texture.to_bytes(&o).unwrap())).collect()
}

#[test]
fn damaged_dds() {
    survive(
        &containers(
            formats_of_dds(),
            [false, true].map(|on| WriteOptions::new(Container::Dds).dx10(on)),
        ),
        20_000,
    );
}

#[test]
fn damaged_ktx2() {
    survive(
        &containers(formats(), [false, true].map(|on| WriteOptions::new(Container::Ktx2).zstd(on))),
        20_000,
    );
}

#[test]
fn damaged_ktx2_of_high_zstandard_levels() {
    let options = [9, 19].map(|level| WriteOptions::new(Container::Ktx2).zstd_level(level));
    survive(&containers(formats(), options), 20_000);
}

#[test]
fn damaged_containers_of_floats_and_signed_values() {
    survive(&[Container::Dds, Container::Ktx2].map(wide_samples).concat(), 10_000);
}

#[test]
fn damaged_astc_and_etc() {
    survive(&astc_samples(), 5_000);
    survive(&etc_samples(), 5_000);
}

#[test]
fn damaged_exr() {
    survive(&exr_samples(), 10_000);
}

#[test]
fn damaged_radiance() {
    survive(&radiance_samples(), 10_000);
}

#[test]
fn damaged_images() {
    survive(&FORMATS.map(|format| saved(&noise(12, 9, 0), format)), 4_000);
}

#[test]
fn damaged_tiff_psd_tga_and_bmp() {
    survive(&crate::fixtures::samples(), 40_000);
}
