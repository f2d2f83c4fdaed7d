//! The signed BC4 and BC5.

use dxtc::TexelType;

use super::*;

const FORMATS: [(Format, usize); 2] = [(Format::Bc4Signed, 1), (Format::Bc5Signed, 2)];

/// Every pair of endpoints with every index, for an image of 1024 × 1024.
fn every_pair(ramps: usize) -> Vec<u8> {
    let ramp = |ends: u16| (0o0123_4567_7654_3210 << 16 | u64::from(ends)).to_le_bytes();
    (0..=u16::MAX).flat_map(|ends| [ramp(ends), ramp(!ends)][..ramps].concat()).collect()
}

/// Encodes a row of blocks whose red and green have these levels, and returns what is sampled.
fn sampled(blocks: &[[i8; 16]], options: &Options) -> Vec<[f32; 4]> {
    let width = 4 * blocks.len();
    let level = |i: usize| f32::from(blocks[i % width / 4][i / width * 4 + i % 4]) / 127.0;
    let source: Vec<_> = (0..4 * width).flat_map(|i| [level(i), -level(i), 0.0, 1.0]).collect();
    let view = ImageView::from_floats(&source, width as u32, 4).unwrap();
    let encoded = Codec::cpu().encode(view, options).unwrap();
    let decoded = Codec::cpu().decode_floats(Format::Bc5Signed, &encoded, width as u32, 4).unwrap();
    let pairs = source.chunks(4).zip(decoded.chunks(4));
    pairs.map(|(from, to)| [from[0], to[0], from[1], to[1]]).collect()
}

#[test]
fn bytes_are_those_of_the_dds_crate() {
    for ((format, ramps), theirs) in
        FORMATS.into_iter().zip([dds::Format::BC4_SNORM, dds::Format::BC5_SNORM])
    {
        let blocks = every_pair(ramps);
        let mut expected = vec![0; 4 << 20];
        let size = dds::Size::new(1024, 1024);
        let view = dds::ImageViewMut::new(&mut expected, size, dds::ColorFormat::RGBA_U8).unwrap();
        dds::decode(&mut &blocks[..], view, theirs, &dds::DecodeOptions::default()).unwrap();
        if ramps == 1 {
            // That crate makes BC4 grey, where a sampler reads 0 for green and blue.
            expected.chunks_mut(4).for_each(|texel| texel[1..3].fill(128));
        }
        assert!(Codec::cpu().decode(format, &blocks, 1024, 1024).unwrap() == expected, "{format}");
    }
}

#[test]
fn floats_are_those_of_bcdec() {
    for (format, ramps) in FORMATS {
        let blocks = every_pair(ramps);
        let ours = Codec::cpu().decode_floats(format, &blocks, 1023, 1022).unwrap();
        for (i, texel) in ours.chunks(4).enumerate() {
            let (x, y) = (i % 1023, i / 1023);
            let mut expected = [0.0, 0.0, 0.0, 1.0];
            for (channel, expected) in expected[..ramps].iter_mut().enumerate() {
                let mut theirs = [0.0; 16];
                let ramp = &blocks[8 * ((y / 4 * 256 + x / 4) * ramps + channel)..][..8];
                bcdec_rs::bc4_float(ramp, &mut theirs, 4, true);
                *expected = theirs[y % 4 * 4 + x % 4];
            }
            assert_eq!(texel, expected, "{format} at {x}, {y}");
        }
        let mut words = vec![0; 8 * 1023 * 1022];
        Codec::cpu()
            .decode_as(TexelType::Rgba16Signed, format, &blocks, 1023, 1022, &mut words)
            .unwrap();
        let words = words.as_chunks().0.iter().map(|&word| f32::from(i16::from_le_bytes(word)));
        assert!(words.zip(ours).all(|(word, value)| word == (value * 32767.0).round()));
    }
}

#[test]
fn blocks_of_minus_one_zero_and_one_or_of_a_narrow_range_are_exact() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut from = |levels: &[i8]| std::array::from_fn(|_| *rng.choice(levels).unwrap());
    let mut blocks: Vec<[i8; 16]> = Vec::new();
    for low in -127..=120 {
        let narrow: Vec<_> = (low..=low + 7).collect();
        let sets: [&[i8]; 6] =
            [&[low], &[low, 0], &[-127, 0, 127], &[-127, 0], &narrow, &narrow[..3]];
        blocks.extend(sets.map(&mut from));
    }
    for options in at_each_quality(Format::Bc5Signed) {
        for [a, b, c, d] in sampled(&blocks, &options) {
            // Interpolating floats may miss by the last bit.
            assert!((a - b).abs() < 1e-6 && (c - d).abs() < 1e-6, "{a} became {b} in {options:?}");
        }
    }
}

#[test]
fn minus_one_and_one_stay_exact_and_no_endpoint_is_minus_128() {
    let image = patchwork(2, 126, 127);
    for options in at_each_quality(Format::Bc5Signed) {
        let blocks = encode(&image, &options);
        assert!(blocks.chunks(8).all(|ramp| !ramp[..2].contains(&0x80)), "{options:?}");
        let decoded = Codec::cpu().decode_floats(Format::Bc5Signed, &blocks, 126, 127).unwrap();
        let pairs = image.iter().zip(decoded).enumerate().filter(|(i, _)| i % 4 < 2);
        let ends: Vec<_> = pairs.map(|it| it.1).filter(|(byte, _)| *byte % 255 == 0).collect();
        assert!(ends.len() > 100);
        assert!(ends.iter().all(|&(&byte, value)| value == if byte == 0 { -1.0 } else { 1.0 }));
    }
}

/// The squared error of BC4 as a sampler reads it, with the format's whole range counted as 1.
fn sampled_error(image: &RgbaImage, options: &Options, is_signed: bool) -> f64 {
    let (mut sum, across) = (0.0, image.width() / 4);
    for (number, block) in (0..).zip(encode(image, options).chunks(8)) {
        let mut values = [0.0; 16];
        bcdec_rs::bc4_float(block, &mut values, 4, is_signed);
        for (i, value) in (0..).zip(values.map(f64::from)) {
            let byte = image[(number % across * 4 + i % 4, number / across * 4 + i / 4)][0];
            let error = match is_signed {
                true => (value - (f64::from(byte - (byte >> 7)) - 127.0) / 127.0) / 2.0,
                false => value - f64::from(byte) / 255.0,
            };
            sum += error * error;
        }
    }
    sum
}

#[test]
fn the_error_is_within_a_hair_of_the_unsigned_formats() {
    for image in [patchwork(3, 256, 256), scene::scene(384, 256)] {
        for (signed, plain) in at_each_quality(Format::Bc4Signed).zip(at_each_quality(Format::Bc4))
        {
            let ratio = sampled_error(&image, &signed, true) / sampled_error(&image, &plain, false);
            assert!(10.0 * ratio.log10() < 0.1, "{ratio} times the error in {signed:?}");
        }
    }
}

/// Whoever changes the hash on purpose also raises `ENCODER_REVISION`, so that caches rebuild.
#[test]
fn the_bytes_have_not_drifted() {
    let (image, mut hash) = (patchwork(18, 130, 67), Sha256::new());
    for options in FORMATS.into_iter().flat_map(|(format, _)| at_each_quality(format)) {
        assert!(encode(&image, &options.rdo(50)) == encode(&image, &options));
        hash.update(encode(&image, &options));
    }
    assert_eq!(hex(hash), "ababb80f19821bd07ae10300e386ad5df859f23185dd1584c681253e0b1412e4");
}
