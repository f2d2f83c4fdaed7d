//! Other decoders read our blocks as we do.

use super::*;

#[test]
fn an_independent_decoder_agrees_as_closely_as_the_format_demands() {
    let image = patchwork(14, 64, 64);
    // BC6H and the signed formats are compared as floats, in tests of their own. ASTC has those too.
    let as_floats = [Format::Bc6h, Format::Bc6hSigned, Format::Bc4Signed, Format::Bc5Signed];
    for &format in
        Format::ALL.iter().filter(|it| !as_floats.contains(it) && !it.rounds_by_color_space())
    {
        let rounding = u8::from(format != Format::Bc7);
        for options in at_each_quality(format) {
            let ours = round_trip(&image, format, &options);
            for (index, block) in (0..).zip(encode(&image, &options).chunks(format.block_bytes())) {
                let mut theirs = [0; 64];
                let channels = match format {
                    Format::Bc4 => 1,
                    Format::Bc5 => 2,
                    _ => 4,
                };
                match format {
                    Format::Dxt1 => bcdec_rs::bc1(block, &mut theirs, 16),
                    Format::Dxt2 | Format::Dxt3 => bcdec_rs::bc2(block, &mut theirs, 16),
                    Format::Bc4 => bcdec_rs::bc4(block, &mut theirs, 4, false),
                    Format::Bc5 => bcdec_rs::bc5(block, &mut theirs, 8, false),
                    Format::Bc7 => bcdec_rs::bc7(block, &mut theirs, 16),
                    _ => bcdec_rs::bc3(block, &mut theirs, 16),
                }
                for (i, theirs) in (0..16).zip(theirs.chunks(channels)) {
                    let texel = ours[(index % 16 * 4 + i % 4, index / 16 * 4 + i / 4)].0;
                    assert!(
                        theirs.iter().zip(texel).all(|(a, b)| a.abs_diff(b) <= rounding),
                        "{options:?} {index}"
                    );
                }
            }
        }
    }
}

/// Some readers apply DXT1's three-colour rule to every format. This takes a DXT5 block.
pub fn has_safe_order(block: &[u8]) -> bool {
    let [c0, c1] = [8, 10].map(|at| u16::from_le_bytes([block[at], block[at + 1]]));
    c0 > c1 || (c0 == c1 && block[12..] == [0; 4])
}

#[test]
fn colour_endpoints_are_written_in_the_order_that_all_readers_agree_on() {
    let image = patchwork(15, 255, 255);
    for plain in at_each_quality(Format::Dxt5) {
        for options in [plain, plain.weight_by_alpha(true), plain.channel_weights([1, 0, 0])] {
            for block in encode(&image, &options).chunks(16) {
                assert!(has_safe_order(block), "{block:?}");
            }
        }
    }
}
