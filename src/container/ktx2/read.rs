//! Reads KTX2.

use super::formats::{BC1_RGB, from_vulkan};
use super::header::{
    FLAG_PREMULTIPLIED, INDEX_ENTRY, INDEX_START, PRIMARIES_BT709, PRIMARIES_UNSPECIFIED,
    TRANSFER_SRGB, ZSTANDARD,
};
use super::metadata;
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::container::zstd;
use crate::error::{Error, Result};
use crate::format::dxt::palette::has_transparent_texels;
use crate::format::{AlphaMode, ColorSpace, Role, TexelType};
use crate::texture::{Description, Limits, Profile, Shape, Storage, Texture, zeroed};

/// Zstandard's best possible compression ratio: it can store a run of 128 KiB in 4 bytes.
const BEST_RATIO: u64 = 1 << 15;

/// A header whose levels are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    storage: Storage,
    bc1_rgb: bool,
    primaries: u8,
    role: Option<Role>,
    /// Each level's offset and length in the file.
    places: Vec<(u64, u64)>,
}

impl Header {
    pub fn read(input: &mut Input<'_>, limits: &Limits) -> Result<Self> {
        input.need(INDEX_START)?;
        let [number, _, width, height, depth, layers, faces, levels, scheme] = input.words(12)?;
        let [descriptor, descriptor_len, metadata_at, metadata_len] = input.words(48)?;

        let (storage, color_space) = from_vulkan(number)?;
        match scheme {
            0 | ZSTANDARD => {}
            1 => return Err(Error::unsupported("BasisLZ supercompression")),
            3 => return Err(Error::unsupported("zlib supercompression")),
            _ => return Err(Error::unsupported(format!("supercompression scheme {scheme}"))),
        }
        let is_array = layers > 0 && depth <= 1;
        // A 0 marks a dimension that the texture lacks, or mips that are left to the loader.
        let [height, depth, layers, levels] = [height, depth, layers, levels].map(|n| n.max(1));
        let shape = Shape { width, height, depth, layers, faces, levels };
        limits.check(shape)?;

        let mut info = TextureInfo::new(FileKind::Container(Container::Ktx2), shape);
        info.zstd = scheme == ZSTANDARD;
        info.set_storage(storage);
        info.color_space = color_space;
        info.is_array = is_array;
        let metadata = read_metadata(input, metadata_at, metadata_len)?;
        metadata::read(&metadata, &mut info);
        let mut primaries = PRIMARIES_BT709;
        input.need(u64::from(descriptor) + u64::from(descriptor_len))?;
        if descriptor_len >= 16 {
            let [model] = input.words(u64::from(descriptor) + 12)?;
            let (transfer, flags);
            [_, primaries, transfer, flags] = model.to_le_bytes();
            // Vulkan has no sRGB format of 16 bits, so the descriptor is all that can say so.
            if info.texel_type == TexelType::Rgba16 && transfer == TRANSFER_SRGB {
                info.color_space = Some(ColorSpace::Srgb);
            }
            if flags & FLAG_PREMULTIPLIED != 0 {
                info.set_alpha_mode(AlphaMode::Premultiplied);
            }
        }

        // Other writers leave the primaries of light unspecified too.
        let is_data = primaries == PRIMARIES_UNSPECIFIED
            && info.color_space == Some(ColorSpace::Linear)
            && (!info.texel_type.is_float() || metadata::is_ours(&metadata));
        let role = is_data.then_some(Role::Data);

        let places = (0..levels).map(|l| place(input, l, storage.level_len(shape, l), info.zstd));
        let places = places.collect::<Result<_>>()?;
        Ok(Self { info, storage, bc1_rgb: BC1_RGB.contains(number), primaries, role, places })
    }

    /// Whether a file of ours would store its images in the same way.
    #[cfg(feature = "pipeline")]
    pub fn is_writable(&self) -> bool {
        (self.storage.plain_format().is_some() || self.info.format.is_some())
            && self.info.swizzle.is_none_or(|it| it == crate::texture::Swizzle::GREY)
    }

    pub fn load(self, input: &mut Input<'_>) -> Result<Texture> {
        let shape = self.info.shape;
        let mut levels = Vec::new();
        for (level, &(offset, len)) in (0..).zip(&self.places) {
            let mut bytes = zeroed(shape.level_len(self.info.unit(), level).into())?;
            let stored = &mut bytes[..self.storage.level_len(shape, level) as usize];
            if self.info.zstd {
                let mut packed = zeroed(len.into())?;
                input.read_at(offset, &mut packed)?;
                zstd::unpack(&packed, stored).map_err(|reason| corrupt_level(level, &reason))?;
            } else {
                input.read_at(offset, stored)?;
            }
            self.storage.unpack(&mut bytes);
            levels.push(bytes);
        }
        let mut texture = self.info.texture(levels)?;
        texture.encoding.opaque_black =
            self.bc1_rgb && texture.levels.iter().any(|blocks| has_transparent_texels(blocks));
        texture.encoding.role = self.role;
        if self.storage.is_for_color() {
            texture.profile = Profile::new(Description::Ktx2(self.primaries));
        }
        Ok(texture)
    }
}

fn corrupt_level(level: u32, reason: &str) -> Error {
    Error::corrupt("KTX2", format!("level {level} {reason}"))
}

/// Reads a level's offset and length, and checks them against the file's length and against the
/// `expected` bytes of its images.
fn place(input: &mut Input<'_>, level: u32, expected: u64, zstd: bool) -> Result<(u64, u64)> {
    let mut entry = [[0; 8]; 3];
    input.read_at(INDEX_START + INDEX_ENTRY * u64::from(level), entry.as_flattened_mut())?;
    let [offset, len, inflated] = entry.map(u64::from_le_bytes);
    let declared = if zstd { inflated } else { len };
    let reason = if declared != expected {
        format!("declares {declared} bytes, but its size and format call for {expected}")
    } else if len.saturating_mul(BEST_RATIO) < expected {
        format!("cannot inflate from {len} bytes to {expected}")
    } else if offset < INDEX_START + INDEX_ENTRY {
        "lies inside the header".to_owned()
    } else {
        return input.need(offset.saturating_add(len)).map(|()| (offset, len));
    };
    Err(corrupt_level(level, &reason))
}

fn read_metadata(input: &mut Input<'_>, offset: u32, len: u32) -> Result<Vec<u8>> {
    input.need(u64::from(offset) + u64::from(len))?;
    // The entries that we read are short, so at most the first mebibyte is loaded.
    let mut bytes = vec![0; len.min(1 << 20) as usize];
    input.read_at(offset.into(), &mut bytes)?;
    Ok(bytes)
}
