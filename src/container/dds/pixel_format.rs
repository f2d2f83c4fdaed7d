//! The words of a DDS header that say what its texels are. One format has several spellings, such
//! as `ATI2` and `BC5U`, and a game may read only the one that its own files have.

use super::formats::{d3d_format, dxgi_codes, from_dxgi, from_four_cc};
use super::header::{HEADER_END, dx10, pixel};
use super::masks::Masks;
use crate::container::info::TextureInfo;
use crate::container::input::Input;
use crate::container::kind::{Container, FileKind};
use crate::error::{Error, Result};
use crate::format::{AlphaMode, ColorSpace, Content, Format, TexelType};
use crate::texture::{Storage, Texture};

/// A pickle may hold this, so its fields are never renamed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "pipeline", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PixelFormat {
    flags: u32,
    four_cc: u32,
    bits: u32,
    /// Red, green, blue and alpha.
    masks: [u32; 4],
    /// The format and the alpha mode in the DX10 header, if there is one.
    pub(super) dxgi: Option<(u32, u32)>,
}

impl PixelFormat {
    pub(super) fn read(input: &mut Input<'_>) -> Result<Self> {
        let [flags, four_cc, bits, masks @ ..] = input.words::<7>(80)?;
        let mut format = Self { flags, four_cc, bits, masks, dxgi: None };
        if format.has_code() && four_cc == dx10::FOUR_CC {
            let [number, _, _, _, alpha] = input.words(HEADER_END)?;
            format.dxgi = Some((number, alpha));
        }
        Ok(format)
    }

    fn has_code(self) -> bool {
        let has_masks = self.flags & (pixel::RGB | pixel::LUMINANCE | pixel::ALPHA_ONLY) != 0;
        self.four_cc != 0 && (self.flags & pixel::FOUR_CC != 0 || !has_masks)
    }

    /// Whether the texels are indices into a palette, which follows the header.
    pub(super) fn has_palette(self) -> bool {
        self.flags & pixel::PALETTE != 0 && !self.has_code()
    }

    /// Fills in the format and the tags of `info`, and returns how the images are stored.
    /// `is_nvidia` says that NVIDIA's Texture Tools signed the file.
    pub(super) fn describe(self, info: &mut TextureInfo, is_nvidia: bool) -> Result<Storage> {
        let Self { flags, four_cc, bits, masks, dxgi } = self;
        let storage;
        (storage, info.color_space) = match dxgi {
            Some((number, _)) => from_dxgi(number)?,
            None if self.has_code() => (from_four_cc(four_cc)?, None),
            None => (Masks { flags, bits, masks, is_nvidia }.storage()?, None),
        };
        info.dx10 = dxgi.is_some();
        info.set_storage(if self.has_palette() { Storage::RGBA } else { storage });
        let marked_normal = flags & pixel::NORMAL != 0 && !info.dx10;
        info.format = storage.format().map(|format| {
            let swizzled = format.variant(|row| row.dds_swizzles.contains(&bits.to_le_bytes()));
            let normal =
                || format.variant(|row| marked_normal && row.content == Content::SwizzledXy);
            swizzled.or_else(normal).unwrap_or(format)
        });
        info.set_alpha_mode(match dxgi.map(|(_, alpha)| alpha & 7) {
            _ if info.format.is_some_and(Format::is_premultiplied) => AlphaMode::Premultiplied,
            Some(dx10::PREMULTIPLIED) => AlphaMode::Premultiplied,
            Some(dx10::CUSTOM) => AlphaMode::Data,
            _ => AlphaMode::Straight,
        });
        if flags & pixel::SRGB != 0 && info.format.is_none_or(|it| it.info().content.is_color()) {
            match info.texel_type {
                TexelType::Rgba8 => _ = info.color_space.get_or_insert(ColorSpace::Srgb),
                // DXGI has no sRGB format of 16 bits, so the flag is all that can say so.
                TexelType::Rgba16 => info.color_space = Some(ColorSpace::Srgb),
                _ => {}
            }
        }
        Ok(storage)
    }

