//! Writes the data format descriptor: one basic block, with a sample for each sub-block or channel.
//! See <https://registry.khronos.org/DataFormat/specs/1.4/dataformat.1.4.html>.

use super::formats::{codes_for, storage_for};
use super::header::{FLAG_PREMULTIPLIED, PRIMARIES_BT709, PRIMARIES_UNSPECIFIED};
use super::header::{TRANSFER_LINEAR, TRANSFER_SRGB};
use super::uastc;
use crate::format::{AlphaMode, Descriptor, Footprint, Format, Role, TexelType};
use crate::texture::{Masked, Storage, Texture, Wide};

const MODEL_RGBA: u8 = 1;
const RGBA: [u8; 4] = [0, 1, 2, Descriptor::ALPHA];

/// The qualifiers of a sample.
const LINEAR: u8 = 0x10;
const EXPONENT: u8 = 0x20;
const SIGNED: u8 = 0x40;
const FLOAT: u8 = 0x80;

/// A sample's qualifiers, and the stored values that stand for the two ends of its range.
type Range = (u8, u32, u32);

const UNSIGNED_FLOAT: Range = (FLOAT, 0, 1_f32.to_bits());
const SIGNED_FLOAT: Range = (FLOAT | SIGNED, (-1_f32).to_bits(), 1_f32.to_bits());

struct Sample {
    channel: u8,
    offset: u32,
    bits: u32,
    range: Range,
}

pub(super) fn write(texture: &Texture) -> Vec<u8> {
    let storage = storage_for(texture);
    let channel = match texture.format {
        Some(Format::Uastc) => Some(uastc::id_for(texture)),
        _ => texture.encoding.opaque_black.then_some(0),
    };
    let samples = samples(storage, channel);
    let model = storage.format().map_or(MODEL_RGBA, |it| it.info().descriptor.color_model);
    let srgb = texture.encoding.is_sampled_as_srgb();
    // The samples must be those of the Vulkan format, even where only the transfer says sRGB.
    let has_srgb_format = srgb && codes_for(texture).srgb.is_some();
    let transfer = if srgb { TRANSFER_SRGB } else { TRANSFER_LINEAR };
    let flags =
        if texture.encoding.alpha == AlphaMode::Premultiplied { FLAG_PREMULTIPLIED } else { 0 };
    let primaries = match texture.profile.as_ref().and_then(|it| it.ktx2_primaries()) {
        Some(own) => own,
        None if srgb || texture.role().map_or(storage.is_for_color(), Role::is_color) => {
            PRIMARIES_BT709
        }
        None => PRIMARIES_UNSPECIFIED,
    };
    let len = 24 + 16 * samples.len() as u32;
    let Footprint { width, height } = texture.unit().footprint();

    // These are the total length, the type of Khronos's basic descriptor, and its version and
    // length. Sides and numbers of bits are then given less one.
    let mut words = [len + 4, 0, 2 | len << 16].map(u32::to_le_bytes).to_vec();
    words.push([model, primaries, transfer, flags]);
    words.push([width as u8 - 1, height as u8 - 1, 0, 0]);
    words.extend([[storage.bytes() as u8, 0, 0, 0], [0; 4]]);
    for Sample { channel, offset, bits, range: (qualifiers, lower, upper) } in samples {
        let linear = if has_srgb_format && channel == Descriptor::ALPHA { LINEAR } else { 0 };
        words.push([offset as u8, 0, (bits - 1) as u8, channel | qualifiers | linear]);
        words.extend([0, lower, upper].map(u32::to_le_bytes));
    }
    words.into_flattened()
}

/// `channel` is the ID of a block's only sample, where that depends on what the texture holds.
fn samples(storage: Storage, channel: Option<u8>) -> Vec<Sample> {
    let signed = |most: u32| (SIGNED, most.wrapping_neg(), most);
    let in_turn = |channels: &[u8], range| {
        let bits = (8 * storage.bytes() / channels.len()) as u32;
        let sample = |(number, &channel)| Sample { channel, offset: number * bits, bits, range };
        (0..).zip(channels).map(sample).collect()
    };
    let masked = |masks: [u32; 4], range| {
        let channels = RGBA.into_iter().zip(masks).filter(|&(_, mask)| mask != 0);
        let sample = |(channel, mask): (u8, u32)| Sample {
            channel,
            offset: mask.trailing_zeros(),
            bits: mask.count_ones(),
            range,
        };
        let mut samples: Vec<_> = channels.map(sample).collect();
        samples.sort_by_key(|sample| sample.offset);
        samples
    };
    match storage {
        Storage::Blocks(format) => {
            let range = match (format.texel_type().is_float(), format.info().is_signed) {
                (true, false) => UNSIGNED_FLOAT,
                (true, true) => SIGNED_FLOAT,
                (false, false) => (0, 0, u32::MAX),
                (false, true) => (SIGNED, i32::MIN.cast_unsigned(), i32::MAX.cast_unsigned()),
            };
            let usual = format.info().descriptor.samples;
            in_turn(if channel.is_some() { channel.as_slice() } else { usual }, range)
        }
        // All masks that we write are whole bytes.
        Storage::Texels(Masked { masks, .. }) => masked(masks, (0, 0, 0xff)),
        Storage::Wide(Wide::Signed { masks, .. }) => masked(masks, signed(0x7f)),
        Storage::Wide(Wide::Channels(texel_type, count)) => in_turn(
            &RGBA[..count],
            match texel_type {
                TexelType::Rgba16 => (0, 0, 0xffff),
                TexelType::Rgba16Signed => signed(0x7fff),
                _ => SIGNED_FLOAT,
            },
        ),
        Storage::Wide(Wide::R11G11B10) => {
            masked([0x7ff, 0x7ff << 11, 0x3ff << 22, 0], UNSIGNED_FLOAT)
        }
        // These are the values of the specification's own example.
        Storage::Wide(Wide::R9G9B9E5) => (0..3)
            .flat_map(|channel| {
                [
                    Sample {
                        channel,
                        offset: 9 * u32::from(channel),
                        bits: 9,
                        range: (0, 0, 8448),
                    },
                    Sample { channel, offset: 27, bits: 5, range: (EXPONENT, 15, 31) },
                ]
            })
            .collect(),
    }
}
