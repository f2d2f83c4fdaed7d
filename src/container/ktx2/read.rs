//! Reads KTX2.

use super::etc::Etc;
use super::formats::{BC1_RGB, etc_from_vulkan, from_vulkan};
use super::header::{
    FLAG_PREMULTIPLIED, INDEX_ENTRY, INDEX_START, PRIMARIES_BT709, PRIMARIES_UNSPECIFIED,
    TRANSFER_SRGB, ZSTANDARD,
};
use super::{metadata, uastc};
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::container::zstd;
use crate::error::{Error, Result};
use crate::format::dxt::palette::has_transparent_texels;
use crate::format::{AlphaMode, ColorSpace, Format, Role, TexelType};
use crate::texture::{Description, Limits, Profile, Shape, Storage, Texture, zeroed};

/// Zstandard's best possible compression ratio: it can store a run of 128 KiB in 4 bytes.
const BEST_RATIO: u64 = 1 << 15;

/// A header whose levels are within the limits and within the file.
pub(in crate::container) struct Header {
    pub info: TextureInfo,
    /// How the texels are stored, or for ETC how they are once decoded.
    storage: Storage,
    etc: Option<Etc>,
    bc1_rgb: bool,
    /// The channel ID of UASTC.
    uastc_id: Option<u8>,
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

        input.need(u64::from(descriptor) + u64::from(descriptor_len))?;
        let [model, primaries, transfer, flags] = match descriptor_len {
            16.. => input.words::<1>(u64::from(descriptor) + 12)?[0].to_le_bytes(),
            _ => [0, PRIMARIES_BT709, 0, 0],
        };
        let etc = etc_from_vulkan(number, model);
        let (storage, mut color_space) = match etc {
            Some((etc, color_space)) => (etc.decoded(), color_space),
            None => from_vulkan(number, model)?,
        };
        // Vulkan has no sRGB format of 16 bits and none for ETC1, so the descriptor must say so.
        if transfer == TRANSFER_SRGB && (number == 0 || storage.texel_type() == TexelType::Rgba16) {
            color_space = Some(ColorSpace::Srgb);
        }
        let etc = etc.map(|(etc, _)| etc);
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
        info.decoded_format = etc.map(Etc::name);
        info.color_space = color_space.or(Some(ColorSpace::Linear));
        info.is_array = is_array;
        let metadata = read_metadata(input, metadata_at, metadata_len)?;
        metadata::read(&metadata, &mut info);
        let mut uastc_id = None;
        if info.format == Some(Format::Uastc) && descriptor_len >= 32 {
            let id = input.words::<1>(u64::from(descriptor) + 28)?[0].to_le_bytes()[3] & 15;
            (uastc_id, info.swizzle) = (Some(id), uastc::swizzle_of(id, info.swizzle));
        }
        if flags & FLAG_PREMULTIPLIED != 0 {
            info.set_alpha_mode(AlphaMode::Premultiplied);
        }

        // Other writers leave the primaries of light unspecified too.
        let is_data = primaries == PRIMARIES_UNSPECIFIED
            && info.color_space == Some(ColorSpace::Linear)
            && (!info.texel_type.is_float() || metadata::is_ours(&metadata));
        let role = is_data.then_some(Role::Data);

        let bc1_rgb = BC1_RGB.contains(number);
        let places = Vec::new();
        let mut header = Self { info, storage, etc, bc1_rgb, uastc_id, primaries, role, places };
        let places = (0..levels).map(|l| place(input, l, header.stored_len(l), info.zstd));
        header.places = places.collect::<Result<_>>()?;
        Ok(header)
    }

    /// The bytes of a level in the file, once it is inflated.
    fn stored_len(&self, level: u32) -> u64 {
        let shape = self.info.shape;
        self.etc.map_or(self.storage.level_len(shape, level), |etc| etc.level_len(shape, level))
    }

    /// Whether a file of ours would store its images in the same way.
    #[cfg(feature = "pipeline")]
    pub fn is_writable(&self) -> bool {
        (self.storage.plain_format().is_some() || self.info.format.is_some())
            && self.etc.is_none()
            && self.info.swizzle.is_none_or(|it| it == crate::texture::Swizzle::GREY)
    }

    pub fn load(self, input: &mut Input<'_>) -> Result<Texture> {
        let shape = self.info.shape;
        let mut levels = Vec::new();
        for level in 0..shape.levels {
            let mut bytes = zeroed(shape.level_len(self.info.unit(), level).into())?;
            let stored = &mut bytes[..self.storage.level_len(shape, level) as usize];
            if let Some(etc) = self.etc {
                let mut blocks = zeroed(self.stored_len(level).into())?;
                self.read_level(input, level, &mut blocks)?;
                etc.decode(&blocks, shape.level_size(level), stored);
            } else {
                self.read_level(input, level, stored)?;
            }
            self.storage.unpack(&mut bytes);
            levels.push(bytes);
        }
        let mut texture = self.info.texture(levels)?;
        texture.encoding.opaque_black =
            self.bc1_rgb && texture.levels.iter().any(|blocks| has_transparent_texels(blocks));
        if let Some(id) = self.uastc_id {
            uastc::hide_stray_alpha(id, &mut texture);
        }
        texture.encoding.role = self.role;
        if self.storage.is_for_color() {
            texture.profile = Profile::new(Description::Ktx2(self.primaries));
        }
        Ok(texture)
    }

    fn read_level(&self, input: &mut Input<'_>, level: u32, stored: &mut [u8]) -> Result<()> {
        let (offset, len) = self.places[level as usize];
        if !self.info.zstd {
            return input.read_at(offset, stored);
        }
        let mut packed = zeroed(len.into())?;
        input.read_at(offset, &mut packed)?;
        zstd::unpack(&packed, stored).map_err(|reason| corrupt_level(level, &reason))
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