    /// How to store a texture under these words, or `None` if they would describe another one.
    fn storage_for(self, texture: &Texture) -> Option<Storage> {
        let mut info = TextureInfo::new(FileKind::Container(Container::Dds), texture.shape);
        let storage = self.describe(&mut info, false).ok()?;
        let tags_agree = info
            .color_space
            .is_none_or(|it| (it == ColorSpace::Srgb) == texture.encoding.is_sampled_as_srgb())
            && (info.alpha_mode == texture.encoding.alpha || !info.dx10);
        let holds_it = info.dx10 || texture.shape.layers == 1;
        (info.unit() == texture.unit() && tags_agree && holds_it && !self.has_palette())
            .then_some(storage)
    }

    /// The words for a texture, and how they store it. `dx10` asks for that header even where it is
    /// not needed. `like` is the pixel format of another file, which is taken if it fits.
    pub(in crate::container) fn choose(
        texture: &Texture,
        (dx10, like): (bool, Option<Self>),
    ) -> Result<(Self, Storage)> {
        let like = like.filter(|like| like.dxgi.is_some() == dx10);
        let spell = |storage| Some((Self::of(texture, storage, dx10)?, storage));
        like.and_then(|like| Some((like, like.storage_for(texture)?)))
            .or_else(|| spell(texture.storage()))
            .or_else(|| spell(texture.unit().into()))
            .ok_or_else(|| {
                Error::unsupported(format!("{} in DDS", texture.format_name())).advise("write KTX2")
            })
    }

    /// Our own spelling for a texture that is stored in this way, if there is one.
    fn of(texture: &Texture, storage: Storage, dx10: bool) -> Option<Self> {
        let format = texture.format;
        // Only the DX10 header has an sRGB tag. Without it, a reader would not know that the colour
        // was premultiplied in linear light. Nor would it know that texels are premultiplied.
        let needs_tag = texture.encoding.alpha == AlphaMode::Premultiplied
            && (texture.encoding.is_sampled_as_srgb() || format.is_none());
        let may_be_legacy = !dx10 && !needs_tag && texture.shape.layers == 1;
        // No format of 16 bits is sRGB, so NVIDIA's flag marks that.
        let is_flagged = storage == Storage::whole(TexelType::Rgba16)
            && texture.color_space() == Some(ColorSpace::Srgb);
        let legacy = match format {
            _ if !may_be_legacy => None,
            Some(format) => format.info().four_ccs.first().copied().map(u32::from_le_bytes),
            None => d3d_format(storage),
        };
        if let (true, None, Some(Masks { flags, bits, masks, .. })) =
            (may_be_legacy, legacy, Masks::of(storage))
        {
            return Some(Self { flags, bits, masks, ..Self::default() });
        }
        let four_cc = legacy.unwrap_or(dx10::FOUR_CC);
        let codes = if legacy.is_some() { None } else { Some(dxgi_codes(storage)?) };
        // The swizzle is marked only where the FourCC alone would be read as another format.
        let swizzle = format.and_then(|format| format.info().dds_swizzles.first());
        let swizzle = swizzle.filter(|_| from_four_cc(four_cc).ok() != format.map(Storage::Blocks));
        let alpha = match texture.encoding.alpha {
            AlphaMode::Straight => dx10::STRAIGHT,
            AlphaMode::Premultiplied => dx10::PREMULTIPLIED,
            AlphaMode::Data => dx10::CUSTOM,
        };
        Some(Self {
            flags: pixel::FOUR_CC | if is_flagged { pixel::SRGB } else { 0 },
            four_cc,
            bits: swizzle.map_or(0, |&code| u32::from_le_bytes(code)),
            masks: [0; 4],
            dxgi: codes.map(|it| (it.choose(texture.encoding.is_sampled_as_srgb()), alpha)),
        })
    }

    /// The structure `DDS_PIXELFORMAT`, which starts with its own size.
    pub(super) fn words(self) -> [u32; 8] {
        let Self { flags, four_cc, bits, masks: [r, g, b, a], .. } = self;
        let flags = if self.has_code() { flags | pixel::FOUR_CC } else { flags };
        [32, flags, four_cc, bits, r, g, b, a]
    }
}
