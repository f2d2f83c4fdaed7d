//! What the fuzz targets share: a file is either refused or gives a sound texture.

use std::sync::LazyLock;

use dxtc::{Codec, Container, Decoding, Format, Limits, Options, Quality, Texture, WriteOptions};

/// Reads a file. What opens must decode, and must survive being written and read again.
fn check_file(file: &[u8], container: Container) {
    let Ok(texture) = Texture::from_bytes_with(file, &Limits::new().max_texels(1 << 12)) else {
        return;
    };
    let shape = texture.shape();
    let last = |texture: &Texture| {
        let level = shape.levels - 1;
        Codec::cpu().decode_image(texture, level, shape.images(level) - 1, Decoding::Raw).unwrap()
    };
    let again = Texture::from_bytes(&texture.to_bytes(&container.into()).unwrap()).unwrap();
    assert_eq!(again.shape(), shape);
    assert_eq!(last(&again), last(&texture));
}

/// Takes input with the signature as a file, and any other as changes to a valid one.
/// That reaches the code behind the signature and the header with no corpus to start from.
pub fn check(input: &[u8], container: Container) {
    static DDS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| seeds(Container::Dds));
    static KTX2: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| seeds(Container::Ktx2));
    let seeds = if container == Container::Dds { &DDS } else { &KTX2 };
    if input.starts_with(&seeds[0][..4]) {
        return check_file(input, container);
    }
    let Some((&pick, changes)) = input.split_first() else { return };
    let mut file = seeds[usize::from(pick) % seeds.len()].clone();
    for &[low, high, value] in changes.as_chunks().0 {
        // The signature stays, so that only this container's reader is tried.
        let offset = 4 + usize::from(u16::from_le_bytes([low, high])) % (file.len() - 4);
        file[offset] = value;
    }
    check_file(&file, container);
}

fn seeds(container: Container) -> Vec<Vec<u8>> {
    let image = |side: u32| {
        Texture::from_rgba((0..4 * side * side).map(|i| (i % 29 * 9) as u8).collect(), side, side)
    };
    let parts = |count| vec![image(4).unwrap(); count];
    let sources =
        [image(24), Texture::cube(parts(6)), Texture::array(parts(2)), Texture::volume(parts(3))];
    let plain = WriteOptions::new(container);
    let other = plain.dx10(true).zstd(container == Container::Ktx2);

    let mut textures = Vec::new();
    for source in sources.map(Result::unwrap) {
        for format in [Format::Dxt1, Format::Dxt4, Format::Dxt5nm] {
            let options = Options::new(format).quality(Quality::Fast).into();
            textures.push(Codec::cpu().encode_texture(&source, &options).unwrap());
        }
        textures.push(source);
    }
    textures.iter().flat_map(|t| [plain, other].map(|o| t.to_bytes(&o).unwrap())).collect()
}
