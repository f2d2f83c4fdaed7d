//! What the fuzz targets share: a file is either refused or gives a sound texture or model.

#[path = "../../tests/common/fixtures.rs"]
mod fixtures;
#[path = "../../tests/common/hdr_fixtures.rs"]
mod hdr_fixtures;
#[path = "../../tests/common/mobile_fixtures.rs"]
mod mobile_fixtures;
#[path = "../../tests/common/model_fixtures.rs"]
mod model_fixtures;

use std::io::Cursor;

use dxtc::image::{DynamicImage, ImageFormat, RgbaImage};
use dxtc::pipeline::{Settings, encode_model};
use dxtc::{Codec, Container, Decoding, Format, Limits, Options, Quality, Texture, WriteOptions};

/// The bytes at the start of a seed that are never changed, so that only its own reader is tried.
const KEPT: usize = 4;

/// Reads a file. What opens must decode, and must survive being written and read again.
fn check_file(file: &[u8], container: Container) {
    let Ok(texture) = Texture::from_bytes_with(file, &Limits::new().max_texels(1 << 12)) else {
        return;
    };
    let again = Texture::from_bytes(&texture.to_bytes(&container.into()).unwrap()).unwrap();
    assert_eq!(again.shape(), texture.shape());
    for how in [Decoding::Raw, Decoding::Sampled] {
        assert_eq!(last_image(&again, how), last_image(&texture, how));
    }
}

/// The decoded bytes of a texture's last image. Floats are given as they are, because their 8-bit
/// picture depends on the file: those of a TIFF get no sRGB curve, and those of a container do.
fn last_image(texture: &Texture, how: Decoding) -> Vec<u8> {
    let level = texture.shape().levels - 1;
    let index = texture.shape().images(level) - 1;
    let picture = Codec::cpu().decode_image(texture, level, index, how).unwrap();
    if !texture.texel_type().is_float() {
        return picture.into_raw();
    }
    let floats = Codec::cpu().decode_float_image(texture, level, index, how).unwrap();
    floats.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Encodes a model. What comes out must be a model with nothing left to encode.
fn check_model(file: &[u8]) {
    let (mut settings, limits) = (Settings::default(), Limits::new().max_texels(1 << 12));
    settings.quality = Some(Quality::Fast);
    let Ok(small) = encode_model(&Codec::cpu(), file, &settings, &limits) else { return };
    encode_model(&Codec::cpu(), &small, &settings, &limits.max_texels(0)).unwrap();
}

/// The valid files that a target starts from, and what it does with a file.
pub struct Target {
    seeds: Vec<Vec<u8>>,
    check: Box<Check>,
}

type Check = dyn Fn(&[u8]) + Send + Sync;

impl Target {
    /// A target for textures, which writes them to this container.
    fn textures(seeds: Vec<Vec<u8>>, container: Container) -> Self {
        Self { seeds, check: Box::new(move |file| check_file(file, container)) }
    }

    pub fn container(container: Container) -> Self {
        Self::textures(container_seeds(container), container)
    }

    pub fn models() -> Self {
        Self { seeds: model_fixtures::samples(), check: Box::new(check_model) }
    }

    /// A target for `.astc` files. One may hold a volume, which only KTX2 takes back.
    pub fn astc() -> Self {
        Self::textures(mobile_fixtures::astc_samples(), Container::Ktx2)
    }

    /// A target for the ordinary images that start in one of these ways.
    pub fn images(starts: &[&[u8]]) -> Self {
        let mut seeds =
            [fixtures::samples(), hdr_fixtures::exr_samples(), hdr_fixtures::radiance_samples()]
                .concat();
        seeds.retain(|file| starts.iter().any(|start| file.starts_with(start)));
        Self::textures(seeds, Container::Ktx2)
    }

    /// A target for the formats that the `image` crate decodes, and for what we add to those.
    pub fn pictures() -> Self {
        use ImageFormat::{Gif, Jpeg, Png, Qoi, WebP};
        let rgba = RgbaImage::from_fn(18, 9, |x, y| {
            [x * 14, y * 28, x * y, 9 * x].map(|it| it as u8).into()
        });
        let rgba = DynamicImage::from(rgba);
        let grey = [rgba.to_luma8().into(), rgba.to_luma_alpha16().into()];
        let images = [&grey[..], &[rgba.to_rgb8().into(), rgba.to_rgba16().into(), rgba]].concat();
        let write = |image: &DynamicImage, format| {
            let mut file = Cursor::new(Vec::new());
            image.write_to(&mut file, format).ok().map(|()| file.into_inner())
        };
        let files = |format| images.iter().filter_map(move |image| write(image, format));
        let seeds = [Png, Jpeg, WebP, Gif, Qoi].into_iter().flat_map(files).collect();
        Self::textures(seeds, Container::Ktx2)
    }

    /// Takes input that starts as a seed does as a file, and any other as changes to a seed. That
    /// reaches the code behind the signature and the header with no corpus to start from.
    pub fn check(&self, input: &[u8]) {
        if self.seeds.iter().any(|seed| input.starts_with(&seed[..KEPT])) {
            return (self.check)(input);
        }
        let Some((&pick, changes)) = input.split_first() else { return };
        let mut file = self.seeds[usize::from(pick) % self.seeds.len()].clone();
        for &[low, high, value] in changes.as_chunks().0 {
            let offset = KEPT + usize::from(u16::from_le_bytes([low, high])) % (file.len() - KEPT);
            file[offset] = value;
        }
        (self.check)(&file);
    }
}

fn container_seeds(container: Container) -> Vec<Vec<u8>> {
    let image = |side: u32| {
        Texture::from_rgba((0..4 * side * side).map(|i| (i % 29 * 9) as u8).collect(), side, side)
    };
    let parts = |count| vec![image(4).unwrap(); count];
    let sources =
        [image(24), Texture::cube(parts(6)), Texture::array(parts(2)), Texture::volume(parts(3))];
    let plain = WriteOptions::new(container);
    let is_ktx2 = container == Container::Ktx2;
    let other = plain.dx10(true).zstd(is_ktx2);

    let mut textures = Vec::new();
    for source in sources.map(Result::unwrap) {
        for format in [
            Format::Dxt1,
            Format::Dxt4,
            Format::Dxt5nm,
            Format::Bc7,
            Format::Bc6h,
            Format::Bc6hSigned,
            Format::Bc4Signed,
            Format::Bc5Signed,
            Format::Astc6x5,
            Format::Uastc,
        ]
        .into_iter()
        .filter(|format| is_ktx2 || !(format.is_astc() || *format == Format::Uastc))
        {
            let options = Options::new(format).quality(Quality::Fast).into();
            textures.push(Codec::cpu().encode_texture(&source, &options).unwrap());
        }
        textures.extend(hdr_fixtures::wide_textures(source.shape()));
        textures.push(source);
    }
    let files = textures.iter().flat_map(|t| [plain, other].map(|o| t.to_bytes(&o).unwrap()));
    let keys = [("KTXorientation", "ru"), ("KTXswizzle", "rrrg")];
    let with_keys = |(number, file): (usize, Vec<u8>)| match container {
        Container::Ktx2 if number % 3 == 0 => fixtures::with_ktx2_keys(&file, &keys),
        _ => file,
    };
    let etc = mobile_fixtures::etc_samples().into_iter().filter(|_| is_ktx2);
    files
        .enumerate()
        .map(with_keys)
        .chain(hdr_fixtures::wide_samples(container))
        .chain(etc)
        .collect()
}
