//! Without RDO, a block's bytes depend on its texels and the options, and on nothing else.

use dxtc::{AlphaRounding, Footprint};

use super::*;

#[test]
fn size_stride_and_neighbours_change_no_block() {
    let mut rng = fastrand::Rng::with_seed(16);
    for seed in 0..240 {
        let (width, height) = (rng.u32(1..[10, 300][seed as usize % 2]), rng.u32(1..14));
        let format = *rng.choice(Format::ALL).unwrap();
        let options = Options::new(format)
            .quality(*rng.choice(Quality::ALL).unwrap())
            .weight_by_alpha(rng.bool());
        let image = patchwork(seed, width, height);
        let (row, stride) = (4 * width as usize, 4 * width as usize + rng.usize(..9));
        let mut padded = vec![0; stride * (height as usize - 1) + row];
        rng.fill(&mut padded);
        for (to, from) in padded.chunks_mut(stride).zip(image.chunks(row)) {
            to[..row].copy_from_slice(from);
        }
        let view = ImageView::with_stride(&padded, width, height, stride).unwrap();
        let whole = Codec::cpu().encode(view, &options).unwrap();
        for (index, block) in (0..).zip(whole.chunks(format.block_bytes())) {
            let Footprint { width: wide, height: high, .. } = format.footprint();
            let (x, y) = (index % width.div_ceil(wide) * wide, index / width.div_ceil(wide) * high);
            let alone = image::imageops::crop_imm(&image, x, y, wide, high).to_image();
            assert_eq!(
                block,
                encode(&alone, &options),
                "block {index} of {width}x{height} {options:?}"
            );
        }
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let image = patchwork(17, 514, 301);
    let formats = [Format::Dxt5, Format::Bc6h, Format::Bc7, Format::Astc6x5];
    for options in formats.into_iter().flat_map(at_each_quality) {
        let [one, five] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| encode(&image, &options))
        });
        assert!(one == five);
    }
}

fn hash_of(formats: &[Format]) -> String {
    let image = patchwork(18, 130, 67);
    let mut hash = Sha256::new();
    for plain in formats.iter().flat_map(|&format| at_each_quality(format)) {
        hash.update(encode(&image, &plain));
        hash.update(encode(
            &image,
            &plain.weight_by_alpha(true).alpha_rounding(AlphaRounding::Dither),
        ));
        hash.update(encode(
            &image,
            &plain.perceptual(true).alpha_rounding(AlphaRounding::Truncate),
        ));
    }
    hex(hash)
}

/// Whoever changes a hash on purpose also raises `ENCODER_REVISION`, so that caches rebuild.
#[test]
fn the_bytes_have_not_drifted() {
    let (dxt, bc7) = (&Format::ALL[..9], [Format::Bc7]);
    assert_eq!(dxtc::ENCODER_REVISION, 9);
    assert_eq!(hash_of(dxt), "0228fc8e4c5b6f911098c2ce97033cd1cfb39a36f7cebe630de605182a94ed8c");
    assert_eq!(hash_of(&bc7), "089bb9e0be7c783aa7b4eed3e90b1c571b13d1647b7c14b745ae214d66b5b9d5");
}
