//! Reads the channel masks of a legacy header, allowing for the ways in which writers get them
//! wrong.

use super::header::pixel;
use crate::error::{Error, Result};
use crate::format::TexelType;
use crate::texture::{Masked, Storage, Wide};

/// The masks of 10:10:10:2 colour, from the low bits up.
const TEN_BITS: [u32; 3] = [0x3ff, 0xf_fc00, 0x3ff0_0000];

pub(super) struct Masks {
    pub flags: u32,
    pub bits: u32,
    /// Red, green, blue and alpha.
    pub masks: [u32; 4],
    /// Whether NVIDIA's Texture Tools signed the file.
    pub is_nvidia: bool,
}

impl Masks {
    pub fn storage(&self) -> Result<Storage> {
        let Self { flags, mut bits, masks: [mut r, mut g, mut b, mut a], .. } = *self;
        for (flag, name) in [(pixel::YUV, "YUV"), (pixel::SHORT_PALETTE, "16-colour palette")] {
            if flags & flag != 0 {
                return Err(Error::unsupported(format!("the {name} pixel format of DDS")));
            }
        }
        if !matches!(bits, 8 | 16 | 24 | 32) {
            return Err(Error::unsupported(format!("a pixel format of {bits} bits")));
        }
        if flags & pixel::PALETTE != 0 {
            // An index is read as red, and any alpha after it as green.
            return match bits {
                8 => Ok(Storage::R),
                16 => Ok(Storage::RG),
                _ => Err(Error::unsupported(format!("a palette with texels of {bits} bits"))),
            };
        }
        if flags & (pixel::BUMP | pixel::BUMP_LUMINANCE) != 0 {
            return self.bump_storage();
        }
        // This mask is how D3DX describes one 32-bit float.
        if r == u32::MAX && bits == 32 && flags & pixel::LUMINANCE == 0 {
            return Ok(Storage::channels(TexelType::Rgba32Float, 1));
        }
        // Colour that is declared without alpha may still have a mask over its padding.
        let declared = flags & (pixel::HAS_ALPHA | pixel::ALPHA_ONLY) != 0;
        if !declared && flags & (pixel::RGB | pixel::LUMINANCE) != 0 {
            a = 0;
        }

        // Some writers give luminance the RGB flag. A lone mask for red tells it.
        if flags & pixel::LUMINANCE != 0 || r != 0 && g | b == 0 {
            // NVIDIA's tools count only the 8 bits of luminance when 8 of alpha follow.
            if (bits, a) == (8, 0xff00) {
                bits = 16;
            }
            // Pillow puts a byte's mask at the top of the word, whatever the texel's size.
            if bits == 8 && r & 0xff == 0 {
                r = 0xff;
            } else if (bits, a) == (16, 0xff00_0000) {
                a = 0xff00;
            }
            [g, b] = [r, r];
        }
        // D3DX swaps the red and blue masks of 10:10:10:2, and most writers followed it.
        if ([r, g, b] == TEN_BITS || [b, g, r] == TEN_BITS) && !self.is_nvidia {
            [r, b] = [b, r];
        }

        Ok(match within(bits, [r, g, b, a])? {
            [0xffff, 0xffff_0000, 0, 0] => Storage::channels(TexelType::Rgba16, 2),
            masks => Storage::texels(bits as usize / 8, masks),
        })
    }

    /// The masks to write for a storage, if any are read back as that.
    pub fn of(storage: Storage) -> Option<Self> {
        let alpha_flag = |alpha| if alpha == 0 { 0 } else { pixel::HAS_ALPHA };
        let (flags, masks) = match storage {
            // Few programs read masks for red and green alone.
            Storage::RG => return None,
            Storage::Texels(Masked { masks: masks @ [r, g, b, a], .. }) => match [r, g, b] {
                [0, 0, 0] => (pixel::ALPHA_ONLY, masks),
                _ if r == g && g == b => (pixel::LUMINANCE | alpha_flag(a), [r, 0, 0, a]),
                _ if [r, g, b] == TEN_BITS || [b, g, r] == TEN_BITS => {
                    (pixel::RGB | alpha_flag(a), [b, g, r, a])
                }
                _ => (pixel::RGB | alpha_flag(a), masks),
            },
            Storage::Wide(Wide::Signed { masks, signed: 0b0011, .. }) => {
                (pixel::BUMP_LUMINANCE, masks)
            }
            Storage::Wide(Wide::Signed { masks, bytes: 2 | 4, .. }) => (pixel::BUMP, masks),
            _ => return None,
        };
        let spelled = Self { flags, bits: 8 * storage.bytes() as u32, masks, is_nvidia: false };
        spelled.storage().is_ok_and(|read| read == storage).then_some(spelled)
    }

    /// A bump map has U, V, W and Q in the places of red, green, blue and alpha.
    fn bump_storage(&self) -> Result<Storage> {
        let signed = match (self.flags & pixel::BUMP_LUMINANCE, self.masks[3]) {
            // The 2 bits of A2W10V10U10 are alpha, whether or not a flag says so.
            (0, 0xc000_0000) => 0b0111,
            (0, _) => 0b1111,
            _ => 0b0011,
        };
        let (bytes, masks) = (self.bits as usize / 8, within(self.bits, self.masks)?);
        Ok(Storage::Wide(Wide::Signed { bytes, masks, signed }))
    }
}

/// Cuts the masks to a texel of this many bits.
fn within(bits: u32, masks: [u32; 4]) -> Result<[u32; 4]> {
    let masks = masks.map(|mask| mask & u32::MAX >> (32 - bits));
    if masks == [0; 4] {
        return Err(Error::corrupt("DDS", "its pixel format has neither a FourCC nor masks"));
    }
    Ok(masks)
}
